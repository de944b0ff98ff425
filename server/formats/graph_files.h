#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/nav/graph.h"
#include "server/nav/limits.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost {

struct GraphFile {
  std::string name;  // Only for error messages.
  std::string bytes;
};

struct UploadLimits {
  GraphLimits graph;
  // Caps the files' total size, both as sent and once inflated.
  uint64_t max_upload_bytes = uint64_t{8} << 30;
};

// Reads the files of one graph, in any order. Each file's format is found from its content, and any
// may be gzipped; docs/formats.md describes them. Fails with RESOURCE_EXHAUSTED past a limit, and
// otherwise with INVALID_ARGUMENT and a message that names the file and the line or field.
absl::StatusOr<Graph> ReadGraphFiles(std::vector<GraphFile> files, const v1::FileOptions& options,
                                     const UploadLimits& limits);

}  // namespace waypost
