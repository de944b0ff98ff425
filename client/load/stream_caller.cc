#include "absl/container/flat_hash_map.h"
#include "client/load/caller.h"
#include "client/load/reply_arena.h"

namespace waypost::load {
namespace {

// Opens a stream when it has a batch to send, so that a stream that fails always has queries to
// count as errors. One read is pending from then until the stream ends.
class StreamCaller final : public Caller {
 public:
  using Caller::Caller;

  void Advance() override {
    if (writing_ || state_ == State::kClosing || state_ == State::kFinishing) return;
    if (state_ == State::kOpen && due_.empty() && IsOver()) {
      state_ = State::kClosing;
      writing_ = true;
      stream_->WritesDone(&on_write_);
      return;
    }
    if (due_.size() >= context().options.in_flight) return;
    const std::optional<Clock::time_point> due = TakeTurn();
    if (!due) return;
    due_[++last_batch_] = *due;
    writing_ = true;
    if (state_ == State::kOpen) {
      Write();
    } else {
      Open();
    }
  }

  bool IsIdle() const override { return state_ == State::kClosed; }

 private:
  enum class State { kClosed, kOpen, kClosing, kFinishing };

  void Open() {
    state_ = State::kOpen;
    grpc::ClientContext& rpc = rpc_.emplace();
    // Batches carry their own timeout. This one is for a server that has stopped answering.
    rpc.set_deadline(std::chrono::system_clock::now() + (context().end - Clock::now()) +
                     sdk::Bounded(context().options.timeout));
    stream_ = stub().AsyncStreamPaths(&rpc, &context().queue, &on_open_);
  }

  void Write() {
    v1::PathBatch& batch = NextRequest();
    batch.set_id(last_batch_);
    batch.set_timeout_micros(
        static_cast<uint64_t>(sdk::Bounded(context().options.timeout).count()));
    stream_->Write(batch, &on_write_);
  }

  void Read() {
    reading_ = true;
    reply_ = arena_.Next<v1::PathBatchReply>();
    stream_->Read(reply_, &on_read_);
  }

  void OnOpen(bool ok) {
    if (!ok) return OnWrite(false);
    Read();
    Write();
  }

  void OnWrite(bool ok) {
    writing_ = false;
    Continue(ok);
  }

  void OnRead(bool ok) {
    reading_ = false;
    if (ok) {
      if (const auto batch = due_.extract(reply_->id())) {
        context().tally.Add(*reply_, Clock::now() - batch.mapped());
      }
      Read();
    }
    Continue(ok);
  }

  void Continue(bool ok) {
    if (!ok) state_ = State::kClosing;
    if (reading_ || writing_) return Advance();
    state_ = State::kFinishing;
    stream_->Finish(&status_, &on_finish_);
  }

  void OnFinish() {
    Fail(status_.ok() ? absl::UnavailableError("the server closed the stream")
                      : sdk::FromGrpc(status_),
         due_.size());
    due_.clear();
    stream_.reset();
    state_ = State::kClosed;
  }

  State state_ = State::kClosed;
  bool writing_ = false;  // Also while opening.
  bool reading_ = false;
  uint64_t last_batch_ = 0;
  absl::flat_hash_map<uint64_t, Clock::time_point> due_;  // Of each unanswered batch.

  std::optional<grpc::ClientContext> rpc_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<v1::PathBatch, v1::PathBatchReply>> stream_;
  ReplyArena arena_;
  v1::PathBatchReply* reply_ = nullptr;
  grpc::Status status_;

  Event on_open_ = [this](bool ok) { OnOpen(ok); };
  Event on_write_ = [this](bool ok) { OnWrite(ok); };
  Event on_read_ = [this](bool ok) { OnRead(ok); };
  Event on_finish_ = [this](bool /*ok*/) { OnFinish(); };
};

}  // namespace

std::unique_ptr<Caller> MakeStreamCaller(CallerContext& context) {
  return std::make_unique<StreamCaller>(context);
}

}  // namespace waypost::load
