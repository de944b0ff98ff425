#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "waypost/answer.h"
#include "waypost/edits.h"
#include "waypost/graph_watch.h"
#include "waypost/options.h"
#include "waypost/plans.h"
#include "waypost/query.h"
#include "waypost/spatial.h"
#include "waypost/v1/graph_service.pb.h"
#include "waypost/v1/path_service.pb.h"

namespace waypost {

namespace sdk {
class Connection;
class PathStream;
}  // namespace sdk

// One connection to a Waypost server, made on first use and made again whenever it is lost.
// Thread-safe. No code of the caller's ever runs on a thread of the client's.
//
//   waypost::Client client;
//   auto ticket = client.Submit(waypost::MakeQuery("harbor", At(3, 4), At(60, 20)));
//   ...
//   for (waypost::Answer& answer : client.Collect()) { ... }  // Once a tick.
//
// A query sees every write that this client has made, whichever replica answers it.
//
// Errors carry the server's code and message. A `timeout` left out is ClientOptions::timeout.
class Client {
 public:
  explicit Client(const ClientOptions& options = {});
  // Drops the queries that are outstanding, without waiting for the server.
  ~Client();
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;

  // ---- For a game loop: these never wait for the network. ----

  // Queues a query, to be sent in a batch, and sent again if the connection breaks. Unless it is
  // cancelled it gets exactly one Answer, at the latest from the first Collect after its timeout.
  // Fails with RESOURCE_EXHAUSTED while ClientOptions::max_outstanding queries are uncollected.
  absl::StatusOr<Ticket> Submit(v1::PathQuery query, std::optional<Timeout> timeout = {});
  // The same, in the same batches; waypost/spatial.h makes these. See Answer::spatial_reply.
  absl::StatusOr<Ticket> Submit(v1::SpatialQuery query, std::optional<Timeout> timeout = {});
  // Takes the answers that are ready, in no set order.
  std::vector<Answer> Collect();
  // Ensures that a ticket gets no Answer. False if it was already collected or cancelled.
  bool Cancel(Ticket ticket);
  // Queries submitted and neither collected nor cancelled.
  size_t outstanding() const;
  // A new set of agents, on a stream of its own. It may outlive the client.
  std::unique_ptr<Plans> OpenPlans();

  // ---- Blocking queries. Blocking calls fail with UNAVAILABLE when no server is there. ----

  // As Collect, but first waits until an answer is ready, none is outstanding, or `limit` passes.
  std::vector<Answer> WaitAndCollect(Timeout limit = kNoTimeout);

  absl::StatusOr<v1::PathReply> FindPath(const v1::PathQuery& query,
                                         std::optional<Timeout> timeout = {});
  absl::StatusOr<v1::SpatialReply> QuerySpace(const v1::SpatialQuery& query,
                                              std::optional<Timeout> timeout = {});
  // Paths and spatial queries together. A bad one fails alone; see ToReply.
  absl::StatusOr<v1::PathBatchReply> FindPaths(const v1::PathBatch& batch,
                                               std::optional<Timeout> timeout = {});
  // The whole tree, in one message.
  absl::StatusOr<v1::CostTreeReply> GetCostTree(const v1::CostTreeQuery& query,
                                                std::optional<Timeout> timeout = {});
  absl::StatusOr<v1::CostTableReply> GetCostTable(const v1::CostTableQuery& query,
                                                  std::optional<Timeout> timeout = {});
  // One step of a crowd; waypost/crowd.h keeps the agents between steps.
  absl::StatusOr<v1::SteerReply> Steer(const v1::SteerQuery& query,
                                       std::optional<Timeout> timeout = {});
  // The cheapest legs over several graphs, through portals.
  absl::StatusOr<v1::RouteReply> FindRoute(const v1::RouteQuery& query,
                                           std::optional<Timeout> timeout = {});
  // The whole field, in one message.
  absl::StatusOr<v1::FlowFieldReply> GetFlowField(const v1::FlowFieldQuery& query,
                                                  std::optional<Timeout> timeout = {});
  // Every run, in one message.
  absl::StatusOr<v1::ComponentsReply> GetComponents(const v1::ComponentsQuery& query,
                                                    std::optional<Timeout> timeout = {});

  // ---- Blocking calls that manage graphs. ----

  // Creates or replaces a graph of any size.
  absl::StatusOr<v1::GraphInfo> UploadGraph(const std::string& name, const v1::Graph& graph,
                                            const UploadOptions& options = {});
  // The same from files, such as one .map or a pair of CSV tables, which the server parses.
  absl::StatusOr<v1::GraphInfo> UploadFiles(const std::string& name,
                                            const std::vector<std::filesystem::path>& files,
                                            const UploadOptions& options = {});
  // Applies edits, all or none, as one new version; waypost/edits.h makes them. If the connection
  // breaks the call is repeated, and its idempotency key keeps it from being applied twice.
  absl::StatusOr<v1::EditGraphResponse> Edit(const std::string& name, std::vector<v1::Edit> changes,
                                             const EditOptions& options = {});
  // Makes an instance: a graph that starts as `name` is now, and then changes apart from it.
  absl::StatusOr<v1::GraphInfo> Fork(const std::string& name, const std::string& instance,
                                     const ForkOptions& options = {});
  // Moves an instance of a navmesh onto the version that its parent has now. It keeps its edits.
  absl::StatusOr<v1::GraphInfo> Rebase(const std::string& instance,
                                       std::optional<uint64_t> expected_version = {});
  // The watch hears of every change made after this returns. It may outlive the client.
  absl::StatusOr<std::unique_ptr<GraphWatch>> Watch(const WatchOptions& options = {});
  // The whole graph, as one part.
  absl::StatusOr<v1::DownloadGraphResponse> DownloadGraph(const std::string& name,
                                                          const DownloadOptions& options = {});
  // Every graph whose name starts with `prefix`, in order of name.
  absl::StatusOr<std::vector<v1::GraphInfo>> ListGraphs(const std::string& prefix = "");
  absl::StatusOr<v1::GraphInfo> DescribeGraph(const std::string& name);
  absl::Status DeleteGraph(const std::string& name, std::optional<uint64_t> expected_version = {});
  // Adds a portal, or replaces the one of its name.
  absl::Status PutPortal(v1::Portal portal);
  absl::Status RemovePortal(const std::string& name);
  // Those with an end in `graph`, or all, in one message.
  absl::StatusOr<v1::ListPortalsResponse> ListPortals(const std::string& graph = "");
  // Returns once the index is built, or found to be over the server's budget.
  absl::StatusOr<v1::IndexInfo> BuildIndex(const v1::BuildIndexRequest& request,
                                           Timeout timeout = kNoTimeout);
  // Saves every graph and instance as they are at one moment. The file is replaced only by a whole
  // backup. The reply counts the graphs, and names any that were left out as damaged.
  absl::StatusOr<v1::BackUpGraphsResponse> BackUp(const std::filesystem::path& file,
                                                  const DownloadOptions& options = {});
  // Adds all the graphs of a backup, or none.
  absl::StatusOr<v1::RestoreGraphsResponse> Restore(const std::filesystem::path& file,
                                                    const RestoreOptions& options = {});
  absl::StatusOr<v1::ServerInfo> DescribeServer();
  // Succeeds if the server is ready for calls. It needs no token.
  absl::Status CheckHealth(std::optional<Timeout> timeout = {});

 private:
  std::shared_ptr<sdk::Connection> connection_;
  std::unique_ptr<sdk::PathStream> stream_;
};

}  // namespace waypost
