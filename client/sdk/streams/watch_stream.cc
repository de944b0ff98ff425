#include "client/sdk/streams/watch_stream.h"

#include <map>
#include <string>
#include <thread>
#include <utility>

#include "client/sdk/clock.h"
#include "client/sdk/sendable.h"
#include "client/sdk/streams/reconnector.h"
#include "common/mutex.h"
#include "common/status_macros.h"

namespace waypost::sdk {
namespace {

// With this many events uncollected, reading stops. The server then keeps the latest of each graph
// or cuts the stream off, and either way the watch catches up later.
constexpr size_t kMostUncollected = 4096;

class WatchStream final : public GraphWatch {
 public:
  WatchStream(std::shared_ptr<Connection> connection, v1::WatchGraphsRequest request)
      : connection_(std::move(connection)),
        request_(std::move(request)),
        reconnector_(connection_->options().max_backoff),
        reader_([this] { KeepConnected(); }) {}

  ~WatchStream() override {
    {
      const MutexLock lock(mutex_);
      stopping_ = true;
    }
    reconnector_.Stop();
    changed_.NotifyAll();
    reader_.join();
  }

  absl::Status AwaitStart() {
    MutexLock lock(mutex_);
    const bool heard = changed_.WaitFor(
        mutex_, Bounded(connection_->options().timeout),
        [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return started_ || !refusal_.ok(); });
    return heard ? refusal_ : absl::DeadlineExceededError("the server did not start the watch");
  }

  absl::StatusOr<std::vector<v1::GraphEvent>> WaitAndCollect(Timeout limit) override {
    MutexLock lock(mutex_);
    changed_.WaitFor(mutex_, Bounded(limit), [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
      return !events_.empty() || !refusal_.ok();
    });
    if (events_.empty() && !refusal_.ok()) return refusal_;
    std::vector<v1::GraphEvent> events;
    events.reserve(events_.size());
    for (auto& [name, event] : events_) events.push_back(std::move(event));
    if (events_.size() >= kMostUncollected) changed_.NotifyAll();
    events_.clear();
    return events;
  }

  bool connected() const override {
    const MutexLock lock(mutex_);
    return streaming_;
  }

 private:
  void KeepConnected() {
    do {
      const absl::Status end =
          reconnector_.CallWhenReady([this](grpc::ClientContext& call) { return RunStream(call); });
      const MutexLock lock(mutex_);
      streaming_ = false;
      // A server that is full, or that cut off a slow reader, may well take the watch again.
      if (IsRefusal(end) && !(started_ && absl::IsResourceExhausted(end))) {
        refusal_ = end;
        changed_.NotifyAll();
        return;
      }
    } while (reconnector_.Pause());
  }

  grpc::Status RunStream(grpc::ClientContext& call) {
    const auto stream = connection_->graphs().WatchGraphs(&call, request_);
    for (v1::WatchGraphsResponse news; ReadWhole(*stream, news);) {
      reconnector_.ResetBackoff();
      MutexLock lock(mutex_);
      // The first message overwrites this for each graph that is still there.
      if (!streaming_) PresumeAllDeleted();
      started_ = streaming_ = true;
      for (const v1::GraphEvent& event : news.events()) Record(event);
      changed_.NotifyAll();
      changed_.Wait(mutex_, [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
        return stopping_ || events_.size() < kMostUncollected;
      });
    }
    return stream->Finish();
  }

  // Joins the messages that list the graphs present. Part of the list would show the rest deleted.
  static bool ReadWhole(grpc::ClientReader<v1::WatchGraphsResponse>& stream,
                        v1::WatchGraphsResponse& news) {
    if (!stream.Read(&news)) return false;
    for (v1::WatchGraphsResponse next; news.more_present();) {
      if (!stream.Read(&next)) return false;
      news.MergeFrom(next);
      news.set_more_present(next.more_present());
    }
    return true;
  }

  void PresumeAllDeleted() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    v1::GraphEvent event;
    event.set_change(v1::GRAPH_CHANGE_DELETED);
    for (const auto& [name, version] : std::exchange(versions_, {})) {
      event.set_name(name);
      event.set_version(version);
      events_[name] = event;
    }
  }

  void Record(const v1::GraphEvent& event) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    if (event.change() == v1::GRAPH_CHANGE_DELETED || event.change() == v1::GRAPH_CHANGE_EXPIRED) {
      versions_.erase(event.name());
    } else {
      versions_[event.name()] = event.version();
    }
    events_[event.name()] = event;
  }

  const std::shared_ptr<Connection> connection_;
  const v1::WatchGraphsRequest request_;
  Reconnector reconnector_;

  mutable Mutex mutex_;
  CondVar changed_;
  std::map<std::string, uint64_t> versions_
      ABSL_GUARDED_BY(mutex_);  // Of the graphs that there are.
  std::map<std::string, v1::GraphEvent> events_ ABSL_GUARDED_BY(mutex_);
  absl::Status refusal_ ABSL_GUARDED_BY(mutex_);
  bool started_ ABSL_GUARDED_BY(mutex_) = false;
  bool streaming_ ABSL_GUARDED_BY(mutex_) = false;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;

  std::thread reader_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<GraphWatch>> OpenWatchStream(std::shared_ptr<Connection> connection,
                                                            v1::WatchGraphsRequest request) {
  RETURN_IF_ERROR(CheckSendable(request));
  RETURN_IF_ERROR(connection->Probe());
  auto watch = std::make_unique<WatchStream>(std::move(connection), std::move(request));
  RETURN_IF_ERROR(watch->AwaitStart());
  return watch;
}

}  // namespace waypost::sdk
