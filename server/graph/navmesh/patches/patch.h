#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "server/graph/navmesh/patches/piece_pool.h"
#include "server/graph/navmesh/polygon_state.h"

namespace waypost {

// A patch before it has ids.
struct PatchDraft {
  struct Side {
    Flat start;
    Flat end;
    // Another side of the draft.
    uint32_t twin = kNoNode;
    // Or the side of the mesh below that it leads out by, and which of that side's stretches it is.
    SideId source = kNoSide;
    uint32_t stretch = 0;
    bool forks = false;
    bool folds = false;
    bool dead_end = false;
  };
  // Its sides end where the next one's start.
  struct Piece {
    uint32_t first_side = 0;
    uint32_t outline_count = 0;
    PolygonState state;
  };

  void Clear() {
    sides.clear();
    pieces.clear();
  }
  // Equal for equal drafts, and else almost never.
  uint64_t Digest() const;

  std::vector<Side> sides;
  std::vector<Piece> pieces;
};

// The pieces, perhaps none, that take the place of one uploaded polygon. Their outlines keep to the
// rules of a Mesh. A side that leads out of the polygon is one stretch of a side of the mesh below.
// The twin of that has as many stretches, whether or not its polygon has a patch. Immutable.
class alignas(8) Patch {
 public:
  struct Border {
    SideId source = kNoSide;
    SideId side = kNoSide;
  };
  struct Free {
    void operator()(const Patch* patch) const;
  };
  using Owned = std::unique_ptr<const Patch, Free>;

  // It keeps its slots for as long as the pool lives. Throws std::bad_alloc if it does not fit.
  static Owned Make(const PatchDraft& draft, const Mesh& mesh, PolygonId origin, PiecePool& pool);
  // It returns its slots when it goes.
  static std::shared_ptr<const Patch> MakeShared(const PatchDraft& draft, const Mesh& mesh,
                                                 PolygonId origin,
                                                 const std::shared_ptr<PiecePool>& pool);

  uint32_t first_slot() const { return first_slot_; }
  uint32_t end_slot() const { return first_slot_ + slot_count_; }
  uint64_t digest() const { return digest_; }
  size_t bytes() const {
    return BlockBytes(record_count_, border_count_, state_count_) + slot_count_ * sizeof(Piece);
  }

  // By source, and then in the source's direction.
  std::span<const Border> borders() const {
    return {reinterpret_cast<const Border*>(records() + record_count_), border_count_};
  }
  std::span<const Border> StretchesOf(SideId source) const {
    return std::ranges::equal_range(borders(), source, {}, &Border::source);
  }
  const PolygonState& state(uint32_t index) const {
    return reinterpret_cast<const PolygonState*>(borders().data() + border_count_)[index];
  }

 private:
  // The records of sides, the borders and the states follow it in one block, since an eroded
  // continent has a million patches.
  static size_t BlockBytes(size_t records, size_t borders, size_t states) {
    return sizeof(Patch) + records * sizeof(PieceSide) + borders * sizeof(Border) +
           states * sizeof(PolygonState);
  }
  const PieceSide* records() const { return reinterpret_cast<const PieceSide*>(this + 1); }

  uint64_t digest_ = 0;
  uint32_t first_slot_ = 0;
  uint32_t slot_count_ = 0;
  uint32_t record_count_ = 0;
  uint32_t border_count_ = 0;
  uint32_t state_count_ = 0;
};

}  // namespace waypost
