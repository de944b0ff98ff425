
#include <chrono>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/mutex.h"
#include "common/status_macros.h"
#include "grpcpp/impl/codegen/proto_utils.h"
#include "grpcpp/support/async_stream.h"
#include "server/api/upload.h"
#include "server/base/memory_limit.h"
#include "server/rpc/services/calls/queued_call.h"
#include "server/rpc/transport/status.h"
#include "server/rpc/transport/wire.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

constexpr std::chrono::milliseconds kProgressInterval{100};

// A call of UploadGraph, or of UploadGraphWithProgress. It blocks a thread of its own, but takes
// its steps on a completion queue: gRPC's synchronous API cannot tell the end of a stream from a
// break in it, and taking one for the other would install part of a graph.
template <bool kWithProgress>
class UploadCall : public QueuedCall<UploadCall<kWithProgress>> {
  using Base = QueuedCall<UploadCall>;
  using Base::caller;
  using Base::context;
  using Base::End;
  using Base::FinishTag;
  using Base::guarded;
  using Base::io;

 public:
  static constexpr std::string_view kMethod =
      kWithProgress ? "UploadGraphWithProgress" : "UploadGraph";

  explicit UploadCall(const QueueContext& home) : Base(home) {}

  void Request(void* tag) {
    grpc::ServerCompletionQueue* queue = &io().queue;
    if constexpr (kWithProgress) {
      io().graphs.RequestUploadGraphWithProgress(context(), &stream_, queue, queue, tag);
    } else {
      io().graphs.RequestUploadGraph(context(), &stream_, queue, queue, tag);
    }
  }

  void Serve() {
    io().uploaders.Post([self = this->shared_from_this()] { self->Run(); });
  }

  void Fail(const absl::Status& status) {
    if constexpr (kWithProgress) {
      stream_.Finish(End(status), FinishTag());
    } else {
      stream_.FinishWithError(End(status), FinishTag());
    }
  }

 private:
  using Bytes = grpc::ByteBuffer;
  using Stream = std::conditional_t<kWithProgress, grpc::ServerAsyncReaderWriter<Bytes, Bytes>,
                                    grpc::ServerAsyncReader<Bytes, Bytes>>;

  void Run() {
    const std::string peer = guarded().who();
    absl::StatusOr<v1::GraphInfo> info;
    try {
      info = Install();
    } catch (const std::bad_alloc&) {
      info = absl::ResourceExhaustedError(
          "the server has too little memory for this graph; delete others, or raise its "
          "--max-memory-bytes");
    }
    if (!info.ok()) {
      spdlog::warn("upload of \"{}\" from {} failed: {}", name_, peer, MessageOf(info.status()));
      return Fail(info.status());
    }
    spdlog::info("uploaded \"{}\" version {} from {}: {} nodes, {} edges, {} bytes", name_,
                 info->version(), peer, info->node_count(), info->edge_count(),
                 info->graph_bytes());
    if constexpr (kWithProgress) {
      *progress_.mutable_graph() = *std::move(info);
      stream_.WriteAndFinish(ToBuffer(progress_), {}, End(absl::OkStatus()), FinishTag());
    } else {
      stream_.Finish(ToBuffer(*info), End(absl::OkStatus()), FinishTag());
    }
  }

  // Runs between the tiles of a bake, which an error stops.
  absl::Status OnBaked(uint64_t done, uint64_t total) {
    const Clock::time_point now = Clock::now();
    const auto abandoned = [&] {
      return absl::CancelledError(
          absl::StrCat("the caller is gone; the bake stopped at tile ", done, " of ", total));
    };
    if (!caller().StillWaiting(now).ok()) return abandoned();
    progress_.set_done(done);
    progress_.set_total(total);
    if constexpr (kWithProgress) {
      if (now < next_report_ && done < total) return absl::OkStatus();
      next_report_ = now + kProgressInterval;
      const Bytes message = ToBuffer(progress_);
      if (!Step([&](void* tag) { stream_.Write(message, tag); })) return abandoned();
    }
    return absl::OkStatus();
  }

  BakeProgress on_baked() {
    return [this](uint64_t done, uint64_t total) { return OnBaked(done, total); };
  }

  // A large graph takes long enough to build that the caller may have given up.
  absl::Status StillWanted() {
    return caller().StillWaiting(Clock::now()).ok() ? guarded().grant().CheckCurrent()
                                                    : CallerGone();
  }

  absl::StatusOr<v1::GraphInfo> Install() {
    Upload upload(io().options.uploads);
    RETURN_IF_ERROR(ReadToEnd(upload));
    return upload.Install(
        io().engine, on_baked(), [this] { return StillWanted(); }, guarded().grant().prefix());
  }

  // Succeeds only if every message came, and the caller then closed the stream.
  absl::Status ReadToEnd(Upload& upload) {
    using Message = v1::UploadGraphRequest;
    grpc::ByteBuffer bytes;
    Message message;
    while (Step([&](void* tag) { stream_.Read(&bytes, tag); })) {
      if (!grpc::SerializationTraits<Message>::Deserialize(&bytes, &message).ok()) {
        return absl::InvalidArgumentError("a message is not a valid " + message.GetTypeName());
      }
      RETURN_IF_ERROR(upload.Add(message));
      name_ = upload.header().name();
      RETURN_IF_ERROR(guarded().grant().CheckGraph(name_));
      RETURN_IF_ERROR(guarded().grant().CheckCurrent());
    }
    // A read also fails when the call breaks, and notice of that may lag. But on a broken call
    // nothing can be sent.
    const bool intact = Step([&](void* tag) { stream_.SendInitialMetadata(tag); });
    return intact ? absl::OkStatus() : CallerGone();
  }

  // Starts a step, waits for the queue's thread to complete it, and returns its `ok`.
  template <typename Start>
  bool Step(Start start) {
    // gRPC does not survive an exception.
    const BulkWork::Pause pause;
    start(operation_.Start<&UploadCall::OnStep>(this->shared_from_this()));
    MutexLock lock(mutex_);
    stepped_.Wait(mutex_,
                  [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return step_ok_.has_value(); });
    return *std::exchange(step_ok_, std::nullopt);
  }

  void OnStep(bool ok) {
    const MutexLock lock(mutex_);
    step_ok_ = ok;
    stepped_.NotifyOne();
  }

  Stream stream_{context()};
  Operation operation_;
  std::string name_;  // Checked, so safe to log.
  v1::UploadProgress progress_;
  Clock::time_point next_report_;

  Mutex mutex_;
  CondVar stepped_;
  std::optional<bool> step_ok_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

void AwaitUploadGraph(const QueueContext& io) { UploadCall<false>::Await(io); }

void AwaitUploadGraphWithProgress(const QueueContext& io) { UploadCall<true>::Await(io); }

}  // namespace waypost
