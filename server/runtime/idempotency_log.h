#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace waypost {

// The keys of a graph's latest edits.
class IdempotencyLog {
 public:
  static constexpr size_t kCapacity = 1024;
  static constexpr size_t kMaxKeyBytes = 128;

  struct Entry {
    uint64_t fingerprint = 0;
    uint64_t version = 0;
  };

  // Null for a key that is unknown or forgotten.
  const Entry* Find(const std::string& key) const {
    const auto found = entries_.find(key);
    return found == entries_.end() ? nullptr : &found->second;
  }

  void Add(const std::string& key, Entry entry) {
    if (keys_.size() < kCapacity) {
      keys_.push_back(key);
    } else {
      entries_.erase(keys_[oldest_]);
      keys_[oldest_] = key;
      oldest_ = (oldest_ + 1) % kCapacity;
    }
    entries_.emplace(key, entry);
  }

 private:
  absl::flat_hash_map<std::string, Entry> entries_;
  std::vector<std::string> keys_;
  size_t oldest_ = 0;
};

}  // namespace waypost
