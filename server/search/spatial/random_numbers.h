#pragma once

#include <cstdint>

namespace waypost {

// SplitMix64 (Steele, Lea and Flood, 2014), whose numbers can be had in any order. The standard
// library's distributions differ between platforms.
class RandomNumbers {
 public:
  explicit RandomNumbers(uint64_t seed) : start_(Mix(seed)) {}

  uint64_t At(uint64_t index) const { return Mix(start_ + (index + 1) * 0x9e3779b97f4a7c15); }
  // From 0 up to 1.
  double NextShare() { return static_cast<double>(At(drawn_++) >> 11) * 0x1p-53; }

 private:
  static uint64_t Mix(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  uint64_t start_;
  uint64_t drawn_ = 0;
};

}  // namespace waypost
