#pragma once

// Hub labels for the top of a CCH, which every long query would otherwise sweep from end to end. A
// label is a set of arcs from a rank straight to each summit that its cheapest paths have. It takes
// the place of the rank's own arcs, and a query that has followed one need follow no other.

#include "absl/status/status.h"
#include "server/index/build_control.h"
#include "server/index/cch/cch_shape.h"
#include "server/index/cch/cch_weights.h"

namespace waypost {

// At most doubles the arcs. It adds none to a graph whose separators are so wide that the labels
// could not reach far down. Fails only if it is cancelled.
absl::Status AddLabels(const CchShape& shape, const BuildControl& control, CchWeights& weights);

}  // namespace waypost
