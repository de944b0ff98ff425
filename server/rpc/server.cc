#include "server/rpc/server.h"

#include <pthread.h>

#include <algorithm>
#include <chrono>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "grpcpp/ext/proto_server_reflection_plugin.h"
#include "grpcpp/grpcpp.h"
#include "server/base/memory_limit.h"
#include "server/rpc/services/calls/queued_call.h"
#include "server/rpc/services/graph_service.h"
#include "server/rpc/services/health_service.h"
#include "server/rpc/transport/listen_address.h"
#include "server/rpc/transport/queue_probe.h"
#include "server/rpc/transport/transport_security.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

// Calls of each method that a queue is ready for. More than that wait inside gRPC.
constexpr int kReadyCalls = 32;

// After the last call, how long its reply has to leave before connections are cut.
constexpr std::chrono::milliseconds kFlushTime{500};

constexpr std::chrono::milliseconds kHealthInterval{250};

void ConfigureTransport(const RpcOptions& options, grpc::ServerBuilder& builder) {
  // With SO_REUSEPORT a second server would silently take half of the connections.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Clients may ping every 10 s; half of that allows for jitter.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5'000);
  // Our own pings free the streams and uploads of clients that vanished.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 120'000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.SetMaxReceiveMessageSize(static_cast<int>(options.max_message_bytes));
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS,
                             static_cast<int>(options.max_connection_calls));
  // A client looks up the replicas again only when it connects again. Its calls under way go on.
  if (options.max_connection_age_seconds > 0) {
    builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_AGE_MS,
                               static_cast<int>(1000 * options.max_connection_age_seconds));
  }
  grpc::ResourceQuota quota("waypost");
  // One more thread waits for the next call, if only to refuse it.
  quota.SetMaxThreads(static_cast<int>(options.call_threads) + 1);
  // gRPC takes in all of a message before it checks its size. Past this it cancels calls instead.
  if (MemoryLimit() != 0) quota.Resize(std::max(MemoryLimit() / 4, 2 * options.max_message_bytes));
  builder.SetResourceQuota(quota);
}

bool IsReady(const Readiness& readiness) {
  return std::ranges::all_of(readiness.Run(), [](const auto& check) { return check.second.ok(); });
}

void RunQueue(const QueueContext& io) {
  pthread_setname_np(pthread_self(), "waypost-io");
  void* tag = nullptr;
  bool ok = false;
  while (io.queue.Next(&tag, &ok)) Operation::Complete(tag, ok);
}

}  // namespace

struct Server::Parts {
  Parts(Engine& engine, RpcOptions rpc_options, const AccessControl& access, Monitor& monitor)
      : options(std::move(rpc_options)),
        guard(options, engine.options().max_client_percent, access, monitor),
        answerer(engine, options),
        graphs(engine, guard, options),
        paths(engine, guard),
        plans(engine, guard) {}

  RpcOptions options;
  Guard guard;
  PathAnswerer answerer;
  GraphService graphs;
  PathService paths;
  PlanService plans;
  HealthService health;
  TaskQueue subscriber{"waypost-watch"};
  TaskQueue uploaders{"waypost-upload", options.max_uploads};
  TaskQueue prober{"waypost-health"};
  std::vector<std::unique_ptr<grpc::ServerCompletionQueue>> queues;
  std::vector<std::shared_ptr<grpc::ServerCredentials>> credentials;
  std::unique_ptr<grpc::Server> server;
  std::vector<QueueContext> io_contexts;
  std::vector<std::jthread> threads;
  std::string address;
};

absl::StatusOr<Server*> Server::Start(Engine& engine, const RpcOptions& options,
                                      const AccessControl& access, Monitor& monitor) {
  ASSIGN_OR_RETURN(const ListenAddress listen, ParseListenAddress(options.listen));
  ASSIGN_OR_RETURN(const std::vector<Endpoint> endpoints,
                   FindFreeEndpoints(listen, "--listen", access));

  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  auto parts = std::make_unique<Parts>(engine, options, access, monitor);
  grpc::ServerBuilder builder;
  ConfigureTransport(options, builder);
  if (access.takes_tokens()) GuardStandardServices(parts->guard, builder);
  int port = 0;
  for (const Endpoint& endpoint : endpoints) {
    builder.AddListeningPort(endpoint.address,
                             parts->credentials.emplace_back(CredentialsOf(access)), &port);
  }
  builder.RegisterService(&parts->graphs)
      .RegisterService(&parts->paths)
      .RegisterService(&parts->plans)
      .RegisterService(&parts->health);
  // Each queue's thread polls every socket, so one that is mostly idle would only hand off.
  for (uint32_t i = 0; i < options.io_threads; ++i) {
    parts->queues.push_back(builder.AddCompletionQueue());
    parts->io_contexts.push_back({parts->options, engine, parts->graphs, parts->paths, parts->plans,
                                  parts->answerer, parts->guard, parts->subscriber,
                                  parts->uploaders, *parts->queues.back()});
  }
  parts->server = builder.BuildAndStart();
  if (parts->server == nullptr) {
    // The monitor refers to the guard, and a scrape may come before the process exits.
    std::ignore = parts.release();
    return absl::UnavailableError(absl::StrCat("cannot listen on ", options.listen));
  }
  parts->address = absl::StrCat(listen.host, ":", port);

  monitor.readiness.AddCheck("serving", [&gate = parts->guard.gate(), &monitor] {
    RETURN_IF_ERROR(gate.CheckOpen());
    return monitor.liveness.Check();
  });
  monitor.liveness.Watch("every search worker", [&engine] { return engine.pool_stall(); });
  parts->health.SetReady(IsReady(monitor.readiness));
  for (const QueueContext& io : parts->io_contexts) {
    for (int i = 0; i < kReadyCalls; ++i) {
      AwaitFindPath(io);
      AwaitFindPaths(io);
      AwaitQuerySpace(io);
      AwaitStreamPaths(io);
    }
    parts->health.AwaitCheck(io.queue);
    parts->health.AwaitWatch(io.queue);
    AwaitStreamPlans(io);
    AwaitUploadGraph(io);
    AwaitUploadGraphWithProgress(io);
    AwaitWatchGraphs(io);
    parts->threads.emplace_back([&io] { RunQueue(io); });
    const auto probe = std::make_shared<QueueProbe>(io.queue);
    monitor.liveness.Watch(absl::StrCat("IO thread ", parts->threads.size()),
                           [probe] { return probe->Stall(); });
    parts->prober.Repeat(kHealthInterval, [probe] { probe->Send(); });
  }
  parts->prober.Repeat(kHealthInterval, [&monitor, &health = parts->health] {
    health.SetReady(IsReady(monitor.readiness));
  });
  return new Server(std::move(parts));
}

Server::Server(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

const std::string& Server::address() const { return parts_->address; }

std::shared_ptr<grpc::Channel> Server::LocalChannel() {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  return parts_->server->InProcessChannel(arguments);
}

void Server::RecheckStreams() { parts_->guard.gate().Alert(); }

void Server::Drain(Clock::time_point deadline) {
  parts_->health.Stop();
  parts_->guard.gate().Close();
  spdlog::info("draining: new calls are refused");
  if (const uint64_t left = parts_->guard.gate().WaitUntilEmpty(deadline); left > 0) {
    spdlog::warn("the time to drain is over; calls left: {}", left);
  }
  std::this_thread::sleep_for(kFlushTime);
}

}  // namespace waypost
