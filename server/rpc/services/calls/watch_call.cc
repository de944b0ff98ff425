#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "grpcpp/support/async_stream.h"
#include "server/api/report_proto.h"
#include "server/rpc/services/calls/push_call.h"
#include "server/rpc/services/calls/watch_backlog.h"
#include "server/rpc/transport/wire.h"

namespace waypost {
namespace {

// An IO thread encodes this many in less time than it may search for one request.
constexpr size_t kEventsPerMessage = 2048;

// A call of WatchGraphs.
class WatchCall : public PushCall<WatchCall> {
 public:
  static constexpr std::string_view kMethod = "WatchGraphs";

  using PushCall::PushCall;

  void Request(void* tag) {
    io().graphs.RequestWatchGraphs(context(), &request_, &stream_, &io().queue, &io().queue, tag);
  }

  void Open() {
    v1::WatchGraphsRequest request;
    const absl::Status parsed = ParseRequest(request_, io().options.paths, request);
    if (!parsed.ok()) return Fail(parsed);
    const absl::StatusOr<std::string> prefix = PrefixToWatch(request);
    if (!prefix.ok()) return Fail(prefix.status());
    opened_ = true;
    io().subscriber.Post([self = shared_from_this(), prefix = *prefix, exact = request.exact()] {
      if (!self->closed_) self->Subscribe(prefix, exact);
    });
  }

  void Close() {
    closed_ = true;
    if (!opened_) return;
    io().subscriber.Post([self = shared_from_this()] { self->subscription_.reset(); });
  }

  std::optional<grpc::ByteBuffer> Next() {
    if (!subscribed_) return std::nullopt;
    if (!std::exchange(begun_, true) || backlog_.has_present()) {
      return Encode(backlog_.TakePresent(kEventsPerMessage));
    }
    const absl::StatusOr<std::vector<GraphEvent>> changes = backlog_.TakeChanges(kEventsPerMessage);
    if (!changes.ok()) Fail(changes.status());
    if (!changes.ok() || changes->empty()) return std::nullopt;
    return Encode(*changes);
  }

  auto& stream() { return stream_; }

 private:
  void Subscribe(const std::string& prefix, bool exact) {
    subscription_ =
        io().engine.Watch(prefix, [this, exact, length = prefix.size()](const GraphEvent& event) {
          if (exact && event.name.size() != length) return;
          backlog_.Add(event);
          Wake();
        });
    subscribed_ = true;
    Wake();
  }

  absl::StatusOr<std::string> PrefixToWatch(const v1::WatchGraphsRequest& request) const {
    if (request.exact()) RETURN_IF_ERROR(guarded().grant().CheckGraph(request.prefix()));
    return guarded().grant().Narrow(request.prefix());
  }

  grpc::ByteBuffer Encode(const std::vector<GraphEvent>& events) {
    const ScratchMessage<v1::WatchGraphsResponse> message;
    for (const GraphEvent& event : events) ToProto(event, message->add_events());
    message->set_more_present(backlog_.has_present());
    return ToBuffer(*message);
  }

  grpc::ServerAsyncWriter<grpc::ByteBuffer> stream_{context()};
  grpc::ByteBuffer request_;
  bool opened_ = false;
  bool begun_ = false;
  WatchBacklog backlog_{io().options.max_watch_backlog};
  std::atomic<bool> subscribed_ = false;
  std::atomic<bool> closed_ = false;
  std::shared_ptr<void> subscription_;  // Only the subscriber touches it.
};

}  // namespace

void AwaitWatchGraphs(const QueueContext& io) { WatchCall::Await(io); }

}  // namespace waypost
