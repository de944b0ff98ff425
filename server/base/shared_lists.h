#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "server/base/hot_code.h"
#include "server/base/shared_array.h"

namespace waypost {

// An array of lists, each with four bytes of `Extra`, that is copied quickly. The first lists lie
// in one block, and a copy takes memory only for those that it replaces. A list that was read stays
// valid until Pack.
template <typename T, typename Extra>
class SharedLists {
 public:
  struct List {
    std::span<const T> items() const { return {first, size}; }
    bool operator==(const List&) const = default;

    const T* first = nullptr;
    uint32_t size = 0;
    Extra extra{};
  };

  SharedLists() = default;
  explicit SharedLists(size_t capacity) : lists_(capacity, {}) {}

  const List& operator[](size_t index) const { return lists_[index]; }
  size_t bytes() const {
    return lists_.bytes() + (first_ ? first_->size() : 0) * sizeof(T) + added_bytes();
  }
  size_t added_bytes() const { return room_ * sizeof(T); }

  void Set(size_t index, std::span<const T> items, Extra extra) {
    // The blocks of earlier rounds are shared with other copies.
    if (written_ == 0 || blocks_.back()->capacity() - blocks_.back()->size() < items.size()) {
      AddBlock(std::max(items.size(), std::clamp<size_t>(written_ / 4, 256, 1 << 18)));
    }
    std::vector<T>& block = *blocks_.back();
    if (!InFirst(lists_[index])) live_ -= lists_[index].size;
    lists_.Set(index, {block.data() + block.size(), static_cast<uint32_t>(items.size()), extra});
    block.insert(block.end(), items.begin(), items.end());
    live_ += items.size();
    written_ += items.size();
  }

  // Ends a round of changes to the first `count` lists, after which this may be copied. It frees
  // what was replaced, once that is much.
  void Pack(size_t count) {
    constexpr size_t kMostBlocks = 1024;
    written_ = 0;
    if (first_ != nullptr && room_ < 2 * live_ + 4096 && blocks_.size() < kMostBlocks) return;
    auto packed = std::make_shared<std::vector<T>>();
    ReserveHot(*packed, live_);
    for (size_t index = 0; index < count; ++index) {
      const List list = lists_[index];
      if (InFirst(list)) continue;
      lists_.Set(index, {packed->data() + packed->size(), list.size, list.extra});
      packed->insert(packed->end(), list.first, list.first + list.size);
    }
    blocks_.clear();
    if (first_ == nullptr) {
      first_ = std::move(packed);
      live_ = 0;
    } else {
      blocks_.push_back(std::move(packed));
    }
    room_ = live_;
  }

 private:
  bool InFirst(const List& list) const {
    return list.size == 0 || (first_ != nullptr && !std::less()(list.first, first_->data()) &&
                              std::less()(list.first, first_->data() + first_->size()));
  }
  void AddBlock(size_t size) {
    blocks_.emplace_back(std::make_shared<std::vector<T>>())->reserve(size);
    room_ += size;
  }

  SharedArray<List> lists_;
  std::shared_ptr<const std::vector<T>> first_;
  std::vector<std::shared_ptr<std::vector<T>>> blocks_;
  // Items in `blocks_`: those that they have room for, those in use, and those of this round.
  size_t room_ = 0;
  size_t live_ = 0;
  size_t written_ = 0;
};

}  // namespace waypost
