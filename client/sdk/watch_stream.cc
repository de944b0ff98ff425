#include "client/sdk/watch_stream.h"

#include <condition_variable>
#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <utility>

#include "client/sdk/clock.h"
#include "client/sdk/redialer.h"
#include "client/sdk/sendable.h"
#include "client/sdk/status_macros.h"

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
        redialer_(connection_->options().max_backoff),
        reader_([this] { KeepConnected(); }) {}

  ~WatchStream() override {
    {
      const std::lock_guard lock(mutex_);
      stopping_ = true;
    }
    redialer_.Stop();
    changed_.notify_all();
    reader_.join();
  }

  absl::Status AwaitStart() {
    std::unique_lock lock(mutex_);
    const bool heard = changed_.wait_for(lock, Bounded(connection_->options().timeout),
                                         [this] { return started_ || !refusal_.ok(); });
    return heard ? refusal_ : absl::DeadlineExceededError("the server did not start the watch");
  }

  absl::StatusOr<std::vector<v1::GraphEvent>> WaitAndCollect(Timeout limit) override {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, Bounded(limit), [this] { return !events_.empty() || !refusal_.ok(); });
    if (events_.empty() && !refusal_.ok()) return refusal_;
    std::vector<v1::GraphEvent> events;
    events.reserve(events_.size());
    for (auto& [name, event] : events_) events.push_back(std::move(event));
    if (events_.size() >= kMostUncollected) changed_.notify_all();
    events_.clear();
    return events;
  }

  bool connected() const override {
    const std::lock_guard lock(mutex_);
    return streaming_;
  }

 private:
  void KeepConnected() {
    do {
      const absl::Status end =
          redialer_.CallWhenReady([this](grpc::ClientContext& call) { return RunStream(call); });
      const std::lock_guard lock(mutex_);
      streaming_ = false;
      // A server that is full, or that cut off a slow reader, may well take the watch again.
      if (IsRefusal(end) && !(started_ && absl::IsResourceExhausted(end))) {
        refusal_ = end;
        changed_.notify_all();
        return;
      }
    } while (redialer_.Pause());
  }

  grpc::Status RunStream(grpc::ClientContext& call) {
    const auto stream = connection_->graphs().WatchGraphs(&call, request_);
    for (v1::WatchGraphsResponse news; ReadWhole(*stream, news);) {
      redialer_.ResetBackoff();
      std::unique_lock lock(mutex_);
      // The first message overwrites this for each graph that is still there.
      if (!streaming_) PresumeAllDeleted();
      started_ = streaming_ = true;
      for (const v1::GraphEvent& event : news.events()) Record(event);
      changed_.notify_all();
      changed_.wait(lock, [this] { return stopping_ || events_.size() < kMostUncollected; });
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

  void PresumeAllDeleted() {
    v1::GraphEvent event;
    event.set_change(v1::GRAPH_CHANGE_DELETED);
    for (const auto& [name, version] : std::exchange(versions_, {})) {
      event.set_name(name);
      event.set_version(version);
      events_[name] = event;
    }
  }

  void Record(const v1::GraphEvent& event) {
    if (event.change() == v1::GRAPH_CHANGE_DELETED || event.change() == v1::GRAPH_CHANGE_EXPIRED) {
      versions_.erase(event.name());
    } else {
      versions_[event.name()] = event.version();
    }
    events_[event.name()] = event;
  }

  const std::shared_ptr<Connection> connection_;
  const v1::WatchGraphsRequest request_;
  Redialer redialer_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::map<std::string, uint64_t> versions_;  // Of the graphs that there are.
  std::map<std::string, v1::GraphEvent> events_;
  absl::Status refusal_;
  bool started_ = false;
  bool streaming_ = false;
  bool stopping_ = false;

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
