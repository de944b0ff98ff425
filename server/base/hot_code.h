// For the few loops and arrays that most of a query's time goes to.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <vector>

namespace waypost {

// RunHot calls `work`, which it compiles, with all that it can inline, both for any x86-64 and for
// those with AVX2 and the newer bit instructions. GCC's target_clones would do the same, but before
// GCC 13 no exception gets out of it. Sanitized builds take the first form, so both are tested.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__SANITIZE_ADDRESS__)
template <typename Work>
[[gnu::target("avx2,bmi,bmi2,lzcnt,popcnt"), gnu::flatten]] auto RunWithAvx2(Work work) {
  return work();
}
template <typename Work>
[[gnu::flatten, gnu::noinline]] auto RunPlainly(Work work) {
  return work();
}
template <typename Work>
auto RunHot(Work work) {
  return __builtin_cpu_supports("x86-64-v3") ? RunWithAvx2(work) : RunPlainly(work);
}
#else
template <typename Work>
auto RunHot(Work work) {
  return work();
}
#endif

// Makes room in an empty array that will be read at random. Huge pages, where the system has them,
// spare most of those reads a walk of the page tables.
template <typename T>
void ReserveHot(std::vector<T>& values, size_t count) {
  constexpr size_t kHugePage = 2 << 20;
  values.reserve(count);
  void* start = values.data();
  size_t bytes = count * sizeof(T);
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
}

// The same for a finished array, which also loses its spare room.
template <typename T>
void MakeHot(std::vector<T>& values) {
  std::vector<T> moved;
  ReserveHot(moved, values.size());
  moved.assign(values.begin(), values.end());
  values.swap(moved);
}

}  // namespace waypost
