#include "router/http/site.h"

#include <nlohmann/json.hpp>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "router/http/assets.h"
#include "router/http/gate.h"
#include "router/http/metrics.h"

namespace uf::http {
namespace {

using namespace std::chrono_literals;
using nlohmann::json;

constexpr auto kRouterTimeout = 5s;
constexpr const char* kJson = "application/json";
constexpr const char* kSetsShown = "8";
constexpr size_t kMembersShown = 20;
constexpr size_t kMostKeysDrawn = 60;
constexpr size_t kMostEdgesShown = 1000;
// A census visits every set. However many watch, the next one waits this many times as long.
constexpr int kRestAfterCensus = 100;

// Keys become printable text, since JSON cannot carry arbitrary bytes.
json as_page_json(const Reply& reply) {
  if (reply.is_nil()) return nullptr;
  if (reply.type == Reply::Type::kInteger) return reply.number;
  if (reply.type == Reply::Type::kString) return printable(reply.text);
  const bool is_map = reply.type == Reply::Type::kMap;
  json all = is_map ? json::object() : json::array();
  for (size_t i = 0; i < reply.elements.size(); i += 1 + is_map) {
    (is_map ? all[reply.elements[i].text] : all[i]) = as_page_json(reply.elements.at(i + is_map));
  }
  return all;
}

}  // namespace

Site::Site(Address address, Access access, Client router)
    : address_(std::move(address)), access_(std::move(access)), router_(std::move(router)) {
  router_.set_timeout(kRouterTimeout);
}

Response Site::answer(const Request& request) {
  // Probes seldom carry a secret, so these two are open to all, and tell nothing but yes or no.
  const bool is_probe = request.path == "/healthz" || request.path == "/readyz";
  // HAProxy probes with OPTIONS unless it is told otherwise.
  if (request.method != "GET" && request.method != "HEAD" &&
      !(is_probe && request.method == "OPTIONS")) {
    return {405, "this site is read-only\n"};
  }
  if (const auto refusal = refusal_of(request, access_, address_); refusal && !is_probe)
    return *refusal;
  try {
    return route(request);
  } catch (const Error& error) {
    if (is_probe) return {503, "not ok\n"};
    const bool is_refusal =
        error.kind() == ErrorKind::kLimit || error.kind() == ErrorKind::kInvalid;
    return {is_refusal ? 400 : 503, printable(error.message()) + '\n'};
  }
}

Response Site::route(const Request& request) {
  const std::string& path = request.path;
  if (path == "/healthz" || path == "/readyz") {
    path == "/healthz" ? void(router_.call({"PING"})) : check_serving();
    return {200, "ok\n"};
  }
  if (path == "/metrics")
    return {200, metrics_text(status()), "text/plain; version=0.0.4; charset=utf-8"};
  if (path == "/") return {200, std::string(kDashboardPage), "text/html; charset=utf-8"};
  if (path == "/dashboard.css")
    return {200, std::string(kDashboardStyle), "text/css; charset=utf-8"};
  if (path == "/dashboard.js")
    return {200, std::string(kDashboardScript), "text/javascript; charset=utf-8"};
  if (path == "/graph.js")
    return {200, std::string(kGraphScript), "text/javascript; charset=utf-8"};
  if (path == "/api/graph") return graph(request.key);
  if (path == "/api/path") return shortest_path(request.key, request.to);
  if (path == "/api/status") return {200, status(), kJson};
  if (path == "/api/sets") return largest_sets();
  if (path == "/api/key") return describe(request.key);
  return {404, "there is no such page; try /, /metrics, /healthz or /readyz\n"};
}

std::string Site::status() { return router_.call({"UF.STATUS"}).as_string(); }

// A client would wait for the router to lead, but a page should hear at once that it does not.
void Site::check_serving() {
  const std::string state = json::parse(status()).at("state");
  if (state != "serving")
    fail(ErrorKind::kUnavailable, "this router does not serve: its state is {}", state);
}

Response Site::largest_sets() {
  const auto start = Clock::now();
  if (start < sets_expire_) return sets_;
  check_serving();
  try {
    sets_ = {200, as_page_json(router_.call({"UF.SETS", "TOP", kSetsShown})).dump(), kJson};
  } catch (const Error&) {
    sets_ = {503, "the sets could not be counted in time; ufctl sets lists them\n"};
  }
  sets_expire_ = start + (Clock::now() - start) * kRestAfterCensus;
  return sets_;
}

Response Site::describe(const std::string& key) {
  check_serving();
  json found = as_page_json(router_.call({"UF.DESCRIBE", key}));
  if (found.is_null()) return {404, "there is no such key\n"};
  found["key"] = printable(key);
  found["members"] = json::array();
  for (const Member& member : router_.members(key, 0, kMembersShown).entries)
    found["members"].push_back(printable(member.key));
  return {200, found.dump(), kJson};
}

// The edges, as UF.EDGES has them.
Response Site::graph(const std::string& key) {
  check_serving();
  if (router_.size(key) > kMostKeysDrawn)
    fail(ErrorKind::kLimit, "only sets of up to {} keys are drawn; ufctl edges lists any",
         kMostKeysDrawn);
  const Reply page = router_.call({"UF.EDGES", key, "COUNT", std::to_string(kMostEdgesShown)});
  if (page.elements.at(0).text != "0")
    fail(ErrorKind::kLimit, "only sets of up to {} edges are drawn; ufctl edges lists any",
         kMostEdgesShown);
  return {200, as_page_json(page.elements.at(1)).dump(), kJson};
}

Response Site::shortest_path(const std::string& from, const std::string& to) {
  check_serving();
  const Reply path = router_.call({"UF.WHY", from, to});
  if (path.is_nil()) return {404, "these keys are not in one set\n"};
  if (path.elements.size() > kMostEdgesShown)
    fail(ErrorKind::kLimit, "the path has {} edges; ufctl why lists them", path.elements.size());
  return {200, as_page_json(path).dump(), kJson};
}

}  // namespace uf::http
