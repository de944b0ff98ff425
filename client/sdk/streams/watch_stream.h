#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "client/sdk/connection.h"
#include "waypost/graph_watch.h"

namespace waypost::sdk {

// A watch carried over WatchGraphs, which is opened again whenever it ends. Returns once the server
// has told of the graphs that there are.
absl::StatusOr<std::unique_ptr<GraphWatch>> OpenWatchStream(std::shared_ptr<Connection> connection,
                                                            v1::WatchGraphsRequest request);

}  // namespace waypost::sdk
