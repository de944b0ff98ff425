#include "library/follower.h"

#include <algorithm>
#include <chrono>
#include <limits>
#include <new>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/sdk/streams/watch_stream.h"
#include "common/status_macros.h"
#include "library/catching.h"
#include "server/api/copy_proto.h"
#include "server/api/portal_proto.h"
#include "server/catalog/catalog.h"
#include "server/catalog/portal_table.h"

namespace waypost::library {
namespace {

using std::chrono::milliseconds;

// A watch does not wake its reader when it is cut off.
constexpr milliseconds kWatchPoll{50};
constexpr milliseconds kRetryPause{5000};
constexpr milliseconds kHeartbeatPause{500};
constexpr milliseconds kHeartbeatTimeout{2000};

std::string_view StemOf(std::string_view pattern) {
  return pattern.ends_with('*') ? pattern.substr(0, pattern.size() - 1) : pattern;
}

std::string CommonPrefix(const std::vector<std::string>& patterns) {
  std::string prefix(StemOf(patterns.front()));
  for (const std::string& pattern : patterns) {
    prefix.erase(std::ranges::mismatch(prefix, pattern).in1, prefix.end());
  }
  return prefix;
}

std::set<std::string> NamesIn(const Engine& engine) {
  std::set<std::string> names;
  for (const GraphInfo& held : engine.List("", "", std::numeric_limits<size_t>::max()))
    names.insert(held.name);
  return names;
}

absl::Status CheckPatterns(const std::vector<std::string>& patterns) {
  if (patterns.empty())
    return absl::InvalidArgumentError("name the graphs to follow, or * for all");
  for (const std::string& pattern : patterns) {
    if (pattern != "*") RETURN_IF_ERROR(CheckGraphName(std::string(StemOf(pattern))));
  }
  return absl::OkStatus();
}

}  // namespace

Follower::Follower(Engine& engine, const ClientOptions& server, std::vector<std::string> patterns)
    : engine_(engine),
      connection_(std::make_shared<sdk::Connection>(server)),
      patterns_(std::move(patterns)) {}

Follower::~Follower() {
  {
    const MutexLock lock(mutex_);
    stopping_ = true;
    CancelCalls();
  }
  stopped_.NotifyAll();
  if (puller_.joinable()) puller_.join();
  if (heartbeat_.joinable()) heartbeat_.join();
}

absl::Status Follower::Start() {
  RETURN_IF_ERROR(CheckPatterns(patterns_));
  RETURN_IF_ERROR(OpenWatch());
  // The heartbeat ends a first pull from a server that hangs.
  heartbeat_ = std::thread([this] { KeepBeating(); });
  RETURN_IF_ERROR(PullChanges(Timeout::zero()));
  RETURN_IF_ERROR(PullPortals());
  for (const std::string& pattern : patterns_) {
    if (!pattern.ends_with('*')) RETURN_IF_ERROR(engine_.Current(pattern).status());
  }
  puller_ = std::thread([this] { KeepPulling(); });
  return absl::OkStatus();
}

bool Follower::Follows(const std::string& name) const {
  return std::ranges::any_of(patterns_, [&](const std::string& pattern) {
    return pattern.ends_with('*') ? name.starts_with(StemOf(pattern)) : name == pattern;
  });
}

absl::Status Follower::Call(Timeout timeout, const std::string& graph, sdk::Connection::Call call) {
  RETURN_IF_ERROR(connection_->Connect());
  grpc::ClientContext context;
  if (timeout != kNoTimeout) context.set_deadline(std::chrono::system_clock::now() + timeout);
  sdk::NameGraph(graph, context);
  MutexLock lock(mutex_);
  if (stopping_) return absl::CancelledError("the mirror is closing");
  calls_.insert(&context);
  lock.Unlock();
  const absl::Status status = Catching([&] { return sdk::FromGrpc(call(context)); });
  lock.Lock();
  calls_.erase(&context);
  return absl::IsCancelled(status) && !beating_.ok() ? beating_ : status;
}

void Follower::CancelCalls() {
  for (grpc::ClientContext* call : calls_) call->TryCancel();
}

absl::Status Follower::Pull(const std::string& name) try {
  const MutexLock pulling(graphs_mutex_);
  const v1::PullGraphRequest request = ToProto(engine_.copies().RequestFor(name));
  GraphCopy copy;
  const absl::Status status = Call(kNoTimeout, name, [&](grpc::ClientContext& context) {
    const auto reader = connection_->graphs().PullGraph(&context, request);
    for (v1::PullGraphResponse part; reader->Read(&part);) AddToCopy(part, copy);
    return reader->Finish();
  });
  if (absl::IsNotFound(status)) {
    engine_.Delete(name).IgnoreError();
  } else {
    RETURN_IF_ERROR(status);
    RETURN_IF_ERROR(engine_.copies().Receive(name, copy));
  }
  const MutexLock lock(mutex_);
  failed_.erase(name);
  if (copy.expires) {
    expiring_.insert(name);
  } else {
    expiring_.erase(name);
  }
  return absl::OkStatus();
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError(
      absl::StrCat("there is too little memory for \"", name, "\""));
}

absl::Status Follower::PullPortals() {
  const MutexLock pulling(portals_mutex_);
  v1::ListPortalsRequest request;
  if (doubts_portals_.exchange(false)) portals_version_.reset();
  if (portals_version_) request.set_known_version(*portals_version_);
  Portals portals;
  RETURN_IF_ERROR(Call(kHeartbeatTimeout, "", [&](grpc::ClientContext& context) {
    const auto reader = connection_->graphs().ListPortals(&context, request);
    for (v1::ListPortalsResponse part; reader->Read(&part);) {
      portals.version = part.portals_version();
      // One that cannot be read counts as damaged, as it does on the server.
      for (const v1::Portal& portal : part.portals())
        portals.by_name[portal.name()] = FromProto(portal).value_or(Portal());
    }
    return reader->Finish();
  }));
  if (std::exchange(portals_version_, portals.version) != portals.version)
    engine_.portals().Adopt(std::move(portals));
  return absl::OkStatus();
}

absl::Status Follower::PullAll() {
  std::set<std::string> names = NamesIn(engine_);
  v1::ListGraphsRequest request;
  request.set_prefix(CommonPrefix(patterns_));
  do {
    v1::ListGraphsResponse page;
    RETURN_IF_ERROR(connection_->Read(std::nullopt, [&](grpc::ClientContext& context) {
      return connection_->graphs().ListGraphs(&context, request, &page);
    }));
    for (const v1::GraphInfo& graph : page.graphs()) {
      if (Follows(graph.name())) names.insert(graph.name());
    }
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  for (const std::string& name : names) RETURN_IF_ERROR(Pull(name));
  doubts_portals_ = true;
  return PullPortals();
}

void Follower::PullLater(const std::string& name, const absl::Status& failure) {
  const MutexLock lock(mutex_);
  // A graph that the mirror cannot take would otherwise be sent again without a pause.
  if (failed_.empty())
    retry_at_ = Clock::now() + (absl::IsUnavailable(failure) ? kWatchPoll : kRetryPause);
  failed_.insert(name);
  pulling_ = failure;
  UpdateStale();
}

absl::Status Follower::OpenWatch() {
  v1::WatchGraphsRequest request;
  request.set_prefix(CommonPrefix(patterns_));
  request.set_exact(patterns_.size() == 1 && !patterns_.front().ends_with('*'));
  ASSIGN_OR_RETURN(watch_, sdk::OpenWatchStream(connection_, std::move(request)));
  // A new watch does not tell of those that have gone.
  const MutexLock lock(mutex_);
  changed_.merge(NamesIn(engine_));
  return absl::OkStatus();
}

absl::Status Follower::PullChanges(Timeout wait) {
  if (MutexLock lock(mutex_); doubts_watch_) {
    // Behind a balancer, the next heartbeat may reach another replica than the one that has hung.
    if (!beating_.ok()) return beating_;
    doubts_watch_ = false;
    lock.Unlock();
    watch_ = nullptr;
  }
  if (watch_ == nullptr) RETURN_IF_ERROR(OpenWatch());
  // It is read first, since a watch that is back has by then listed what it missed.
  const bool connected = watch_->connected();
  const absl::StatusOr<std::vector<v1::GraphEvent>> events = watch_->WaitAndCollect(wait);
  if (!events.ok()) {
    watch_ = nullptr;
    return events.status();
  }
  MutexLock lock(mutex_);
  for (const v1::GraphEvent& event : *events) {
    if (Follows(event.name())) changed_.insert(event.name());
    if (event.change() == v1::GRAPH_CHANGE_PRESENT) doubts_portals_ = true;
  }
  if (!connected || !watch_->connected()) {
    doubts_portals_ = true;
    return absl::UnavailableError(
        absl::StrCat("the server at ", connection_->options().address, " is lost"));
  }
  if (Clock::now() >= retry_at_) changed_.merge(std::exchange(failed_, {}));
  const std::set<std::string> names = std::exchange(changed_, {});
  lock.Unlock();
  absl::Status first_failure;
  for (const std::string& name : names) {
    // One damaged graph must not hold up the others, but a lost server would fail each slowly.
    const absl::Status pulled = absl::IsUnavailable(first_failure) ? first_failure : Pull(name);
    if (!pulled.ok()) PullLater(name, pulled);
    first_failure.Update(pulled);
  }
  return first_failure;
}

void Follower::KeepPulling() {
  absl::Status status;
  do {
    status = Catching([this] { return PullChanges(kWatchPoll); });
    const MutexLock lock(mutex_);
    if (!status.ok() || (failed_.empty() && !doubts_watch_)) pulling_ = status;
    UpdateStale();
  } while (Pause(status.ok() ? Timeout::zero() : kWatchPoll));
}

void Follower::KeepBeating() {
  while (Pause(kHeartbeatPause)) {
    absl::Status status = Catching([this] { return PullPortals(); });
    // A server with no thread to spare is still there.
    if (absl::IsResourceExhausted(status)) continue;
    const MutexLock lock(mutex_);
    if (absl::IsDeadlineExceeded(status)) {
      status = absl::UnavailableError(
          absl::StrCat("the server at ", connection_->options().address, " does not answer"));
      CancelCalls();
      doubts_watch_ = true;
    }
    beating_ = status;
    if (doubts_watch_ && pulling_.ok()) pulling_ = status;
    UpdateStale();
    Catching([this] {
      mutex_.AssumeHeld();
      ReportUse();
      return absl::OkStatus();
    }).IgnoreError();
  }
}

void Follower::ReportUse() {
  for (const std::string& name : expiring_) {
    const absl::StatusOr<std::shared_ptr<Snapshot>> held = engine_.Current(name);
    if (held.ok() && (*held)->history().TakeUse()) changed_.insert(name);
  }
}

void Follower::UpdateStale() { stale_ = !pulling_.ok() || !beating_.ok(); }

absl::Status Follower::state() const {
  const MutexLock lock(mutex_);
  return beating_.ok() ? pulling_ : beating_;
}

bool Follower::Pause(Timeout time) {
  const MutexLock lock(mutex_);
  return !stopped_.WaitFor(mutex_, time,
                           [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return stopping_; });
}

}  // namespace waypost::library
