#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace waypost {

// A hash map for one search at a time, which is emptied in constant time. Its memory follows the
// search and not the mesh, so a small search on a continent stays in the processor's cache.
class StampedMap {
 public:
  static constexpr uint32_t kAbsent = ~uint32_t{0};

  // Call it before the first use too.
  void Clear() {
    bits_ = kFirstBits;
    Restart();
  }

  // A new key has kAbsent. The reference is valid until the next call.
  uint32_t& operator[](uint64_t key) {
    if (room_ == 0) [[unlikely]]
      Grow();
    const size_t mask = (size_t{1} << bits_) - 1;
    // Keys that are near each other, as the sides of neighbours are, share cache lines.
    const size_t first = (((key >> 4) * 0x9e3779b97f4a7c15) >> (64 - bits_)) + ((key >> 1) & 7);
    for (size_t index = first & mask;; index = (index + 1) & mask) {
      Slot& slot = slots_[index];
      if (slot.stamp != stamp_) {
        --room_;
        slot = {key, stamp_, kAbsent};
      }
      if (slot.key == key) return slot.value;
    }
  }

 private:
  static constexpr int kFirstBits = 9;
  struct Slot {
    uint64_t key = 0;
    uint32_t stamp = 0;
    uint32_t value = 0;
  };

  void Restart() {
    if (++stamp_ == 0) {
      slots_.clear();
      stamp_ = 1;
    }
    if (slots_.size() < size_t{1} << bits_) slots_.resize(size_t{1} << bits_);
    room_ = size_t{1} << (bits_ - 1);
  }

  [[gnu::noinline]] void Grow() {
    std::vector<Slot> kept;
    kept.reserve(size_t{1} << (bits_ - 1));
    for (size_t index = 0; index < size_t{1} << bits_; ++index) {
      if (slots_[index].stamp == stamp_) kept.push_back(slots_[index]);
    }
    bits_ += 2;
    Restart();
    for (const Slot& slot : kept) (*this)[slot.key] = slot.value;
  }

  std::vector<Slot> slots_;
  int bits_ = kFirstBits;
  uint32_t stamp_ = 0;
  size_t room_ = 0;
};

}  // namespace waypost
