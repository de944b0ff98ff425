// The indexes of grids, repaired after edit upon edit and never built anew.

#include <gtest/gtest.h>

#include <deque>

#include "server/index/corners/corner_hierarchy.h"
#include "server/index/tiles/tile_index.h"
#include "tests/index/cheapest_paths.h"

namespace waypost::testing {
namespace {

std::vector<Edit> RandomPaints(const Grid& grid, bool with_costs, Dice& dice) {
  std::vector<Edit> edits;
  for (int left = dice.Between(1, 3); left > 0; --left) {
    const int most = dice.Chance(0.8) ? 3 : 15;
    const int width = std::min(dice.Between(1, most), grid.width());
    const int height = std::min(dice.Between(1, most), grid.height());
    PaintCells paint{{static_cast<uint32_t>(dice.Between(0, grid.width() - width)),
                      static_cast<uint32_t>(dice.Between(0, grid.height() - height)),
                      static_cast<uint32_t>(width), static_cast<uint32_t>(height)},
                     dice.Chance(0.55),
                     {},
                     {}};
    if (with_costs && dice.Chance(0.5)) paint.cost = dice.Real(0.3, 12);
    edits.emplace_back(paint);
  }
  return edits;
}

// Each hierarchy stays right for its own version while later ones are made from it.
void ExpectRightUnderEdits(
    Graph graph, const Agent& agent, bool with_costs, Dice& dice,
    const std::function<std::unique_ptr<const Hierarchy>(const GridView&)>& build) {
  std::deque<Graph> graphs{std::move(graph)};
  std::deque<View> views{MakeView(graphs.back(), agent)};
  std::vector<std::unique_ptr<const Hierarchy>> hierarchies;
  hierarchies.push_back(build(std::get<GridView>(views.back())));
  ASSERT_NO_FATAL_FAILURE(ExpectCheapestPaths(*hierarchies[0], graphs[0], views[0], dice, agent));
  for (int turn = 0; turn < 12; ++turn) {
    SCOPED_TRACE(turn);
    const View& before = views.back();
    graphs.push_back(
        ApplyEdits(graphs.back(), RandomPaints(std::get<Grid>(graphs.back()), with_costs, dice))
            .value());
    views.push_back(DeriveView(graphs.back(), before));
    hierarchies.push_back(
        hierarchies.back()->Reweighted(views.back(), Compare(before, views.back()), 4'000'000'000));
    ASSERT_NE(hierarchies.back(), nullptr);
    ASSERT_NO_FATAL_FAILURE(
        ExpectCheapestPaths(*hierarchies.back(), graphs.back(), views.back(), dice, agent));
  }
  ExpectCheapestPaths(*hierarchies[3], graphs[3], views[3], dice, agent);
}

class RepairTest : public ::testing::TestWithParam<uint64_t> {};

TEST_P(RepairTest, CornersStayExact) {
  for (uint64_t seed = 20 * GetParam(); seed < 20 * (GetParam() + 1); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    GridSettings settings;
    if (seed % 5 == 0) settings.connectivity = Connectivity::kFourWay;
    Agent agent;
    if (seed % 7 == 1) agent.size = 2;
    if (seed % 7 == 2) agent.radius = 0.8;
    ASSERT_NO_FATAL_FAILURE(ExpectRightUnderEdits(
        DrawGrid(RandomWalls(dice, dice.Between(8, 100), dice.Between(8, 100)), settings), agent,
        false, dice, [&](const GridView& view) {
          return BuildCornerHierarchy(view, {}, seed % 3 == 0 ? 0 : 1 << 30).value();
        }));
  }
}

TEST_P(RepairTest, TilesStayExact) {
  for (uint64_t seed = 10 * GetParam(); seed < 10 * (GetParam() + 1); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    GridSettings settings;
    if (seed % 5 == 0) settings.connectivity = Connectivity::kFourWay;
    settings.corner_rule = static_cast<CornerRule>(seed % 3);
    const int width = dice.Between(2, 140);
    const int height = dice.Between(2, 110);
    std::vector<DrawnLink> links(seed % 2 * 6);
    const auto any_cell = [&] {
      return Cell{dice.Between(0, width - 1), dice.Between(0, height - 1)};
    };
    for (DrawnLink& link : links)
      link = {any_cell(),
              any_cell(),
              {.two_way = dice.Chance(0.3), .cost = dice.Chance(0.2) ? 0 : dice.Real(0, 90)}};
    Agent agent;
    if (seed % 7 == 1) agent.size = 2;
    ASSERT_NO_FATAL_FAILURE(ExpectRightUnderEdits(
        RoughGround(dice, width, height, settings, links), agent, true, dice,
        [](const GridView& view) { return TileIndex::Build(view, {}).value(); }));
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RepairTest, ::testing::Range<uint64_t>(0, 4));

}  // namespace
}  // namespace waypost::testing
