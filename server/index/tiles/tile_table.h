#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/index/tiles/tile_sweep.h"

namespace waypost {

// The cheapest ways between the gates of one tile that stay in it, as arcs. A way that passes a
// third gate is left out, and so is one that ties with such a way. Gates go by their index in the
// tile. Immutable.
class TileTable {
 public:
  // Makes tables, in memory that it reuses.
  class Filler {
   public:
    // Fails with FAILED_PRECONDITION if the tile's costs are too far apart to add exactly.
    absl::StatusOr<std::shared_ptr<const TileTable>> Fill(const GridView& view,
                                                          const TileLayout& layout, uint32_t tile);

   private:
    static constexpr size_t kLanes = 8;

    void FindCosts();
    void AddArcs(size_t from, TileTable& table);

    TileMoves moves_;
    // The gates that are open, and where they are.
    std::vector<uint8_t> open_;
    std::vector<int> places_;
    std::vector<std::unique_ptr<TileField<kLanes>>> fields_;
    // Between each two of them.
    std::vector<double> costs_;
    std::vector<double> detours_;
  };

  size_t bytes() const {
    return sizeof(*this) + HeapBytes(starts_, costs_, heads_, tails_, arcs_in_, runs_);
  }
  std::span<const double> costs() const { return costs_; }

  // These call `visit(other_gate, cost)`.
  template <typename Visit>
  void ForEachArcFrom(size_t gate, Visit visit) const {
    const uint8_t* head = heads_.data() + starts_[gate].out;
    for (const double cost :
         std::span(costs_.data() + starts_[gate].out, costs_.data() + starts_[gate + 1].out))
      visit(*head++, cost);
  }
  template <typename Visit>
  void ForEachArcInto(size_t gate, Visit visit) const {
    for (size_t i = starts_[gate].in; i < starts_[gate + 1].in; ++i)
      visit(tails_[i], costs_[arcs_in_[i]]);
  }
  void Prefetch(size_t gate) const {
    __builtin_prefetch(costs_.data() + starts_[gate].out);
    __builtin_prefetch(heads_.data() + starts_[gate].out);
  }

  // Extends a route that has come to one gate by the arc to another. `gates` are the tile's.
  void AppendWay(const GridView& view, const TileLayout& layout, std::span<const uint32_t> gates,
                 size_t from, size_t to, Route& route) const;

  // For an archive.
  template <typename Self, typename Archive>
  static void Fields(Self& self, Archive& archive) {
    archive(self.starts_, self.costs_, self.heads_, self.tails_, self.arcs_in_, self.runs_);
  }

 private:
  static constexpr int kRunBits = 5;

  struct Starts {
    uint16_t out = 0;
    uint16_t in = 0;
    uint32_t run = 0;
  };

  void ListArcsInto();

  std::vector<Starts> starts_;  // By gate, and one more.
  std::vector<double> costs_;
  std::vector<uint8_t> heads_;
  // The same arcs by their heads.
  std::vector<uint8_t> tails_;
  std::vector<uint16_t> arcs_in_;
  // Each arc's way, in order: a direction, and then one less than its number of moves.
  std::vector<uint8_t> runs_;
};

}  // namespace waypost
