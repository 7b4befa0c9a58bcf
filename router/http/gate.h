#pragma once

#include <optional>

#include "libuf/net/access.h"
#include "router/http/protocol.h"

namespace uf::http {

// The response that turns a request away, or nothing if it may read the store.
std::optional<Response> refusal_of(const Request& request, const Access& access,
                                   const Address& listening_on);

}  // namespace uf::http
