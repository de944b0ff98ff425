#include <deque>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "common/mutex.h"
#include "grpcpp/support/async_stream.h"
#include "server/rpc/services/calls/queued_call.h"
#include "server/rpc/transport/status.h"

namespace waypost {
namespace {

// A stream reads no further while this much waits for its caller to take it.
constexpr size_t kMaxUnsentBytes = size_t{4} << 20;

// A call of StreamPaths. The queue's thread reads; whichever thread completes a batch may write.
// Reading pauses while too much is unanswered or unsent, and flow control then holds the caller
// back, so a slow reader costs a bounded amount of memory.
class StreamCall : public QueuedCall<StreamCall> {
 public:
  static constexpr std::string_view kMethod = "StreamPaths";

  using QueuedCall::QueuedCall;
  ~StreamCall() { io().guard.gate().Unwatch(this); }

  void Request(void* tag) {
    io().paths.RequestStreamPaths(context(), &stream_, &io().queue, &io().queue, tag);
  }

  void Serve() {
    io().guard.gate().Watch(this, [weak = weak_from_this()] {
      if (const auto self = weak.lock()) self->CheckGate();
    });
    CheckGate();
  }

  void Fail(const absl::Status& status) {
    const MutexLock lock(mutex_);
    EndWith(status);
    Advance();
  }

 private:
  void CheckGate() {
    const MutexLock lock(mutex_);
    if (const absl::Status welcome = guarded().CheckStillWelcome(); !welcome.ok()) EndWith(welcome);
    Advance();
  }

  void OnRead(bool ok) {
    grpc::ByteBuffer request;
    {
      const MutexLock lock(mutex_);
      reading_ = false;
      if (!ok) EndWith(absl::OkStatus());
      if (ending_) return Advance();
      request.Swap(&request_);
      ++searching_;
    }
    // This may call OnAnswer, so the lock cannot be held.
    io().answerer.AnswerStreamedBatch(
        request, guarded(), [self = shared_from_this()](absl::StatusOr<grpc::ByteBuffer> reply) {
          self->OnAnswer(std::move(reply));
        });
    const MutexLock lock(mutex_);
    Advance();
  }

  void OnAnswer(absl::StatusOr<grpc::ByteBuffer> reply) {
    const MutexLock lock(mutex_);
    --searching_;
    if (reply.ok()) {
      unsent_bytes_ += reply->Length();
      unsent_.emplace_back().Swap(&*reply);
    } else {
      EndWith(reply.status());
    }
    Advance();
  }

  void OnWritten(bool ok) {
    const MutexLock lock(mutex_);
    writing_ = false;
    unsent_bytes_ -= unsent_.front().Length();
    unsent_.pop_front();
    if (!ok) {
      EndWith(CallerGone());
      closed_ = true;
    }
    Advance();
  }

  // Takes no more batches, and ends once those taken are answered. The first reason stands.
  void EndWith(const absl::Status& status) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    if (!ending_) ending_ = status;
  }

  // Starts each step that the state allows.
  void Advance() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    if (closed_) return;
    if (!writing_ && !unsent_.empty()) {
      writing_ = true;
      stream_.Write(unsent_.front(), write_.Start<&StreamCall::OnWritten>(shared_from_this()));
    }
    const size_t in_flight = searching_ + unsent_.size();
    if (ending_) {
      closed_ = in_flight == 0;
      if (closed_) stream_.Finish(End(*ending_), FinishTag());
    } else if (!reading_ && in_flight < io().options.paths.max_stream_batches &&
               unsent_bytes_ < kMaxUnsentBytes) {
      reading_ = true;
      stream_.Read(&request_, read_.Start<&StreamCall::OnRead>(shared_from_this()));
    }
  }

  grpc::ServerAsyncReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer> stream_{context()};

  Mutex mutex_;
  Operation read_ ABSL_GUARDED_BY(mutex_);
  Operation write_ ABSL_GUARDED_BY(mutex_);
  grpc::ByteBuffer request_ ABSL_GUARDED_BY(mutex_);
  bool reading_ ABSL_GUARDED_BY(mutex_) = false;
  bool writing_ ABSL_GUARDED_BY(mutex_) = false;
  size_t searching_ ABSL_GUARDED_BY(mutex_) = 0;
  std::deque<grpc::ByteBuffer> unsent_
      ABSL_GUARDED_BY(mutex_);  // The first stays here while it is written.
  size_t unsent_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
  std::optional<absl::Status> ending_ ABSL_GUARDED_BY(mutex_);
  bool closed_ ABSL_GUARDED_BY(mutex_) = false;  // No step may start any more.
};

}  // namespace

void AwaitStreamPaths(const QueueContext& io) { StreamCall::Await(io); }

}  // namespace waypost
