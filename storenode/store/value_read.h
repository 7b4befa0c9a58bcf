#pragma once

#include "libuf/disk/disk.h"
#include "libuf/wire/node_messages.h"

namespace uf {

// Answers a read step. Takes the values' size off `bytes_left`, and refuses to go past it. If it
// meets damage, the answer says so and has the other values.
Answer read_values(DiskView& disk, const Step& step, size_t& bytes_left);

}  // namespace uf
