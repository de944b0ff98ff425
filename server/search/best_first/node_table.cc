#include "server/search/best_first/node_table.h"

#include <sys/mman.h>

#include <algorithm>
#include <limits>
#include <new>

namespace waypost {

NodeTable::~NodeTable() { Release(); }

void NodeTable::Release() {
  if (records_ != nullptr) munmap(records_, capacity_ * sizeof(Record));
  records_ = nullptr;
  capacity_ = 0;
}

void NodeTable::Reset(size_t node_count) {
  if (node_count > capacity_ || open_stamp_ > std::numeric_limits<uint32_t>::max() - 4) {
    const size_t capacity = std::max(node_count, capacity_);
    Release();
    // Fresh pages read as zero, which is older than every stamp.
    void* pages = mmap(nullptr, capacity * sizeof(Record), PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (pages == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
    // A search strides across a grid's rows, and with small pages each stride misses the TLB. But
    // one long search touches every huge page, which only a table of modest size can afford.
    constexpr size_t kMostHugeBytes = 64 << 20;
    if (capacity * sizeof(Record) <= kMostHugeBytes) {
      madvise(pages, capacity * sizeof(Record), MADV_HUGEPAGE);
    }
    records_ = static_cast<Record*>(pages);
    capacity_ = capacity;
    open_stamp_ = 0;
  }
  open_stamp_ += 2;
}

}  // namespace waypost
