#pragma once

#include <string>
#include <string_view>

namespace uf::ctl {

// The JSON that UF.STATUS gives, as lines for people.
std::string status_report(std::string_view status_json);

}  // namespace uf::ctl
