#pragma once

#include <cstdint>
#include <list>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace waypost {

// A map that keeps the total weight of its values within a capacity, by dropping those that were
// used least recently. A value stays where it is until it is removed. Not thread-safe.
template <typename Key, typename Value>
class LruCache {
 public:
  explicit LruCache(uint64_t capacity) : capacity_(capacity) {}

  uint64_t capacity() const { return capacity_; }
  uint64_t weight() const { return weight_; }

  // Null if there is none. Unlike Peek, Find counts as a use.
  Value* Find(const Key& key) {
    const auto found = places_.find(key);
    if (found == places_.end()) return nullptr;
    items_.splice(items_.end(), items_, found->second);
    return &found->second->value;
  }
  Value* Peek(const Key& key) const {
    const auto found = places_.find(key);
    return found == places_.end() ? nullptr : &found->second->value;
  }

  // Adds a value for a key that has none. To make room it offers values to `evict`, the oldest
  // first, and drops each for which that gives true; `evict` may move from those. Gives null if
  // there is still no room. A value that could never fit drives out nothing.
  template <typename Evict>
  Value* Insert(const Key& key, Value value, uint64_t weight, Evict evict) {
    if (weight > capacity_) return nullptr;
    for (auto next = items_.begin(); weight > capacity_ - weight_;) {
      if (next == items_.end()) return nullptr;
      const auto item = next++;
      if (evict(item->value)) Erase(item);
    }
    // The node joins the list last, so that running out of memory changes nothing.
    Items added;
    added.push_back({key, std::move(value), weight});
    places_.emplace(key, added.begin());
    items_.splice(items_.end(), added);
    weight_ += weight;
    return &items_.back().value;
  }
  // For a cache that counts its values, and may drop any. Its capacity is not 0.
  Value& Insert(const Key& key, Value value) {
    return *Insert(key, std::move(value), 1, [](Value& /*oldest*/) { return true; });
  }

  std::optional<Value> Remove(const Key& key) {
    const auto found = places_.find(key);
    if (found == places_.end()) return std::nullopt;
    std::optional<Value> value = std::move(found->second->value);
    Erase(found->second);
    return value;
  }

  template <typename Visit>
  void ForEach(Visit visit) const {
    for (const Item& item : items_) visit(item.value);
  }

 private:
  struct Item {
    Key key;
    Value value;
    uint64_t weight;
  };
  using Items = std::list<Item>;

  void Erase(typename Items::iterator item) {
    weight_ -= item->weight;
    places_.erase(item->key);
    items_.erase(item);
  }

  uint64_t capacity_;
  uint64_t weight_ = 0;
  Items items_;  // The least recently used first.
  absl::flat_hash_map<Key, typename Items::iterator> places_;
};

}  // namespace waypost
