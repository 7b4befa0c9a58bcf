// In the gateway's JSON, bytes are base64, 64-bit numbers come back as strings, and a field that is
// zero or empty is left out.

#include "router/etcd/etcd_client.h"

#include <openssl/evp.h>

#include <nlohmann/json.hpp>

#include "libuf/base/check.h"
#include "libuf/base/text.h"

namespace uf {
namespace {

using Json = nlohmann::json;

// The gRPC codes for a lease that is gone and a revision that is compacted already.
constexpr int kNotFound = 5;
constexpr int kOutOfRange = 11;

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
  const std::string_view text = text_in(object, name);
  if (text.empty()) return {};
  std::string bytes(text.size() / 4 * 3, '\0');
  if (EVP_DecodeBlock(reinterpret_cast<uint8_t*>(bytes.data()),
                      reinterpret_cast<const uint8_t*>(text.data()),
                      static_cast<int>(text.size())) != std::ssize(bytes)) {
    fail(ErrorKind::kUnavailable, "etcd sent a {} that is not base64", name);
  }
  bytes.resize(bytes.size() - text.ends_with("=") - text.ends_with("=="));
  return bytes;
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

std::string problem_with(const Json& response, int harmless_code) {
  if (response.contains("header") || field(response, "code") == harmless_code) return {};
  // A streaming call nests its error.
  const Json& error = field(response, "error").is_object() ? field(response, "error") : response;
  const std::string_view message = text_in(error, "message");
  return message.empty() ? "it is not the client URL of etcd 3.4 or later" : printable(message);
}

}  // namespace

Json EtcdClient::call(const std::string& method, const Json& request, int harmless_code,
                      size_t expected_bytes) {
  Json response;
  gateway_.post("/v3/" + method, request.dump(), expected_bytes, patience_, [&](const auto& body) {
    response = Json::parse(body, nullptr, /*allow_exceptions=*/false);
    if (response.contains("result")) response = Json(std::move(response["result"]));
    return problem_with(response, harmless_code);
  });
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

void EtcdClient::compact(Revision revision) {
  call("kv/compaction", {{"revision", revision}}, kOutOfRange);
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
