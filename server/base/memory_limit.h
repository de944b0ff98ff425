// The limit on the resident memory of the whole process. Any thread may call these.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "absl/status/status.h"

namespace waypost {

uint64_t ResidentMemory();

// The same, once what was freed has gone back to the system. That is at most a moment old.
uint64_t TrimmedResidentMemory();

// 0, the default, means no limit.
void SetMemoryLimit(uint64_t bytes);
uint64_t MemoryLimit();

// For work that is about to take a little more. Fails with RESOURCE_EXHAUSTED at the limit.
absl::Status CheckMemory();

// Marks work whose size cannot be known before it is done, such as reading a compressed file. While
// one of these lives, its thread's allocations throw std::bad_alloc rather than take the process
// past nine tenths of the limit. The last tenth keeps such work from crowding out edits and
// streams.
class BulkWork {
 public:
  // Exempts the code that runs while it lives.
  class Pause {
   public:
    Pause() : resumed_depth_(std::exchange(depth_, 0)) {}
    ~Pause() { depth_ = resumed_depth_; }
    Pause(const Pause&) = delete;
    Pause& operator=(const Pause&) = delete;

   private:
    int resumed_depth_;
  };

  BulkWork();
  ~BulkWork();
  BulkWork(const BulkWork&) = delete;
  BulkWork& operator=(const BulkWork&) = delete;

  // The program's operator new asks this first. It allocates nothing.
  static bool MayAllocate(size_t bytes) { return depth_ == 0 || HasRoomFor(bytes); }

 private:
  static bool HasRoomFor(size_t bytes);

  static inline thread_local int depth_ = 0;
};

}  // namespace waypost
