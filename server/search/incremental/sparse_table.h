#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <vector>

#include "server/graph/types.h"

namespace waypost {

// A record for each node, for searches that are kept: unlike a NodeTable, its memory follows the
// nodes touched and can be counted. Records start as `Record()` and never move.
template <typename Record>
class SparseTable {
 public:
  // Allocates nothing.
  const Record& Get(NodeId node) const {
    static constexpr Record kUntouched;
    const Page* page = FindPage(node);
    return page == nullptr ? kUntouched : (*page)[node % kPageSize];
  }

  Record& Touch(NodeId node) {
    Page* page = FindPage(node);
    return (page == nullptr ? AddPage(node) : *page)[node % kPageSize];
  }

  // The records that have memory.
  size_t capacity() const { return page_count_ * kPageSize; }
  size_t bytes() const {
    return HeapBytes(books_) + book_count_ * sizeof(Book) + page_count_ * sizeof(Page);
  }

 private:
  static constexpr size_t kPageSize = 32;
  static constexpr size_t kBookPages = 128;
  static constexpr size_t kBookSize = kPageSize * kBookPages;
  using Page = std::array<Record, kPageSize>;
  using Book = std::array<std::unique_ptr<Page>, kBookPages>;

  Page* FindPage(NodeId node) const {
    const size_t book = node / kBookSize;
    if (book >= books_.size() || books_[book] == nullptr) return nullptr;
    return (*books_[book])[node / kPageSize % kBookPages].get();
  }

  Page& AddPage(NodeId node) {
    if (node / kBookSize >= books_.size()) books_.resize(node / kBookSize + 1);
    std::unique_ptr<Book>& book = books_[node / kBookSize];
    if (book == nullptr) {
      book = std::make_unique<Book>();
      ++book_count_;
    }
    ++page_count_;
    return *((*book)[node / kPageSize % kBookPages] = std::make_unique<Page>());
  }

  std::vector<std::unique_ptr<Book>> books_;
  size_t book_count_ = 0;
  size_t page_count_ = 0;
};

}  // namespace waypost
