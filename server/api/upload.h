#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/formats/graph_files.h"
#include "server/formats/messages/graph_proto.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost {

class Engine;

// Builds a graph from the messages of an upload, refusing each as soon as it is known to be wrong.
// It throws std::bad_alloc at the memory limit. After an error, discard it. Not
// thread-safe.
class Upload {
 public:
  explicit Upload(const UploadLimits& limits) : limits_(limits) {}

  absl::Status Add(const v1::UploadGraphRequest& message);
  // Builds the graph or the update, and gives it to the engine unless `still_wanted` then fails.
  // Call this once, and only if the caller has sent all that it meant to. `prefix` is the caller's
  // reach.
  absl::StatusOr<v1::GraphInfo> Install(Engine& engine, const BakeProgress& progress,
                                        absl::FunctionRef<absl::Status()> still_wanted,
                                        std::string_view prefix);
  // Only builds the graph.
  absl::StatusOr<Graph> Finish(const BakeProgress& progress);

  // What Finish accepted although it looks like a mistake.
  const std::vector<std::string>& warnings() const { return warnings_; }
  // Its name is empty until a valid header has come.
  const v1::UploadHeader& header() const { return header_; }

 private:
  absl::StatusOr<GraphUpdate> FinishUpdate(const Graph& graph, const BakeProgress& progress);
  absl::Status AddHeader(const v1::UploadHeader& header);
  absl::Status AddPart(const v1::Graph& part);
  absl::Status AddChunk(const v1::FileChunk& chunk);
  absl::Status CountBytes(uint64_t bytes);

  UploadLimits limits_;
  v1::UploadHeader header_;
  uint64_t bytes_ = 0;
  std::optional<GraphAssembler> assembler_;
  std::vector<GraphFile> files_;
  std::vector<std::string> warnings_;
};

}  // namespace waypost
