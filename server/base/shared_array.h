#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>

#include "server/base/shared_pages.h"

namespace waypost {

// An array of fixed size that is copied in constant time, and takes memory only where it differs
// from its first value. A write after a copy costs about the square root of the size.
template <typename T>
class SharedArray {
 public:
  SharedArray() = default;
  SharedArray(size_t size, T fill)
      : size_(size), shift_(static_cast<int>(std::bit_width(size)) / 2), fill_(fill) {}

  // Whether no value was ever changed.
  bool untouched() const { return pages_.empty(); }
  size_t bytes() const { return pages_.bytes(); }

  const T& operator[](size_t index) const {
    return untouched() ? fill_ : pages_.page(index >> shift_)[index & (page_size() - 1)];
  }
  void Set(size_t index, const T& value) {
    if (value == (*this)[index]) return;
    if (untouched()) pages_ = SharedPages<T>::Sparse((size_ >> shift_) + 1, page_size(), fill_);
    pages_.Write(index >> shift_)[index & (page_size() - 1)] = value;
  }

  // Calls `visit(index)` wherever another array of the same size has another value.
  template <typename Visit>
  void ForEachDifference(const SharedArray& other, Visit visit) const {
    if (pages_.SharesAllWith(other.pages_)) return;
    for (size_t first = 0; first < size_; first += page_size()) {
      if (SharesPage(other, first >> shift_)) continue;
      for (size_t i = first; i < std::min(size_, first + page_size()); ++i) {
        if ((*this)[i] != other[i]) visit(i);
      }
    }
  }

 private:
  size_t page_size() const { return size_t{1} << shift_; }
  bool IsBlank(size_t page) const { return untouched() || !pages_.written(page); }
  bool SharesPage(const SharedArray& other, size_t page) const {
    if (IsBlank(page) || other.IsBlank(page)) return IsBlank(page) && other.IsBlank(page);
    return pages_.page(page) == other.pages_.page(page);
  }

  size_t size_ = 0;
  int shift_ = 0;
  T fill_{};
  SharedPages<T> pages_;
};

}  // namespace waypost
