#pragma once

#include <algorithm>
#include <cstddef>

namespace uf::placement {

// Whether origins foretell which sets will merge. If they do not, two merging sets have the same
// leading origin one time in `nodes`; this watches for a rate well above that.
class OriginAgreement {
 public:
  explicit OriginAgreement(size_t nodes) : chance_(1 / static_cast<double>(nodes)) {}

  void observe(bool origins_agree) {
    observed_ = std::min(observed_ + 1, kWindow);
    excess_ += ((origins_agree ? 1 : 0) - chance_ - excess_) / observed_;
  }

  bool holds() const {
    const double variance_by_chance = chance_ * (1 - chance_) / observed_;
    return excess_ > 0 && excess_ * excess_ > kDeviations * kDeviations * variance_by_chance;
  }

 private:
  static constexpr double kWindow = 1024;  // Unions. Older ones fade.
  static constexpr double kDeviations = 3;

  double chance_;
  double observed_ = 0;
  double excess_ = 0;
};

}  // namespace uf::placement
