#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "grpcpp/support/async_stream.h"
#include "server/rpc/news_call.h"
#include "server/rpc/report_proto.h"
#include "server/rpc/watch_backlog.h"
#include "server/rpc/wire.h"

namespace waypost {
namespace {

// With the longest names, about 600 KiB.
constexpr size_t kChangesPerMessage = 4096;

// A call of WatchGraphs.
class WatchCall : public NewsCall<WatchCall> {
 public:
  using NewsCall::NewsCall;

  void Request(void* tag) {
    lane().graphs.RequestWatchGraphs(context(), &request_, &stream_, &lane().queue, &lane().queue,
                                     tag);
  }

  void Open() {
    v1::WatchGraphsRequest request;
    const absl::Status parsed = ParseRequest(request_, lane().options.paths, request);
    if (!parsed.ok()) return Fail(parsed);
    const auto listener = [this, exact = request.exact(),
                           length = request.prefix().size()](const GraphEvent& event) {
      if (exact && event.name.size() != length) return;
      backlog_.Add(event);
      Wake();
    };
    subscription_ = lane().engine.Watch(request.prefix(), listener);
  }

  void Close() { subscription_.reset(); }

  std::optional<grpc::ByteBuffer> Next() {
    if (!std::exchange(begun_, true)) return Encode(backlog_.TakePresent());
    const absl::StatusOr<std::vector<GraphEvent>> changes =
        backlog_.TakeChanges(kChangesPerMessage);
    if (!changes.ok()) Fail(changes.status());
    if (!changes.ok() || changes->empty()) return std::nullopt;
    return Encode(*changes);
  }

  auto& stream() { return stream_; }

 private:
  static grpc::ByteBuffer Encode(const std::vector<GraphEvent>& events) {
    const ScratchMessage<v1::WatchGraphsResponse> message;
    for (const GraphEvent& event : events) ToProto(event, message->add_events());
    return ToBuffer(*message);
  }

  grpc::ServerAsyncWriter<grpc::ByteBuffer> stream_{context()};
  grpc::ByteBuffer request_;
  bool begun_ = false;
  WatchBacklog backlog_{lane().options.max_watch_backlog};
  std::shared_ptr<void> subscription_;
};

}  // namespace

void AwaitWatchGraphs(const Lane& lane) { WatchCall::Await(lane); }

}  // namespace waypost
