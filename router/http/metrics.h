#pragma once

#include <string>
#include <string_view>

namespace uf::http {

// What UF.STATUS says, in Prometheus's text format.
std::string metrics_text(std::string_view status_json);

}  // namespace uf::http
