#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "grpcpp/support/async_stream.h"
#include "server/api/query_proto.h"
#include "server/api/reply_proto.h"
#include "server/rpc/services/calls/push_call.h"
#include "server/rpc/transport/wire.h"

namespace waypost {
namespace {

// Keeps a message well within the 4 MiB that clients accept by default, and quick to encode.
constexpr size_t kPlanPointsPerMessage = 8192;

// A call of StreamPlans. It goes on reading while a write is stalled, so a caller that writes all
// its commands before it reads cannot deadlock.
class PlanCall : public PushCall<PlanCall> {
 public:
  static constexpr std::string_view kMethod = "StreamPlans";

  using PushCall::PushCall;

  void Request(void* tag) {
    io().plans.RequestStreamPlans(context(), &stream_, &io().queue, &io().queue, tag);
  }

  void Open() {
    session_ = io().engine.OpenPlans(caller().share, [this] { Wake(); });
    Read();
  }

  void Close() { session_.reset(); }

  std::optional<grpc::ByteBuffer> Next() try {
    const std::vector<PlanUpdate> updates = session_->Take(kPlanPointsPerMessage);
    if (!updates.empty()) return Encode(updates);
    if (const absl::Status failure = session_->failure(); !failure.ok()) {
      Fail(failure);
    } else if (half_closed_ && session_->Settled()) {
      Fail(absl::OkStatus());
    }
    return std::nullopt;
  } catch (const std::bad_alloc&) {
    Fail(NoMemoryForPlans());
    return std::nullopt;
  }

  auto& stream() { return stream_; }

 private:
  void Read() { stream_.Read(&request_, read_.Start<&PlanCall::OnRead>(shared_from_this())); }

  void OnRead(bool ok) {
    if (ending()) return;
    if (!ok) {
      half_closed_ = true;
      return Advance();
    }
    if (const absl::Status applied = ApplyRequest(); !applied.ok()) return Fail(applied);
    Read();
  }

  absl::Status ApplyRequest() try {
    const ScratchMessage<v1::PlanRequest> request;
    RETURN_IF_ERROR(ParseRequest(request_, io().options.paths, *request));
    std::vector<PlanCommand> commands;
    commands.reserve(static_cast<size_t>(request->commands_size()));
    for (const v1::PlanCommand& command : request->commands()) {
      commands.push_back(FromProto(command));
      if (!command.has_start()) continue;
      if (absl::Status allowed = guarded().grant().CheckGraph(command.start().graph());
          !allowed.ok()) {
        commands.back().command = std::move(allowed);
      }
    }
    return session_->Apply(std::move(commands));
  } catch (const std::bad_alloc&) {
    return NoMemoryForPlans();
  }

  grpc::ByteBuffer Encode(const std::vector<PlanUpdate>& updates) const {
    const uint64_t limit = io().options.paths.max_reply_bytes;
    const ScratchMessage<v1::PlanReply> reply;
    for (const PlanUpdate& update : updates) {
      v1::PlanUpdate* added = reply->add_updates();
      ToProto(update, added);
      if (added->reply().ByteSizeLong() > limit) {
        ToProto(ReplyTooLarge(limit), added->mutable_error());
      }
    }
    return ToBuffer(*reply);
  }

  grpc::ServerAsyncReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer> stream_{context()};
  Operation read_;
  grpc::ByteBuffer request_;
  bool half_closed_ = false;
  std::unique_ptr<PlanSession> session_;
};

}  // namespace

void AwaitStreamPlans(const QueueContext& io) { PlanCall::Await(io); }

}  // namespace waypost
