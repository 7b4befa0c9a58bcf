#pragma once

#include <array>

namespace uf {

// What UF.CHANGES calls the kinds of change, in the order of Change::Type.
inline constexpr std::array kChangeNames = {"merge", "split", "rename", "delete"};

}  // namespace uf
