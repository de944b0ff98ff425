#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "waypost/client.h"

namespace waypost {

namespace library {
class MirrorParts;
}  // namespace library

struct MirrorOptions {
  // The most memory that one index may take.
  uint64_t index_budget_bytes = uint64_t{2} << 30;
  // Where indexes are kept between runs; by default nowhere.
  std::filesystem::path index_folder = {};
};

// Graphs in this process, which are asked on the caller's thread with the server's own messages.
// It either follows some of a server's graphs, or stands alone and is given files. Thread-safe.
//
//   auto mirror = waypost::Mirror::Follow({.address = "waypost:7420"}, {"azeroth", "dungeon-*"});
//   auto step = (*mirror)->QuerySpace(spatial::Slide("azeroth", At(3, 0, 4), Xyz(4, 0, 4)));
//
// A reply is right for the version that it names, which may be a moment behind the server's. While
// the server is lost, queries are still answered, and their replies are marked `stale`.
class Mirror {
 public:
  // `graphs` are names, or the start of names followed by *. It returns once it has them all, and
  // fails with NOT_FOUND if a name without a * is missing. Their indexes are built meanwhile.
  static absl::StatusOr<std::unique_ptr<Mirror>> Follow(const ClientOptions& server,
                                                        const std::vector<std::string>& graphs,
                                                        const MirrorOptions& options = {});
  // With no server and no graph.
  explicit Mirror(const MirrorOptions& options = {});
  // No call may be under way.
  ~Mirror();
  Mirror(const Mirror&) = delete;
  Mirror& operator=(const Mirror&) = delete;

  // ---- As Client's. They wait for the network only to reach a `min_version`. ----

  absl::StatusOr<v1::PathReply> FindPath(const v1::PathQuery& query);
  absl::StatusOr<v1::SpatialReply> QuerySpace(const v1::SpatialQuery& query);
  absl::StatusOr<v1::PathBatchReply> FindPaths(const v1::PathBatch& batch);
  absl::StatusOr<v1::SteerReply> Steer(const v1::SteerQuery& query);
  // It goes only through the graphs that the mirror has.
  absl::StatusOr<v1::RouteReply> FindRoute(const v1::RouteQuery& query);
  absl::StatusOr<v1::CostTableReply> GetCostTable(const v1::CostTableQuery& query);
  absl::StatusOr<v1::GraphInfo> DescribeGraph(const std::string& name);
  absl::StatusOr<std::vector<v1::GraphInfo>> ListGraphs(const std::string& prefix = "");
  // Waits for the mirror's own index.
  absl::StatusOr<v1::IndexInfo> BuildIndex(const v1::BuildIndexRequest& request);

  // ---- As Client's. They go to the server, if there is one, and are then fetched back. ----

  absl::StatusOr<v1::GraphInfo> UploadGraph(const std::string& name, const v1::Graph& graph,
                                            const UploadOptions& options = {});
  absl::StatusOr<v1::GraphInfo> UploadFiles(const std::string& name,
                                            const std::vector<std::filesystem::path>& files,
                                            const UploadOptions& options = {});
  absl::StatusOr<v1::EditGraphResponse> Edit(const std::string& name, std::vector<v1::Edit> changes,
                                             const EditOptions& options = {});
  absl::StatusOr<v1::GraphInfo> Fork(const std::string& name, const std::string& instance,
                                     const ForkOptions& options = {});
  absl::Status DeleteGraph(const std::string& name, std::optional<uint64_t> expected_version = {});
  absl::Status PutPortal(v1::Portal portal);
  absl::Status RemovePortal(const std::string& name);

  // Blocks until it has all that the server had when this was called.
  absl::Status CatchUp();
  // OK, or why its replies are stale.
  absl::Status CheckConnected() const;

  // For the C interface.
  library::MirrorParts& parts() { return *parts_; }

 private:
  std::unique_ptr<library::MirrorParts> parts_;
};

}  // namespace waypost
