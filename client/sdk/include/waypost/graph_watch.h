#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "waypost/options.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost {

// News of graphs. It starts with a PRESENT event for each graph that there is. After a lost
// connection it does so again, since anything may have changed, and reports as DELETED the graphs
// that went meanwhile. Thread-safe.
class GraphWatch {
 public:
  virtual ~GraphWatch() = default;

  // Takes the latest event of each graph that has a new one, in order of name. Fails, for good,
  // only if a server refuses the watch.
  absl::StatusOr<std::vector<v1::GraphEvent>> Collect() { return WaitAndCollect(Timeout::zero()); }
  // As Collect, but first waits until there is an event or `limit` passes.
  virtual absl::StatusOr<std::vector<v1::GraphEvent>> WaitAndCollect(Timeout limit) = 0;

  virtual bool connected() const = 0;
};

}  // namespace waypost
