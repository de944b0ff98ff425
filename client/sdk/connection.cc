#include "client/sdk/connection.h"

#include <grpcpp/channel.h>

#include <algorithm>
#include <random>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/sdk/clock.h"
#include "common/status_macros.h"

namespace waypost::sdk {
namespace {

using std::chrono::milliseconds;
using std::chrono::system_clock;

// The server closes a connection that pings more often than every 10 seconds.
constexpr int kKeepaliveMillis = 20'000;
// gRPC goes on reporting an old failure while it tries again, so a new one cannot be awaited.
constexpr milliseconds kRetryPatience{250};
// With the store down, only one replica may have the version that a read needs. A balancer picks
// the replica for each attempt almost at random, so a read needs many.
constexpr milliseconds kLongestReadPause{20};
constexpr milliseconds kLongestWritePause{250};

// Callers that failed together would keep in step, and each could meet the same replicas again.
Timeout Jittered(Timeout pause) {
  thread_local std::minstd_rand random{std::random_device()()};
  return Timeout(std::uniform_int_distribution(pause.count() / 2, pause.count())(random));
}

grpc::ChannelArguments ArgumentsFor(const ClientOptions& options) {
  const auto max_backoff = std::chrono::ceil<milliseconds>(
      std::clamp<Timeout>(options.max_backoff, milliseconds(100), std::chrono::hours(1)));
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, static_cast<int>(max_backoff.count()));
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMillis);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kKeepaliveMillis);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  // The SDK knows which calls may be repeated, and gRPC's own retries copy every message.
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  // A web proxy named in the environment would otherwise be sent even loopback traffic.
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_DNS_MIN_TIME_BETWEEN_RESOLUTIONS_MS, 1000);
  for (const char* scheme : {"dns:/", "ipv4:", "ipv6:"}) {
    if (options.address.starts_with(scheme)) arguments.SetLoadBalancingPolicyName("round_robin");
  }
  return arguments;
}

// Gives the state in which a channel's attempt to connect ends, or the one it has at `give_up`.
grpc_connectivity_state AwaitAttempt(grpc::Channel& channel, grpc_connectivity_state state,
                                     system_clock::time_point give_up) {
  while (channel.WaitForStateChange(state, give_up)) {
    state = channel.GetState(/*try_to_connect=*/true);
    if (state == GRPC_CHANNEL_READY || state == GRPC_CHANNEL_TRANSIENT_FAILURE) break;
  }
  return state;
}

}  // namespace

absl::Status FromGrpc(const grpc::Status& status) {
  // gRPC itself gives this answer, and no message with it.
  if (status.error_code() == grpc::StatusCode::UNIMPLEMENTED && status.error_message().empty()) {
    return absl::UnimplementedError("the server lacks this call; it may be older than the client");
  }
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

bool IsRefusal(const absl::Status& end) {
  return !end.ok() && !absl::IsUnavailable(end) && !absl::IsCancelled(end) &&
         !absl::IsUnknown(end) && !absl::IsInternal(end);
}

void NameGraph(const std::string& graph, grpc::ClientContext& context) {
  // gRPC aborts on a header that it cannot send. The server refuses such a name anyway.
  constexpr size_t kLongest = 256;
  if (graph.empty() || graph.size() > kLongest) return;
  if (!std::ranges::all_of(graph, [](char c) { return c > ' ' && c <= '~'; })) return;
  context.AddMetadata("waypost-graph", graph);
}

Connection::Connection(ClientOptions options)
    : options_(std::move(options)),
      credentials_(options_),
      channel_(credentials_.OpenChannel(ArgumentsFor(options_))),
      graphs_(channel_),
      paths_(channel_),
      plans_(channel_) {}

absl::Status Connection::Connect() { return ConnectBy(Deadline::max()); }

absl::Status Connection::Probe() { return ProbeBy(DeadlineFor(std::nullopt)); }

absl::Status Connection::Read(std::optional<Timeout> timeout, Call call, const std::string& graph) {
  return Repeat(DeadlineFor(timeout), kLongestReadPause, call, graph);
}

absl::Status Connection::WriteWithKey(std::optional<Timeout> timeout, Call call,
                                      const std::string& graph) {
  return Repeat(DeadlineFor(timeout), kLongestWritePause, call, graph);
}

absl::Status Connection::Write(std::optional<Timeout> timeout, Call call,
                               const std::string& graph) {
  const Deadline deadline = DeadlineFor(timeout);
  RETURN_IF_ERROR(ProbeBy(deadline));
  RETURN_IF_ERROR(ConnectBy(deadline));
  return Attempt(deadline, call, graph);
}

Connection::Deadline Connection::DeadlineFor(std::optional<Timeout> timeout) const {
  const Timeout chosen = timeout.value_or(options_.timeout);
  return chosen == kNoTimeout ? Deadline::max() : system_clock::now() + Bounded(chosen);
}

absl::Status Connection::ConnectBy(Deadline deadline) {
  RETURN_IF_ERROR(credentials_.fault());
  grpc_connectivity_state state = channel_->GetState(/*try_to_connect=*/true);
  if (state == GRPC_CHANNEL_READY) return absl::OkStatus();

  const Deadline now = system_clock::now();
  const Deadline give_up = std::min<Deadline>(deadline, now + Bounded(options_.connect_timeout));
  if (state == GRPC_CHANNEL_TRANSIENT_FAILURE) {
    grpc::experimental::ChannelResetConnectionBackoff(channel_.get());
    state = AwaitAttempt(*channel_, state, std::min<Deadline>(give_up, now + kRetryPatience));
  } else {
    state = AwaitAttempt(*channel_, state, give_up);
  }
  if (state == GRPC_CHANNEL_TRANSIENT_FAILURE) state = RecheckFailure(give_up);
  if (state == GRPC_CHANNEL_READY) return absl::OkStatus();
  if (state != GRPC_CHANNEL_TRANSIENT_FAILURE && give_up == deadline) {
    return absl::DeadlineExceededError(
        absl::StrCat("the call timed out connecting to the server at ", options_.address));
  }
  return absl::UnavailableError(absl::StrCat(
      "no server answers at ", options_.address,
      options_.credentials.uses_tls() ? " with TLS, or one side refuses the other's certificate"
                                      : ""));
}

// One failure proves little. It may be an old one, and gRPC 1.51 reports false ones when threads
// connect together, because it reads errno too late. So a new channel tries too.
grpc_connectivity_state Connection::RecheckFailure(Deadline give_up) {
  constexpr milliseconds kGlance{50};
  if (system_clock::now() >= give_up) return GRPC_CHANNEL_TRANSIENT_FAILURE;
  const auto scout = credentials_.OpenChannel(ArgumentsFor(options_));
  while (channel_->GetState(/*try_to_connect=*/true) != GRPC_CHANNEL_READY) {
    const grpc_connectivity_state state = scout->GetState(/*try_to_connect=*/true);
    if (state == GRPC_CHANNEL_READY) {
      grpc::experimental::ChannelResetConnectionBackoff(channel_.get());
      return channel_->WaitForConnected(give_up) ? GRPC_CHANNEL_READY : GRPC_CHANNEL_CONNECTING;
    }
    const Deadline now = system_clock::now();
    if (state == GRPC_CHANNEL_TRANSIENT_FAILURE || now >= give_up) return state;
    scout->WaitForStateChange(state, std::min<Deadline>(give_up, now + kGlance));
  }
  return GRPC_CHANNEL_READY;
}

absl::Status Connection::ProbeBy(Deadline deadline) {
  const auto describe = [this](grpc::ClientContext& context) {
    v1::ServerInfo unused;
    return DescribeBriefly(context, unused);
  };
  return Repeat(deadline, kLongestWritePause, describe, "");
}

grpc::Status Connection::DescribeBriefly(grpc::ClientContext& context, v1::ServerInfo& info) {
  v1::DescribeServerRequest request;
  request.set_brief(true);
  return graphs_.DescribeServer(&context, request, &info);
}

absl::Status Connection::Attempt(Deadline deadline, Call call, const std::string& graph) {
  grpc::ClientContext context;
  context.set_deadline(deadline);
  NameGraph(graph, context);
  return FromGrpc(call(context));
}

absl::Status Connection::Repeat(Deadline deadline, Timeout longest_pause, Call call,
                                const std::string& graph) {
  // A balancer that loses a replica in mid-call may give codes other than UNAVAILABLE. So may a
  // fault that will never pass, so those get only a few attempts.
  constexpr int kOddFailures = 4;
  constexpr Timeout kFirstPause = milliseconds(10);

  RETURN_IF_ERROR(ConnectBy(deadline));
  absl::Status status = Attempt(deadline, call, graph);
  const Deadline give_up = std::min(deadline, DeadlineFor(options_.retry_time));
  int odd_failures = 0;
  // An idle channel learns only by use that the server has restarted, so one repeat is at once.
  for (Timeout pause{0}; !status.ok() && !IsRefusal(status);
       pause = std::clamp(2 * pause, kFirstPause, longest_pause)) {
    if (!absl::IsUnavailable(status) && ++odd_failures == kOddFailures) break;
    if (pause.count() > 0 && system_clock::now() + pause >= give_up) break;
    std::this_thread::sleep_for(Jittered(pause));
    RETURN_IF_ERROR(ConnectBy(deadline));
    status = Attempt(deadline, call, "");
  }
  return status;
}

}  // namespace waypost::sdk
