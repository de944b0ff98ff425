#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "client/cli/output/terminal.h"
#include "waypost/v1/graph.pb.h"
#include "waypost/v1/path.pb.h"

namespace waypost::cli {

// Draws a reply on its graph, seen from above with its second axis pointing down, to fit the
// terminal. A grid that is too large is cropped to the path, and shrunk if need be. Fails if the
// graph has no positions.
absl::StatusOr<std::string> DrawPath(const v1::Graph& graph, const v1::PathQuery& query,
                                     const v1::PathReply& reply, const Terminal& terminal);

}  // namespace waypost::cli
