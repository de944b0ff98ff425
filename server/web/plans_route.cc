// A browser cannot hold a stream that goes both ways. So the server holds a call of StreamPlans for
// it, and each request sends that call commands and takes its updates.

#include <openssl/rand.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <map>
#include <memory>
#include <string>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "common/mutex.h"
#include "common/status_macros.h"
#include "server/base/task_queue.h"
#include "server/web/api_routes.h"
#include "server/web/json_body.h"
#include "waypost/v1/plan_service.pb.h"

namespace waypost {
namespace {

constexpr size_t kMostHeldStreams = 1024;
constexpr int kMostStreamsPerToken = 64;
constexpr std::chrono::seconds kIdleLife{60};
constexpr uint32_t kUsualWaitMillis = 1000;
constexpr uint32_t kLongestWaitMillis = 5000;
// After the first message of updates, a request takes only those that follow at once.
constexpr std::chrono::milliseconds kWaitForMore{2};
constexpr int kMostMessagesTaken = 16;

struct HeldStream {
  std::string client;  // The name of its token.
  std::shared_ptr<LocalCall> call;
  // A request is waiting on it.
  std::atomic<bool> in_use = false;
  Clock::time_point last_used;  // Used with the mutex of HeldStreams held.
};

// Thread-safe.
class HeldStreams {
 public:
  explicit HeldStreams(const Gateway& gateway) : gateway_(gateway) {
    sweeper_.Repeat(kIdleLife / 12, [this] { DropIdle(); });
  }

  // Opens one, and names it in `id`, if that is empty.
  absl::StatusOr<std::shared_ptr<HeldStream>> Find(std::string& id, const WebRequest& request) {
    const MutexLock lock(mutex_);
    if (id.empty()) RETURN_IF_ERROR(Open(id, request));
    const auto found = streams_.find(id);
    if (found == streams_.end() || found->second->client != request.grant->rights().client) {
      return absl::NotFoundError(absl::StrCat("there is no such stream; one ends after ",
                                              kIdleLife.count(), " seconds without a request"));
    }
    found->second->last_used = std::chrono::steady_clock::now();
    return found->second;
  }

  void Drop(const std::string& id) {
    const MutexLock lock(mutex_);
    streams_.erase(id);
  }

  void DropIdle() {
    const auto oldest = std::chrono::steady_clock::now() - kIdleLife;
    const MutexLock lock(mutex_);
    std::erase_if(streams_, [&](const auto& entry) { return entry.second->last_used < oldest; });
  }

 private:
  absl::Status Open(std::string& id, const WebRequest& request)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    const std::string& client = request.grant->rights().client;
    const auto own = std::ranges::count_if(
        streams_, [&](const auto& entry) { return entry.second->client == client; });
    if (streams_.size() >= kMostHeldStreams || own >= kMostStreamsPerToken) {
      return absl::ResourceExhaustedError(
          absl::StrCat("the HTTP port holds at most ", kMostHeldStreams, " streams of plans, and ",
                       kMostStreamsPerToken, " for one token; use gRPC for more"));
    }
    std::array<char, 16> secret{};
    if (RAND_bytes(reinterpret_cast<unsigned char*>(secret.data()), secret.size()) != 1) {
      return absl::InternalError("the server has no random numbers");
    }
    const auto stream = std::make_shared<HeldStream>();
    stream->client = client;
    ASSIGN_OR_RETURN(stream->call,
                     gateway_.Call(MethodNamed("PlanService.StreamPlans"), request.authorization));
    id = absl::BytesToHexString({secret.data(), secret.size()});
    streams_.emplace(id, stream);
    return absl::OkStatus();
  }

  const Gateway& gateway_;
  Mutex mutex_;
  std::map<std::string, std::shared_ptr<HeldStream>> streams_ ABSL_GUARDED_BY(mutex_);
  TaskQueue sweeper_{"waypost-streams"};
};

absl::StatusOr<std::chrono::milliseconds> PatienceOf(const WebRequest& request, bool closing) {
  uint32_t millis = closing ? 0 : kUsualWaitMillis;
  if (request.parameters.contains("wait_millis") &&
      (!absl::SimpleAtoi(request.Parameter("wait_millis"), &millis) ||
       millis > kLongestWaitMillis)) {
    return absl::InvalidArgumentError(
        absl::StrCat("wait_millis is not a whole number from 0 to ", kLongestWaitMillis));
  }
  return std::max(std::chrono::milliseconds(millis), kWaitForMore);
}

WebReply ReplyOf(const std::string& id, const std::string& updates) {
  return {absl::StrCat(R"({"stream":")", id, R"(","updates":[)", updates, "]}\n"), kJsonType};
}

absl::StatusOr<WebReply> Exchange(HeldStreams& streams, const WebRequest& request) {
  const bool closing = request.Parameter("close") == "1";
  ASSIGN_OR_RETURN(std::chrono::milliseconds patience, PatienceOf(request, closing));
  v1::PlanRequest commands;
  RETURN_IF_ERROR(ReadJsonBody(request, commands));
  std::string id = request.Parameter("stream");
  ASSIGN_OR_RETURN(const std::shared_ptr<HeldStream> stream, streams.Find(id, request));
  if (closing) streams.Drop(id);

  if (stream->in_use.exchange(true)) {
    return closing ? ReplyOf(id, "")
                   : absl::StatusOr<WebReply>(
                         absl::AbortedError("another request is waiting on this stream"));
  }
  const absl::Cleanup release = [&stream] { stream->in_use = false; };
  if (commands.commands_size() > 0) stream->call->Write(commands);
  std::string updates;
  v1::PlanReply reply;
  for (int taken = 0; taken < kMostMessagesTaken; ++taken, patience = kWaitForMore) {
    const LocalCall::Heard heard = stream->call->Read(reply, patience, request.caller_gone);
    if (heard == LocalCall::Heard::kEnd && updates.empty()) {
      streams.Drop(id);
      RETURN_IF_ERROR(stream->call->status());
    }
    if (heard != LocalCall::Heard::kMessage) break;
    for (const v1::PlanUpdate& update : reply.updates()) {
      absl::StrAppend(&updates, updates.empty() ? "" : ",", ToJson(update));
    }
  }
  return ReplyOf(id, updates);
}

}  // namespace

WebRoute PlansRoute(const Gateway& gateway, const RpcOptions& options) {
  const auto streams = std::make_shared<HeldStreams>(gateway);

  return {"POST", std::string(kApiPath) + "plans", Need::kRead,
          [streams](const WebRequest& request) { return Exchange(*streams, request); },
          options.paths.max_query_bytes};
}

}  // namespace waypost
