#include "router/http/gate.h"

#include <arpa/inet.h>

#include "libuf/base/text.h"
#include "libuf/net/base64.h"

namespace uf::http {
namespace {

// A bearer token, or the password of any user.
std::string offered_secret(std::string_view authorization) {
  const size_t space = authorization.find(' ');
  if (space == std::string_view::npos) return {};
  const std::string_view scheme = authorization.substr(0, space);
  const std::string_view credentials = authorization.substr(space + 1);
  if (equal_ignoring_case(scheme, "Bearer")) return std::string(credentials);
  const std::string login =
      equal_ignoring_case(scheme, "Basic") ? from_base64(credentials).value_or("") : "";
  const size_t colon = login.find(':');
  return colon == std::string::npos ? "" : login.substr(colon + 1);
}

// A foreign page can point its own name at 127.0.0.1 and then read this site through the operator's
// browser. Its requests give it away, as they carry that name.
bool is_own_name(const std::string& host_header, const Address& listening_on) {
  if (host_header.empty() || host_header.starts_with('[')) return true;  // No browser, or IPv6.
  const std::string host = host_header.substr(0, host_header.find(':'));
  in_addr numeric{};
  return inet_pton(AF_INET, host.c_str(), &numeric) == 1 ||
         equal_ignoring_case(host, "localhost") || equal_ignoring_case(host, listening_on.host);
}

}  // namespace

std::optional<Response> refusal_of(const Request& request, const Access& access,
                                   const Address& listening_on) {
  if (access.rights_of(offered_secret(request.authorization)) == Rights::kNone) {
    return Response{401, "give the store's secret as the password, or as a bearer token\n"};
  }
  if (access.secret.empty() && !access.insecure && !is_own_name(request.host, listening_on)) {
    return Response{403, "without a secret, ask for this site by its IP address or as localhost\n"};
  }
  return {};
}

}  // namespace uf::http
