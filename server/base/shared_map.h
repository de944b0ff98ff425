#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"

namespace waypost {

// A hash map that is copied in constant time. It is a trie, and a change copies only the path to
// its key, so no copy ever sees another's changes.
template <typename Key, typename Value>
class SharedMap {
 public:
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  // Roughly, and without what keys and values point to.
  size_t bytes() const { return size_ * (sizeof(Entry) + 32); }

  // Null if the key is absent. Valid until the next change.
  const Value* Find(const Key& key) const {
    return empty() ? nullptr : Find(root_.get(), key, absl::Hash<Key>()(key));
  }
  void Set(const Key& key, Value value) { Change(key, std::move(value)); }
  void Erase(const Key& key) { Change(key, std::nullopt); }

  // Calls `visit(key, value)`, in no set order.
  template <typename Visit>
  void ForEach(Visit visit) const {
    ForEach(root_.get(), visit);
  }

  // Calls `visit(key)` for each key that has another value, or none, in `other`. The time follows
  // what the two do not share.
  template <typename Visit>
  void ForEachDifference(const SharedMap& other, Visit visit) const {
    Compare(root_.get(), other.root_.get(), 0, visit);
  }

 private:
  static constexpr int kBits = 4;
  static constexpr size_t kFanOut = 1 << kBits;
  static constexpr size_t kLeafSize = 32;

  using Entry = std::pair<Key, Value>;
  // A leaf has no children, and any other node no entries.
  struct Node {
    std::vector<Entry> entries;
    std::vector<std::shared_ptr<const Node>> children;
  };

  static size_t HashAt(const Key& key, int depth) {
    return absl::Hash<Key>()(key) >> (kBits * depth);
  }

  static const Value* Find(const Node* node, const Key& key, size_t hash) {
    for (; node != nullptr && !node->children.empty(); hash >>= kBits) {
      node = node->children[hash % kFanOut].get();
    }
    if (node == nullptr) return nullptr;
    const auto found = std::ranges::find(node->entries, key, &Entry::first);
    return found == node->entries.end() ? nullptr : &found->second;
  }

  void Change(const Key& key, std::optional<Value> value) {
    size_ += static_cast<size_t>(value.has_value()) - static_cast<size_t>(Find(key) != nullptr);
    root_ = Changed(root_.get(), key, value, 0);
  }

  static std::shared_ptr<const Node> Changed(const Node* old, const Key& key,
                                             std::optional<Value>& value, int depth) {
    auto node = old == nullptr ? std::make_shared<Node>() : std::make_shared<Node>(*old);
    if (!node->children.empty()) {
      auto& child = node->children[HashAt(key, depth) % kFanOut];
      child = Changed(child.get(), key, value, depth + 1);
      const auto absent = static_cast<size_t>(std::ranges::count(node->children, nullptr));
      return absent == kFanOut ? nullptr : node;
    }
    std::erase_if(node->entries, [&](const Entry& entry) { return entry.first == key; });
    if (value) {
      node->entries.reserve(node->entries.size() + 1);
      node->entries.emplace_back(key, *std::move(value));
    }
    if (node->entries.empty()) return nullptr;
    if (node->entries.size() > kLeafSize && kBits * (depth + 1) < 64) {
      node->children.resize(kFanOut);
      for (Entry& entry : std::exchange(node->entries, {})) {
        auto& child = node->children[HashAt(entry.first, depth) % kFanOut];
        std::optional<Value> moved = std::move(entry.second);
        child = Changed(child.get(), entry.first, moved, depth + 1);
      }
    }
    return node;
  }

  template <typename Visit>
  static void ForEach(const Node* node, Visit& visit) {
    if (node == nullptr) return;
    for (const auto& [key, value] : node->entries) visit(key, value);
    for (const auto& child : node->children) ForEach(child.get(), visit);
  }

  template <typename Visit>
  static void Compare(const Node* a, const Node* b, int depth, Visit& visit) {
    if (a == b) return;
    if (a != nullptr && b != nullptr && !a->children.empty() && !b->children.empty()) {
      for (size_t i = 0; i < kFanOut; ++i) {
        Compare(a->children[i].get(), b->children[i].get(), depth + 1, visit);
      }
      return;
    }
    auto changed = [&](const Key& key, const Value& value) {
      const Value* theirs = Find(b, key, HashAt(key, depth));
      if (theirs == nullptr || *theirs != value) visit(key);
    };
    auto added = [&](const Key& key, const Value& /*value*/) {
      if (Find(a, key, HashAt(key, depth)) == nullptr) visit(key);
    };
    ForEach(a, changed);
    ForEach(b, added);
  }

  std::shared_ptr<const Node> root_;
  size_t size_ = 0;
};

}  // namespace waypost
