#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#include "server/base/shared_pages.h"
#include "server/graph/grid/cell.h"

namespace waypost {

static_assert(std::endian::native == std::endian::little, "rows are read as unaligned words");

// One bit for each cell of a rectangle, in rows of 64-bit words. A margin of clear bits, one row
// deep and 64 columns wide, may be read, so scans need no bounds checks. Copies share the rows that
// neither changes.
class BitGrid {
 public:
  // Column x is bit x % 64 of word x / 64 of a row. Word -1 and word `words()` are margin.
  class Row {
   public:
    explicit Row(const uint64_t* words) : words_(words) {}

    uint64_t word(int index) const { return words_[index]; }
    // True only if the rows are equal.
    bool SharesWith(Row other) const { return words_ == other.words_; }
    bool Get(int x) const { return ((words_[x >> 6] >> (x & 63)) & 1) != 0; }

    // Columns x to x + 63, with x in the lowest bit; -64 <= x <= width.
    uint64_t From(int x) const {
      const uint64_t* at = words_ + (x >> 6);
      const int shift = x & 63;
      return (at[0] >> shift) | ((at[1] << 1) << (63 - shift));
    }

    // Columns x - 63 to x, with x in the highest bit; -1 <= x <= width.
    uint64_t UpTo(int x) const { return From(x - 63); }

    // In one read, 57 columns or more: from x on with x in the lowest bit, or from x back with x in
    // the highest; 0 <= x < width.
    template <int kStep>
    uint64_t Ahead(int x) const {
      uint64_t bits = 0;
      std::memcpy(&bits, reinterpret_cast<const char*>(words_) + (x >> 3) - (kStep > 0 ? 0 : 7),
                  sizeof bits);
      return kStep > 0 ? bits >> (x & 7) : bits << (7 - (x & 7));
    }

    // Columns x - 1, x and x + 1, in the three lowest bits.
    uint32_t Around(int x) const {
      uint16_t bits = 0;
      std::memcpy(&bits, reinterpret_cast<const char*>(words_) + ((x - 1) >> 3), sizeof bits);
      return (static_cast<uint32_t>(bits) >> ((x - 1) & 7)) & 7U;
    }

   private:
    const uint64_t* words_;
  };

  BitGrid() = default;
  // All bits start clear.
  BitGrid(int width, int height);

  int width() const { return width_; }
  int height() const { return height_; }
  int words() const { return (width_ + 63) / 64; }
  size_t bytes() const { return rows_.bytes(); }

  Row row(int y) const { return Row(rows_.page(Page(y)) + 1); }
  bool Get(int x, int y) const { return row(y).Get(x); }

  void Set(int x, int y, bool value) {
    if (Get(x, y) != value) rows_.Write(Page(y))[1 + (x >> 6)] ^= uint64_t{1} << (x & 63);
  }
  // Bits past the last column are dropped.
  void SetWord(int index, int y, uint64_t word) {
    const int columns = width_ - index * 64;
    if (columns < 64) word &= (uint64_t{1} << columns) - 1;
    if (row(y).word(index) != word) rows_.Write(Page(y))[1 + index] = word;
  }

  // The first column from `x` on, or the last up to `x`, whose bit is `value`. Without one, these
  // give `width()` and -1.
  int Next(int x, int y, bool value) const;
  int Previous(int x, int y, bool value) const;

  // Whether columns `first` to `last` of a row are all set.
  bool AllSet(int first, int last, int y) const {
    for (; first <= last; first += 64) {
      const int set = std::countr_one(row(y).From(first));
      if (set < 64) return first + set > last;
    }
    return true;
  }

  size_t Count() const;
  BitGrid Transposed() const;

  // Calls `visit(cell)` wherever another grid of the same size has the other value.
  template <typename Visit>
  void ForEachDifference(const BitGrid& other, Visit visit) const {
    if (rows_.SharesAllWith(other.rows_)) return;
    for (int y = 0; y < height_; ++y) {
      if (rows_.page(Page(y)) == other.rows_.page(Page(y))) continue;
      for (int word = 0; word < words(); ++word) {
        for (uint64_t bits = row(y).word(word) ^ other.row(y).word(word); bits != 0;
             bits &= bits - 1) {
          visit(Cell{word * 64 + std::countr_zero(bits), y});
        }
      }
    }
  }
  bool operator==(const BitGrid& other) const;

 private:
  static size_t Page(int y) { return static_cast<size_t>(int64_t{y} + 1); }

  int width_ = 0;
  int height_ = 0;
  SharedPages<uint64_t> rows_;
};

}  // namespace waypost
