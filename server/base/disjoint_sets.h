#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace waypost {

// Union-find over numbered members. The root of a set is its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(size_t count = 0) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }
  // From what Roots gave.
  explicit DisjointSets(std::vector<uint32_t> roots) : parents_(std::move(roots)) {}

  // Gives the number of a new member, in a set of its own.
  uint32_t Add() { return parents_.emplace_back(static_cast<uint32_t>(parents_.size())); }
  uint32_t size() const { return static_cast<uint32_t>(parents_.size()); }

  uint32_t Root(uint32_t member) {
    while (parents_[member] != member) {
      parents_[member] = parents_[parents_[member]];
      member = parents_[member];
    }
    return member;
  }
  void Join(uint32_t a, uint32_t b) {
    a = Root(a);
    b = Root(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

  // The root of each member.
  std::vector<uint32_t> Roots() && {
    // A member's parent comes before it, so one pass is enough.
    for (uint32_t& parent : parents_) parent = parents_[parent];
    parents_.shrink_to_fit();
    return std::move(parents_);
  }

 private:
  std::vector<uint32_t> parents_;
};

}  // namespace waypost
