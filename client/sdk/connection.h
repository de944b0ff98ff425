#pragma once

#include <grpcpp/channel.h>

#include <memory>
#include <optional>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "client/sdk/credentials.h"
#include "client/sdk/written_versions.h"
#include "waypost/options.h"
#include "waypost/v1/graph_service.grpc.pb.h"
#include "waypost/v1/path_service.grpc.pb.h"
#include "waypost/v1/plan_service.grpc.pb.h"

namespace waypost::sdk {

absl::Status FromGrpc(const grpc::Status& status);
// Whether the server turned a call down, as against going away or losing the connection.
bool IsRefusal(const absl::Status& end);
// Sets the header by which a balancer sends the calls for one graph to one replica.
void NameGraph(const std::string& graph, grpc::ClientContext& context);

// A gRPC channel that shares its socket with no other, and the rules for calls on it. Thread-safe.
class Connection {
 public:
  // Makes one call with the context given.
  using Call = absl::FunctionRef<grpc::Status(grpc::ClientContext&)>;

  explicit Connection(ClientOptions options);

  // Returns once the channel is ready, or with UNAVAILABLE once it is plain that it will not be.
  absl::Status Connect();
  // As Connect, but makes a harmless call, to find out whether the connection has died while idle.
  absl::Status Probe();
  // Connects and runs a call that is safe to repeat, and repeats it for ClientOptions::retry_time
  // while something answers but fails it. Only the first attempt names `graph` to the balancer, so
  // that the others reach other replicas.
  absl::Status Read(std::optional<Timeout> timeout, Call call, const std::string& graph = "");
  // The same for a write that the server applies only once however often it comes.
  absl::Status WriteWithKey(std::optional<Timeout> timeout, Call call,
                            const std::string& graph = "");
  // Connects and runs a call that must not be repeated.
  absl::Status Write(std::optional<Timeout> timeout, Call call, const std::string& graph = "");
  // One attempt to learn the server's limits, which costs the server next to nothing.
  grpc::Status DescribeBriefly(grpc::ClientContext& context, v1::ServerInfo& info);

  WrittenVersions& written() { return written_; }
  const ClientOptions& options() const { return options_; }
  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }
  v1::GraphService::Stub& graphs() { return graphs_; }
  v1::PathService::Stub& paths() { return paths_; }
  v1::PlanService::Stub& plans() { return plans_; }

 private:
  // gRPC takes its deadlines on this clock.
  using Deadline = std::chrono::system_clock::time_point;

  Deadline DeadlineFor(std::optional<Timeout> timeout) const;
  absl::Status ConnectBy(Deadline deadline);
  // Gives READY once the channel is, and TRANSIENT_FAILURE if the failure stands.
  grpc_connectivity_state RecheckFailure(Deadline give_up);
  absl::Status ProbeBy(Deadline deadline);
  absl::Status Attempt(Deadline deadline, Call call, const std::string& graph);
  absl::Status Repeat(Deadline deadline, Timeout longest_pause, Call call,
                      const std::string& graph);

  const ClientOptions options_;
  const LoadedCredentials credentials_;
  const std::shared_ptr<grpc::Channel> channel_;
  v1::GraphService::Stub graphs_;
  v1::PathService::Stub paths_;
  v1::PlanService::Stub plans_;
  WrittenVersions written_;
};

}  // namespace waypost::sdk
