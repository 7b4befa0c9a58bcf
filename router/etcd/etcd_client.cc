// In the gateway's JSON, bytes are base64, 64-bit numbers come back as strings, and a field that is
// zero or empty is left out.

#include "router/etcd/etcd_client.h"

#include <openssl/evp.h>

#include <array>
#include <nlohmann/json.hpp>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "libuf/net/base64.h"

namespace uf {
namespace {

using Json = nlohmann::json;

// gRPC's codes.
constexpr int kInvalidArgument = 3;
constexpr int kNotFound = 5;  // A lease that is gone.
constexpr int kPermissionDenied = 7;
constexpr int kResourceExhausted = 8;
constexpr int kOutOfRange = 11;  // A revision that is compacted already.
constexpr int kDataLoss = 15;
constexpr int kUnauthenticated = 16;

// An error that every member would give, until someone acts. One code serves for several errors, so
// etcd's own clients tell them apart by their words too.
struct Refusal {
  int code;
  std::string_view words;
  std::string_view advice;
};

constexpr std::string_view kRaiseBytes = "set its --max-request-bytes to the default or more";
constexpr std::string_view kNoUsers =
    "its users and roles are not supported, so turn them off and use client certificates";
constexpr auto kRefusals = std::to_array<Refusal>({
    {kResourceExhausted, "database space exceeded",
     "it is full, so compact and defragment it, and then run etcdctl alarm disarm"},
    {kResourceExhausted, "larger than max", kRaiseBytes},
    {kInvalidArgument, "request is too large", kRaiseBytes},
    {kInvalidArgument, "too many operations", "set its --max-txn-ops to the default or more"},
    {kInvalidArgument, "user name is empty", kNoUsers},
    {kPermissionDenied, "", kNoUsers},
    {kUnauthenticated, "", kNoUsers},
    {kDataLoss, "", "replace the corrupt member that etcdctl alarm list names"},
});

std::string base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4, '\0');
  EVP_EncodeBlock(reinterpret_cast<uint8_t*>(text.data()),
                  reinterpret_cast<const uint8_t*>(bytes.data()), static_cast<int>(bytes.size()));
  return text;
}

const Json& field(const Json& object, const char* name) {
  static const Json absent;
  const auto found = object.find(name);
  return found == object.end() ? absent : *found;
}

std::string_view text_in(const Json& object, const char* name) {
  const auto* text = field(object, name).get_ptr<const std::string*>();
  return text != nullptr ? std::string_view(*text) : std::string_view();
}

uint64_t number_in(const Json& object, const char* name) {
  return parse_unsigned(text_in(object, name)).value_or(0);
}

std::string bytes_in(const Json& object, const char* name) {
  std::optional<std::string> bytes = from_base64(text_in(object, name));
  if (!bytes) fail(ErrorKind::kUnavailable, "etcd sent a {} that is not base64", name);
  return std::move(*bytes);
}

std::vector<EtcdClient::Pair> pairs_in(const Json& range) {
  std::vector<EtcdClient::Pair> pairs;
  for (const Json& pair : field(range, "kvs")) {
    pairs.push_back({bytes_in(pair, "key"), bytes_in(pair, "value"),
                     number_in(pair, "create_revision"), number_in(pair, "mod_revision"),
                     number_in(pair, "lease")});
  }
  return pairs;
}

std::optional<EtcdClient::Pair> only_pair_in(const Json& range) {
  std::vector<EtcdClient::Pair> pairs = pairs_in(range);
  return pairs.empty() ? std::nullopt : std::optional(std::move(pairs[0]));
}

// As EtcdGateway::Judge. `body` is for a response that is not JSON.
std::string problem_with(const Json& response, int harmless_code, unsigned status,
                         std::string_view body) {
  if (response.contains("header")) return {};
  // A streaming call nests its error, and has another name for the code.
  const bool is_nested = field(response, "error").is_object();
  const Json& error = is_nested ? field(response, "error") : response;
  const Json& code = field(error, is_nested ? "grpc_code" : "code");
  if (code == harmless_code) return {};
  const std::string message = printable(text_in(error, "message"));
  if (message.empty()) {
    return fmt::format(
        "it answers {} {}; give the client URL of etcd 3.4 or later, with enable-grpc-gateway on",
        status, quote(body.substr(0, body.find('\n'))));
  }
  for (const Refusal& refusal : kRefusals) {
    if (code == refusal.code && message.find(refusal.words) != std::string::npos)
      fail(ErrorKind::kUnavailable, "etcd refuses a request ({}); {}", message, refusal.advice);
  }
  return message;
}

}  // namespace

Json EtcdClient::call(const std::string& method, const Json& request, int harmless_code,
                      size_t expected_bytes) {
  Json response;
  const auto judge = [&](unsigned status, const std::string& body) {
    response = Json::parse(body, nullptr, /*allow_exceptions=*/false);
    if (response.contains("result")) response = Json(std::move(response["result"]));
    return problem_with(response, harmless_code, status, body);
  };
  gateway_.post("/v3/" + method, request.dump(), expected_bytes, patience_, judge);
  return response;
}

std::optional<EtcdClient::Pair> EtcdClient::get(const std::string& key) {
  return only_pair_in(call("kv/range", {{"key", base64(key)}}));
}

std::vector<EtcdClient::Pair> EtcdClient::range(const std::string& from, const std::string& until,
                                                size_t count, size_t value_bytes) {
  return pairs_in(call("kv/range",
                       {{"key", base64(from)}, {"range_end", base64(until)}, {"limit", count}},
                       /*harmless_code=*/0, count * value_bytes));
}

EtcdClient::Outcome EtcdClient::commit(const Transaction& transaction) {
  Json request;
  for (const auto& [key, revision] : transaction.if_created) {
    request["compare"].push_back(
        {{"key", base64(key)}, {"target", "CREATE"}, {"create_revision", revision}});
  }
  for (const auto& [key, revision] : transaction.if_modified) {
    request["compare"].push_back(
        {{"key", base64(key)}, {"target", "MOD"}, {"mod_revision", revision}});
  }
  for (const auto& [from, until] : transaction.erasures) {
    request["success"].emplace_back()["request_delete_range"] = {{"key", base64(from)},
                                                                 {"range_end", base64(until)}};
  }
  for (const auto& [key, value, lease] : transaction.puts) {
    request["success"].emplace_back()["request_put"] = {
        {"key", base64(key)}, {"value", base64(value)}, {"lease", lease}};
  }
  request["failure"][0]["request_range"]["key"] = base64(transaction.else_get);

  const Json response = call("kv/txn", request, kNotFound);
  if (field(response, "succeeded") == true)
    return {number_in(field(response, "header"), "revision")};
  const Json& responses = field(response, "responses");
  if (!responses.is_array() || responses.empty()) return {};
  return {0, only_pair_in(field(responses[0], "response_range"))};
}

void EtcdClient::compact(Revision revision, bool waits) {
  call("kv/compaction", {{"revision", revision}, {"physical", waits}}, kOutOfRange);
}

EtcdClient::Lease EtcdClient::grant(std::chrono::seconds time) {
  const Lease lease = number_in(call("lease/grant", {{"TTL", time.count()}}), "ID");
  if (lease == 0) fail(ErrorKind::kUnavailable, "etcd granted no lease");
  return lease;
}

bool EtcdClient::renew(Lease lease) {
  return number_in(call("lease/keepalive", {{"ID", lease}}), "TTL") > 0;
}

void EtcdClient::revoke(Lease lease) { call("lease/revoke", {{"ID", lease}}, kNotFound); }

}  // namespace uf
