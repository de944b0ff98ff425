#pragma once

// The costs in a region's table, as floats of 16 bits. They are right to one part in 2,000, which
// is far finer than gates can tell.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

namespace waypost {

using CostCode = uint16_t;

// Stands for "no way". Sums of costs stay far below it, and any sum with it reaches it.
inline constexpr float kNoWay = 0x1p43F;
inline constexpr CostCode kNoWayCode = 0xffff;
inline constexpr float kLeastCoded = 0x1p-20F;
inline constexpr float kMostCoded = 0x1p32F;
inline constexpr int kCodeShift = 13;

inline float Decode(CostCode code) {
  return std::bit_cast<float>((uint32_t{code} << kCodeShift) +
                              std::bit_cast<uint32_t>(kLeastCoded));
}
inline CostCode Encode(float cost) {
  if (cost >= kNoWay) return kNoWayCode;
  const auto bits = std::bit_cast<uint32_t>(std::clamp(cost, kLeastCoded, kMostCoded));
  return static_cast<CostCode>(
      (bits - std::bit_cast<uint32_t>(kLeastCoded) + (1 << (kCodeShift - 1))) >> kCodeShift);
}

// The index below `count` with the least `cost(index)`, and that cost.
template <typename Cost>
std::pair<size_t, float> Cheapest(size_t count, Cost cost) {
  // Costs are positive, so their bits sort as they do, and a minimum of integers needs no branch.
  uint64_t best = uint64_t{std::bit_cast<uint32_t>(kNoWay)} << 32;
  for (size_t i = 0; i < count; ++i) {
    best = std::min(best, uint64_t{std::bit_cast<uint32_t>(cost(i))} << 32 | i);
  }
  return {best & UINT32_MAX, std::bit_cast<float>(static_cast<uint32_t>(best >> 32))};
}

// Rows are worked on in whole blocks, so their arrays have room past the end.
inline constexpr size_t kCodeBlock = 8;
inline size_t InWholeBlocks(size_t count) {
  return (count + kCodeBlock - 1) / kCodeBlock * kCodeBlock;
}

// Lowers each of `costs` to `base` plus its entry of `row`.
inline void LowerByRow(float base, const CostCode* row, size_t count, float* costs) {
  using Codes = CostCode __attribute__((vector_size(kCodeBlock * sizeof(CostCode))));
  using Words = uint32_t __attribute__((vector_size(kCodeBlock * sizeof(uint32_t))));
  using Floats = float __attribute__((vector_size(kCodeBlock * sizeof(float))));
  for (size_t i = 0; i < count; i += kCodeBlock) {
    Codes codes;
    std::memcpy(&codes, row + i, sizeof codes);
    const Words words = (__builtin_convertvector(codes, Words) << kCodeShift) +
                        std::bit_cast<uint32_t>(kLeastCoded);
    Floats sums;
    std::memcpy(&sums, &words, sizeof sums);
    sums += base;
    Floats known;
    std::memcpy(&known, costs + i, sizeof known);
    known = sums < known ? sums : known;
    std::memcpy(costs + i, &known, sizeof known);
  }
}

}  // namespace waypost
