#include "server/index/tiles/tile_sweep.h"

#include <bit>

#include "server/base/hot_code.h"

namespace waypost {

void TileMoves::Load(const GridView& view, const CellBox& box, Way way) {
  RunHot([&] {
    box_ = box;
    // Walls may be as hard to predict as noise, so this has masks in place of branches.
    const auto unless = [](uint64_t mask, double cost) {
      return cost + std::bit_cast<double>(~mask & std::bit_cast<uint64_t>(kInfinity));
    };
    std::array<double, kPlaces> entries{};
    std::array<uint64_t, kPlaces> open{};
    double cheapest = kInfinity;
    double dearest = 0;
    box.ForEach([&](Cell cell) {
      const auto place = static_cast<size_t>(PlaceOf(cell));
      open[place] = -static_cast<uint64_t>(view.IsOpen(cell));
      entries[place] = std::bit_cast<double>(
          open[place] & std::bit_cast<uint64_t>(view.EntryCost(view.graph().node(cell))));
      cheapest = std::min(cheapest, unless(open[place], entries[place]));
      dearest = std::max(dearest, entries[place]);
    });
    well_scaled_ = dearest <= 1e9 * cheapest;
    const uint64_t cuts_one = -static_cast<uint64_t>(view.corner_rule() != CornerRule::kNoCutting);
    const uint64_t cuts_both = -static_cast<uint64_t>(view.corner_rule() == CornerRule::kCutBoth);
    constexpr size_t kFirst = kStride + 1;
    for (size_t direction = 0; direction < kDirections.size(); ++direction) {
      const Cell move = kDirections[direction];
      const double length = direction < 4 ? 1 : view.diagonals() ? std::numbers::sqrt2 : 0;
      const uint64_t exists = -static_cast<uint64_t>(length != 0);
      const uint64_t* to = open.data() + kFirst;
      const uint64_t* from = to - Offset(move);
      // Those of a straight move are its own ends.
      const uint64_t* side = to - Offset({move.x, 0});
      const uint64_t* other_side = to - Offset({0, move.y});
      const double* paid = entries.data() + kFirst - (way == Way::kForward ? 0 : Offset(move));
      double* costs = costs_[direction].data() + kFirst;
      for (size_t i = 0; i < kPlaces - 2 * kFirst; ++i) {
        const uint64_t passes =
            (side[i] & other_side[i]) | (cuts_one & (side[i] | other_side[i])) | cuts_both;
        costs[i] = unless(exists & to[i] & from[i] & passes, length * paid[i]);
      }
    }
  });
}

}  // namespace waypost
