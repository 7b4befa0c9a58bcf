#include "tools/input/records/field_census.h"

#include "libuf/base/check.h"

namespace uf::input {

void FieldCensus::check() const {
  for (const auto& [name, complaint] : complaints_) {
    if (!has_found(name)) fail("{}", complaint);
  }
}

}  // namespace uf::input
