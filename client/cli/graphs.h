#pragma once

// Steps that several commands take with a graph.

#include <string>

#include "absl/status/statusor.h"
#include "client/cli/command.h"

namespace waypost::cli {

// Both show their progress.
absl::StatusOr<v1::DownloadGraphResponse> Download(Client& client, const CommonOptions& common,
                                                   const std::string& name);
absl::StatusOr<v1::IndexInfo> AwaitIndex(Client& client, const CommonOptions& common,
                                         const v1::BuildIndexRequest& request);

// On standard error.
void PrintWarnings(const google::protobuf::RepeatedPtrField<std::string>& warnings,
                   const CommonOptions& common);
// Names the edits that an update or a rebase has left without ground, if any.
void PrintDetached(const v1::GraphInfo& graph);

// "64 x 48 grid, 2,000 open cells", "300 nodes, 900 edges, 2 doors" or "navmesh, 80 polygons".
std::string DescribeSize(const v1::GraphInfo& graph);
// Its state and, if it has them, its method, size and time to build.
std::string DescribeIndex(const v1::IndexInfo& index);

}  // namespace waypost::cli
