#pragma once

// What callers ask the engine to change. The fields mean what those of the same name in
// proto/waypost/v1/graph_service.proto mean.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "server/catalog/reports.h"
#include "server/graph/edit.h"

namespace waypost {

struct EditRequest {
  std::string name;
  std::vector<Edit> edits;
  std::optional<uint64_t> expected_version;
  std::string idempotency_key;
  // A hash of the edits, by which a key used again for others is noticed.
  uint64_t fingerprint = 0;
  // It may be asked on another caller's thread.
  KeepGoing keep_going = {};
};

struct ForkRequest {
  std::string name;
  std::string instance;
  std::optional<uint64_t> expected_version;
  double expire_after_idle_seconds = 0;
};

// Called in the order of the changes, each before its write returns and after queries see it. It
// holds up all writes, so it must be quick, and must not call the engine.
using GraphListener = std::function<void(const GraphEvent&)>;

}  // namespace waypost
