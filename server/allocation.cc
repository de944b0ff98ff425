// Puts the server's allocations under its memory limit. The forms of new and delete for arrays
// call these.

#include <cstdlib>
#include <new>

#include "server/base/memory_limit.h"

void* operator new(size_t bytes) {
  void* block = waypost::BulkWork::MayAllocate(bytes) ? std::malloc(bytes) : nullptr;
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

void operator delete(void* block) noexcept { std::free(block); }

void operator delete(void* block, size_t /*bytes*/) noexcept { std::free(block); }
