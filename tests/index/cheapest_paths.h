#pragma once

#include <vector>

#include "server/graph/view.h"
#include "server/index/hierarchy.h"
#include "tests/support/worlds.h"

namespace waypost::testing {

// Holds a hierarchy against the oracle, from a few starts to many sets of goals.
void ExpectCheapestPaths(const Hierarchy& hierarchy, const Graph& graph, const View& view,
                         Dice& dice, const Agent& agent = {});

// Random walls, and patches that cost from 1 to 9.
Grid RoughGround(Dice& dice, int width, int height, const GridSettings& settings = {},
                 const std::vector<DrawnLink>& links = {});

}  // namespace waypost::testing
