#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/mutex.h"
#include "server/graph/navmesh/mesh.h"

namespace waypost {

class Patch;

// A piece has an id for each eight sides, and is known by the first. So the ids of its sides follow
// from its own.
inline constexpr uint32_t kSidesPerSlot = 8;

struct PieceSide {
  // Stands for a twin that must be looked up, since it depends on the version.
  static constexpr SideId kLookUp = kNoSide - 1;
  static constexpr uint32_t kMostBorders = (1 << 27) - 1;

  Flat start;
  mutable std::atomic<SideId> twin = kNoSide;
  // Among its patch's borders, if it `leads_out` of the polygon that was cut.
  uint32_t border : 27 = 0;
  uint32_t leads_out : 1 = 0;
  // As in Mesh::Side.
  uint32_t forks : 1 = 0;
  uint32_t folds : 1 = 0;
  uint32_t dead_end : 1 = 0;
};

// A convex part of an uploaded polygon.
struct Piece {
  // Set in `terrain` if the rest of that numbers one of its patch's states.
  static constexpr uint32_t kOwnState = uint32_t{1} << 31;

  // The outline, then the branches, and then a record for the end of each branch.
  const PieceSide* sides;
  const Patch* patch;
  // The uploaded polygon. Any thread may read this, whoever has the slot.
  std::atomic<PolygonId> origin;
  PolygonId id;
  uint32_t terrain;
  uint16_t side_count;
  uint16_t outline_count;

  uint32_t slot_count() const { return (side_count + kSidesPerSlot - 1) / kSidesPerSlot; }
};

// Gives the pieces of all versions of a navmesh their ids. No two that live at once have the same,
// so a piece is found by its id alone, and versions are compared by ids. Thread-safe.
class PiecePool {
 public:
  explicit PiecePool(uint32_t capacity) : capacity_(capacity) {}

  uint32_t capacity() const { return capacity_; }
  // No slot from here on has been given out.
  uint32_t end() const { return end_.load(std::memory_order_acquire); }
  // The slot has been given out.
  Piece& operator[](uint32_t slot) const { return pages_[slot >> kPageBits][slot % kPageSize]; }

  // Gives the first of `count` slots in a row. Throws std::bad_alloc if there is no room.
  uint32_t Take(uint32_t count);
  void Return(uint32_t first, uint32_t count);

 private:
  static constexpr int kPageBits = 12;
  static constexpr uint32_t kPageSize = 1 << kPageBits;
  struct Free {
    void operator()(Piece* page) const { ::operator delete(page); }
  };

  const uint32_t capacity_;
  // Set once, before any slot is given out.
  std::vector<Piece*> pages_;
  std::atomic<uint32_t> end_ = 0;
  Mutex mutex_;
  std::vector<std::unique_ptr<Piece, Free>> owned_ ABSL_GUARDED_BY(mutex_);
  // The first slots of free runs, by their length.
  absl::flat_hash_map<uint32_t, std::vector<uint32_t>> free_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
