#pragma once

// A customizable contraction hierarchy, for any graph and any costs. Some cheapest path always
// climbs in rank and then descends, and a climb can reach only the ancestors of where it starts. So
// a query needs no queue: it sweeps the ancestors of both ends in order. It is optimal. Graphs with
// small separators, such as roads, rooms and noisy grids, suit it best.
//
// Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies", 2016.

#include <memory>

#include "absl/status/statusor.h"
#include "server/graph/view.h"
#include "server/index/build_control.h"
#include "server/index/cch/cch_shape.h"
#include "server/index/hierarchy.h"

namespace waypost {

// `shape` covers every move of the view.
absl::StatusOr<std::unique_ptr<const Hierarchy>> BuildCch(std::shared_ptr<const CchShape> shape,
                                                          const View& view,
                                                          const BuildControl& control);

}  // namespace waypost
