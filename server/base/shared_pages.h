#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

namespace waypost {

// Equal pages of plain values, copied in constant time. The first write after a copy duplicates the
// table of pages, and the first write to a page duplicates that page, so no copy ever sees
// another's changes. A read goes through one pointer. Copies may live on different threads.
template <typename T>
class SharedPages {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  SharedPages() = default;
  // The pages lie side by side, which suits those that will all be written.
  static SharedPages Dense(size_t page_count, size_t page_size, T fill) {
    return SharedPages(page_count, page_size, fill, true);
  }
  // A page takes no memory until it is written.
  static SharedPages Sparse(size_t page_count, size_t page_size, T fill) {
    return SharedPages(page_count, page_size, fill, false);
  }

  SharedPages(const SharedPages& other) : table_(other.table_), pages_(other.pages_) {
    if (table_ != nullptr) table_->frozen.store(true, std::memory_order_relaxed);
  }
  SharedPages(SharedPages&& other) noexcept
      : table_(std::move(other.table_)), pages_(std::exchange(other.pages_, nullptr)) {}
  SharedPages& operator=(SharedPages other) noexcept {
    std::swap(table_, other.table_);
    std::swap(pages_, other.pages_);
    return *this;
  }
  ~SharedPages() = default;

  bool empty() const { return pages_ == nullptr; }
  size_t page_count() const { return empty() ? 0 : table_->pages.size(); }
  // Including what copies share.
  size_t bytes() const {
    if (empty()) return 0;
    return (table_->block->size() + table_->loose_count * table_->page_size) * sizeof(T) +
           page_count() * sizeof(T*);
  }

  // Copies that give the same pointer have the same values in that page.
  const T* page(size_t index) const { return pages_[index]; }
  // For sparse pages: whether this one may differ from what it was filled with.
  bool written(size_t index) const { return table_->IsLoose(pages_[index]); }
  bool SharesAllWith(const SharedPages& other) const { return pages_ == other.pages_; }

  // Valid until this is copied.
  T* Write(size_t index) {
    if (table_->frozen.load(std::memory_order_relaxed)) {
      table_ = std::make_shared<Table>(*table_);
      pages_ = table_->pages.data();
    }
    return table_->Own(index);
  }

 private:
  // A page is part of the first block, or loose: allocated alone, after a count of its tables.
  struct Table {
    using Users = std::atomic<size_t>;
    static_assert(alignof(T) <= alignof(Users));

    Table() = default;
    Table(const Table& other)
        : block(other.block),
          pages(other.pages),
          page_size(other.page_size),
          loose_count(other.loose_count) {
      for (T* page : pages) {
        if (IsLoose(page)) UsersOf(page)->fetch_add(1, std::memory_order_relaxed);
      }
    }
    Table& operator=(const Table&) = delete;
    ~Table() {
      for (T* page : pages) Release(page);
    }

    static Users* UsersOf(T* page) { return reinterpret_cast<Users*>(page) - 1; }
    bool IsLoose(const T* page) const {
      return std::less()(page, block->data()) || !std::less()(page, block->data() + block->size());
    }
    void Release(T* page) const {
      if (IsLoose(page) && UsersOf(page)->fetch_sub(1, std::memory_order_acq_rel) == 1) {
        ::operator delete(UsersOf(page));
      }
    }

    T* Own(size_t index) {
      T*& page = pages[index];
      if (owns_block) return page;
      if (IsLoose(page) && UsersOf(page)->load(std::memory_order_acquire) == 1) return page;
      auto* users = new (::operator new(sizeof(Users) + page_size * sizeof(T))) Users(1);
      T* copy = reinterpret_cast<T*>(users + 1);
      std::uninitialized_copy_n(page, page_size, copy);
      if (!IsLoose(page)) ++loose_count;
      Release(std::exchange(page, copy));
      return copy;
    }

    std::shared_ptr<std::vector<T>> block;
    std::vector<T*> pages;
    size_t page_size = 0;
    size_t loose_count = 0;
    bool owns_block = false;
    std::atomic<bool> frozen = false;
  };

  SharedPages(size_t page_count, size_t page_size, T fill, bool dense)
      : table_(std::make_shared<Table>()) {
    table_->block = std::make_shared<std::vector<T>>((dense ? page_count : 1) * page_size, fill);
    table_->page_size = page_size;
    table_->owns_block = dense;
    table_->pages.reserve(page_count);
    for (size_t index = 0; index < page_count; ++index) {
      table_->pages.push_back(table_->block->data() + (dense ? index * page_size : 0));
    }
    pages_ = table_->pages.data();
  }

  std::shared_ptr<Table> table_;
  T* const* pages_ = nullptr;
};

}  // namespace waypost
