#include "server/graph/navmesh/patches/piece_pool.h"

#include <bit>
#include <new>

namespace waypost {
namespace {

// A polygon that is cut again and again would otherwise leave a free run of every length.
uint32_t RunFor(uint32_t count) { return count <= 8 ? count : std::bit_ceil(count); }

}  // namespace

uint32_t PiecePool::Take(uint32_t count) {
  const uint32_t run = RunFor(count);
  const MutexLock lock(mutex_);
  if (std::vector<uint32_t>& free = free_[run]; !free.empty()) {
    const uint32_t first = free.back();
    free.pop_back();
    return first;
  }
  const uint32_t first = end();
  if (run > capacity_ - first) throw std::bad_alloc();
  if (pages_.empty()) pages_.resize(capacity_ / kPageSize + 1);
  // A page takes memory only as far as it is used.
  while (owned_.size() * kPageSize < first + run) {
    std::unique_ptr<Piece, Free> page(
        static_cast<Piece*>(::operator new(kPageSize * sizeof(Piece))));
    owned_.push_back(std::move(page));
    pages_[owned_.size() - 1] = owned_.back().get();
  }
  for (uint32_t slot = first; slot < first + run; ++slot) {
    new (&(*this)[slot]) Piece{nullptr, nullptr, kNoNode, kNoNode, 0, 0, 0};
  }
  end_.store(first + run, std::memory_order_release);
  return first;
}

void PiecePool::Return(uint32_t first, uint32_t count) try {
  const MutexLock lock(mutex_);
  free_[RunFor(count)].push_back(first);
} catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch)
  // Destructors call this. The slots are only lost.
}

}  // namespace waypost
