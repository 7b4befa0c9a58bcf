#pragma once

#include <string>
#include <string_view>

namespace uf {

// How a standby passes on the leader's RESP address: as the last words of its reason for standing
// by. They reach clients in NOTLEADER, where the Python package looks for them, so they must stay.
inline constexpr std::string_view kRespAddressNote = "its RESP address is ";

inline std::string note_resp_address(const std::string& address) {
  return address.empty() ? "" : std::string(kRespAddressNote) + address;
}

// Empty if the reason has none.
inline std::string noted_resp_address(const std::string& reason) {
  const size_t note = reason.rfind(kRespAddressNote);
  return note == std::string::npos ? "" : reason.substr(note + kRespAddressNote.size());
}

}  // namespace uf
