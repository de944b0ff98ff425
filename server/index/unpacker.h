#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "server/base/hot_code.h"
#include "server/graph/types.h"

namespace waypost {

// Turns the arcs of a hierarchy back into the moves that they stand for. Taking a shortcut apart
// half by half costs two cache misses for each move, so the shortcuts that most paths take are kept
// ready, in runs that also serve the shortcuts within them.
template <typename Move>
class Unpacker {
 public:
  static constexpr size_t kMostArcs = size_t{1} << 29;

  Unpacker() = default;
  explicit Unpacker(size_t arc_count) : pieces_(arc_count), lengths_(arc_count) {}

  void SetMove(uint32_t arc, Move move) {
    pieces_[arc] = {static_cast<uint32_t>(moves_.size()), kRun | 1};
    lengths_[arc] = 1;
    moves_.push_back(move);
  }
  void SetEmpty(uint32_t arc) { pieces_[arc] = {0, kRun}; }
  // Its halves are set already.
  void SetShortcut(uint32_t arc, uint32_t first, uint32_t second) {
    pieces_[arc] = {first, second};
    lengths_[arc] =
        static_cast<uint8_t>(std::min(lengths_[first] + lengths_[second], kLongestRun + 1));
  }
  // Call once, when all are set. Arcs with higher numbers are taken to be the more travelled, and
  // have the first call on `spare_bytes`.
  void Finish(size_t spare_bytes = SIZE_MAX) {
    // A growing vector holds up to three times its content for a moment.
    const size_t most_moves =
        moves_.size() + std::min(pieces_.size(), spare_bytes / (3 * sizeof(Move)));
    for (size_t arc = pieces_.size(); arc-- > 0 && moves_.size() < most_moves;) {
      if (lengths_[arc] > 0) KeepReady(static_cast<uint32_t>(arc));
    }
    lengths_ = std::vector<uint8_t>();
    MakeHot(pieces_);
    MakeHot(moves_);
  }

  // After Finish, these add arcs that are too many to keep ready.
  void Extend(size_t arc_count) {
    pieces_.resize(arc_count);
    MakeHot(pieces_);
  }
  void SetPair(uint32_t arc, uint32_t first, uint32_t second) { pieces_[arc] = {first, second}; }
  void SetSame(uint32_t arc, uint32_t other) { pieces_[arc] = pieces_[other]; }

  size_t bytes() const { return HeapBytes(pieces_, moves_); }
  // Without and with its moves.
  static constexpr size_t kBytesPerArc = 9;
  static constexpr size_t kMostBytesPerArc = kBytesPerArc + 2 * sizeof(Move);

  // Splits the arcs of a path until the moves of each are ready, and counts those.
  size_t Split(std::vector<uint32_t>& arcs, std::vector<uint32_t>& spare) const {
    // Splitting them all in each pass lets the cache misses of a pass overlap.
    for (size_t count = 0; count != arcs.size(); arcs.swap(spare)) {
      count = arcs.size();
      spare.resize(2 * count);
      for (const uint32_t arc : arcs) __builtin_prefetch(&pieces_[arc]);
      uint32_t* out = spare.data();
      for (const uint32_t arc : arcs) {
        const Piece piece = pieces_[arc];
        out[0] = piece.ready() ? arc : piece.first;
        out[1] = piece.second;
        out += piece.ready() ? 1 : 2;
      }
      spare.resize(static_cast<size_t>(out - spare.data()));
    }
    size_t moves = 0;
    for (const uint32_t arc : arcs) {
      __builtin_prefetch(MovesOf(arc).data());
      moves += MovesOf(arc).size();
    }
    return moves;
  }
  // For an arc that Split has left.
  std::span<const Move> MovesOf(uint32_t arc) const {
    return {moves_.data() + pieces_[arc].first, pieces_[arc].second - kRun};
  }

 private:
  static constexpr uint32_t kRun = uint32_t{1} << 31;
  static constexpr int kLongestRun = 64;

  // Two arcs, or the start and the length of a run.
  struct Piece {
    uint32_t first = 0;
    uint32_t second = 0;

    bool ready() const { return second >= kRun; }
  };

  void KeepReady(uint32_t arc) {
    if (lengths_[arc] <= kLongestRun) {
      if (!pieces_[arc].ready()) Write(arc);
      return;
    }
    // Longer halves have their own turn.
    for (const uint32_t half : {pieces_[arc].first, pieces_[arc].second}) {
      if (lengths_[half] <= kLongestRun) KeepReady(half);
    }
  }

  void Write(uint32_t arc) {
    const Piece piece = pieces_[arc];
    if (piece.ready()) {
      for (uint32_t i = 0; i < lengths_[arc]; ++i) moves_.push_back(Move(moves_[piece.first + i]));
      return;
    }
    pieces_[arc] = {static_cast<uint32_t>(moves_.size()), kRun | lengths_[arc]};
    Write(piece.first);
    Write(piece.second);
  }

  std::vector<Piece> pieces_;
  std::vector<Move> moves_;
  // Until Finish: how many moves each arc has, up to just past the longest run.
  std::vector<uint8_t> lengths_;
};

}  // namespace waypost
