#include "server/base/memory_limit.h"

#include <fcntl.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <charconv>
#include <chrono>

#include "absl/strings/str_cat.h"

namespace waypost {
namespace {

// Asking the kernel takes microseconds, so small allocations are added up first.
constexpr size_t kBytesBetweenChecks = 1 << 20;
// A trim walks the whole heap, which a flood of refused calls must not repeat.
constexpr std::chrono::milliseconds kTrimInterval{100};

std::atomic<uint64_t> memory_limit = 0;
std::atomic<std::chrono::steady_clock::time_point> next_trim;
thread_local size_t unchecked_bytes = 0;

uint64_t PageBytes() { return static_cast<uint64_t>(sysconf(_SC_PAGESIZE)); }

bool Fits(uint64_t bytes, uint64_t limit) {
  return bytes <= limit && ResidentMemory() <= limit - bytes;
}

// malloc_trim misses the free end of each thread's heap, which glibc lets grow to 64 MiB. So a
// process that has met its limit keeps those ends small from then on.
void Trim() {
  constexpr int kMostFreeAtEnd = 256 << 10;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): it stores one word, under the allocator's lock.
  mallopt(M_TRIM_THRESHOLD, kMostFreeAtEnd);
  malloc_trim(0);
}

// Gives whether it trimmed.
bool TrimIfDue() {
  const auto now = std::chrono::steady_clock::now();
  auto due = next_trim.load();
  if (now < due || !next_trim.compare_exchange_strong(due, now + kTrimInterval)) return false;
  Trim();
  return true;
}

}  // namespace

uint64_t ResidentMemory() {
  // Kept open, so that this still works when connections have taken every descriptor.
  static const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  std::array<char, 128> text;
  const char* begin = text.data();
  const char* end = begin + std::max<ssize_t>(pread(file, text.data(), text.size(), 0), 0);
  const char* space = std::find(begin, end, ' ');
  uint64_t pages = 0;
  if (space != end) std::from_chars(space + 1, end, pages);
  return pages * PageBytes();
}

uint64_t TrimmedResidentMemory() {
  TrimIfDue();
  return ResidentMemory();
}

void SetMemoryLimit(uint64_t bytes) { memory_limit = bytes; }

uint64_t MemoryLimit() { return memory_limit; }

absl::Status CheckMemory() {
  const uint64_t limit = memory_limit;
  if (limit == 0 || Fits(0, limit)) return absl::OkStatus();
  // What was freed stays resident until it is trimmed.
  if (TrimIfDue() && Fits(0, limit)) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("the server is at its limit of ", limit,
                   " bytes of memory; delete some graphs, or raise its --max-memory-bytes"));
}

BulkWork::BulkWork() { ++depth_; }

BulkWork::~BulkWork() { --depth_; }

bool BulkWork::HasRoomFor(size_t bytes) {
  if (bytes < kBytesBetweenChecks && (unchecked_bytes += bytes) < kBytesBetweenChecks) return true;
  unchecked_bytes = 0;
  const uint64_t limit = memory_limit - memory_limit / 10;
  if (limit == 0 || Fits(bytes, limit)) return true;
  Trim();
  return Fits(bytes, limit);
}

}  // namespace waypost
