#pragma once

#include <string_view>

// The files of dashboard/.
namespace uf::http {

extern const std::string_view kDashboardPage;
extern const std::string_view kDashboardStyle;
extern const std::string_view kDashboardScript;
extern const std::string_view kGraphScript;

}  // namespace uf::http
