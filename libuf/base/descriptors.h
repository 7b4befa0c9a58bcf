#pragma once

#include <cstdint>
#include <string_view>

// The operating system's limit on this process's open files and sockets.
namespace uf {

inline constexpr std::string_view kHowToRaiseDescriptorLimit =
    "raise it with ulimit -n, or with LimitNOFILE under systemd";

uint64_t descriptor_limit();
void raise_descriptor_limit();  // To the hard limit, which needs no privilege.

// Raises the limit if it is below `count`, and throws if that does not help. `user` is what needs
// them, such as "a router".
void require_descriptors(uint64_t count, std::string_view user);

}  // namespace uf
