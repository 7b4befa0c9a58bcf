#pragma once

#include "libuf/disk/disk.h"
#include "libuf/wire/node_messages.h"
#include "storenode/store/kept_values.h"

namespace uf {

// Answers a read step. Takes the values' size off `bytes_left`, and refuses to go past it. If it
// meets damage, the answer says so and has the other values. `kept` are the places at which the
// step's guesses could find an outdated value.
Answer read_values(DiskView& disk, const Step& step, const KeptValues& kept, size_t& bytes_left);

}  // namespace uf
