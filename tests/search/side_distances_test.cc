#include "server/search/any_angle/side_distances.h"

#include <gtest/gtest.h>

#include "server/graph/view.h"
#include "tests/support/navmesh/drawn_floor.h"

namespace waypost::testing {
namespace {

class SideDistancesTest : public ::testing::Test {
 protected:
  SideDistancesTest() {
    while (mesh().is_wall(side_)) ++side_;
    width_ = Distance(mesh().start(side_), mesh().end(side_));
    // From here the far end of the side is 10 and a width away.
    EXPECT_TRUE(distances_.Admit(mesh(), side_, {0, 10}, {0, 10}));
  }
  const PatchedMesh& mesh() const { return std::get<MeshView>(view_).mesh(); }

  Dice dice_{1};
  const Graph graph_ = DrawnFloor({"..", ".#"}, 0, UpAxis::kZ).Cut(dice_, {});
  const View view_ = MakeView(graph_, {});
  SideId side_ = 0;
  double width_ = 0;
  SideDistances distances_{/*margin=*/1e-6};
};

TEST_F(SideDistancesTest, StopsAStretchOnlyIfAllOfItIsNearerByAnotherWay) {
  EXPECT_FALSE(distances_.Admit(mesh(), side_, {0, 10.1 + width_}, {1, 10.1 + width_}));
  EXPECT_TRUE(distances_.Admit(mesh(), side_, {0, 9.9 + width_}, {1, 9.9 + width_}));
}

TEST_F(SideDistancesTest, LetsThroughAWayThatIsLongerOnlyByRounding) {
  EXPECT_TRUE(distances_.Admit(mesh(), side_, {0, 10 + 1e-9}, {1, 10 + width_ + 1e-9}));
}

TEST_F(SideDistancesTest, StopsAStretchThatComesFromTheOtherSide) {
  const SideId twin = mesh().twin(side_);
  const double length = 10 + 0.75 * width_;
  EXPECT_FALSE(distances_.Admit(mesh(), twin, {0.5, length}, {1, length}));
  EXPECT_TRUE(distances_.Admit(mesh(), twin, {0, length}, {0.5, length}));
}

}  // namespace
}  // namespace waypost::testing
