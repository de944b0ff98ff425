#include "server/graph/grid/bit_grid.h"

#include <algorithm>
#include <array>

namespace waypost {
namespace {

// Swaps the off-diagonal halves of ever smaller blocks.
void TransposeBlock(std::array<uint64_t, 64>& block) {
  uint64_t low_halves = 0xFFFFFFFF;
  for (size_t half = 32; half != 0; half /= 2, low_halves ^= low_halves << half) {
    for (size_t row = 0; row < 64; ++row) {
      if ((row & half) != 0) continue;
      const uint64_t difference = ((block[row] >> half) ^ block[row + half]) & low_halves;
      block[row] ^= difference << half;
      block[row + half] ^= difference;
    }
  }
}

}  // namespace

// A row has one word of margin before it and two after, since Row::From reads a word ahead.
BitGrid::BitGrid(int width, int height)
    : width_(width),
      height_(height),
      rows_(SharedPages<uint64_t>::Dense(Page(height) + 1, static_cast<size_t>(words()) + 3, 0)) {}

bool BitGrid::operator==(const BitGrid& other) const {
  bool equal = width_ == other.width_ && height_ == other.height_;
  if (equal) ForEachDifference(other, [&equal](Cell /*cell*/) { equal = false; });
  return equal;
}

int BitGrid::Next(int x, int y, bool value) const {
  const uint64_t flip = value ? 0 : ~uint64_t{0};
  for (; x < width_; x += 64) {
    const uint64_t matches = row(y).From(x) ^ flip;
    if (matches != 0) return std::min(width_, x + std::countr_zero(matches));
  }
  return width_;
}

int BitGrid::Previous(int x, int y, bool value) const {
  const uint64_t flip = value ? 0 : ~uint64_t{0};
  for (; x >= 0; x -= 64) {
    const uint64_t matches = row(y).UpTo(x) ^ flip;
    if (matches != 0) return std::max(-1, x - std::countl_zero(matches));
  }
  return -1;
}

size_t BitGrid::Count() const {
  size_t count = 0;
  for (int y = 0; y < height_; ++y) {
    for (int word = 0; word < words(); ++word) {
      count += static_cast<size_t>(std::popcount(row(y).word(word)));
    }
  }
  return count;
}

BitGrid BitGrid::Transposed() const {
  BitGrid result(height_, width_);
  std::array<uint64_t, 64> block{};
  for (int top = 0; top < height_; top += 64) {
    for (int word = 0; word < words(); ++word) {
      for (int i = 0; i < 64; ++i) {
        block[static_cast<size_t>(i)] = top + i < height_ ? row(top + i).word(word) : 0;
      }
      TransposeBlock(block);
      for (int i = 0; i < 64 && word * 64 + i < width_; ++i) {
        result.SetWord(top / 64, word * 64 + i, block[static_cast<size_t>(i)]);
      }
    }
  }
  return result;
}

}  // namespace waypost
