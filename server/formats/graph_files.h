#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/graph.h"
#include "server/graph/limits.h"
#include "server/graph/succession.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost {

struct GraphFile {
  std::string name;  // For messages, and for the files that name it. It is never opened.
  std::string bytes;
  // Set as it is read: its text is in a code page that could not be told.
  bool doubtful_text = false;
};

struct UploadLimits {
  GraphLimits graph;
  // Caps the files' total size, both as sent and once inflated.
  uint64_t max_upload_bytes = uint64_t{8} << 30;
};

// Hears how many tiles of a level are baked: first 0, then after each. An error ends the bake and
// is returned as it is.
using BakeProgress = std::function<absl::Status(uint64_t done, uint64_t total)>;

// Reads the files of one graph, in any order. Each file's format is found from its content, and any
// may be gzipped; docs/formats.md describes them. Fails with RESOURCE_EXHAUSTED past a limit, and
// otherwise with INVALID_ARGUMENT and a message that names the file and the line or field. What is
// accepted but looks like a mistake is added to `warnings`.
absl::StatusOr<Graph> ReadGraphFiles(std::vector<GraphFile> files, const v1::FileOptions& options,
                                     const UploadLimits& limits, const BakeProgress& progress = {},
                                     std::vector<std::string>* warnings = nullptr);

// The same for the files, perhaps none, of an update of `graph`'s tiles. Fails also with
// FAILED_PRECONDITION if it has none.
absl::StatusOr<GraphUpdate> ReadUpdateFiles(std::vector<GraphFile> files,
                                            const v1::FileOptions& options,
                                            const v1::TileUpdate& header, const Graph& graph,
                                            const UploadLimits& limits,
                                            const BakeProgress& progress = {});

}  // namespace waypost
