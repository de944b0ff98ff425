#pragma once

#include <atomic>
#include <memory>
#include <optional>

#include "grpc/support/time.h"
#include "grpcpp/alarm.h"
#include "grpcpp/support/byte_buffer.h"
#include "server/rpc/services/calls/queued_call.h"
#include "server/rpc/transport/status.h"

namespace waypost {

// A stream that sends news for as long as its caller listens, and holds no thread meanwhile. News
// stays at its source, where newer replaces older, until a write can start, so a slow reader costs
// one message. All but Wake runs on the queue's thread. `Call` provides Request, and:
//
//   void Open();                               connects to the source, which is to call Wake
//   void Close();                              lets go of the source, if it has one
//   std::optional<grpc::ByteBuffer> Next();    takes a message from the source, or may call Fail
//   auto& stream();
template <typename Call>
class PushCall : public QueuedCall<Call> {
 public:
  using QueuedCall<Call>::QueuedCall;

  void Serve() {
    this->io().guard.gate().Watch(this, [weak = this->weak_from_this()] {
      if (const auto self = weak.lock()) self->Wake();
    });
    call().Open();
    Advance();
  }

  // Ends the call after the write under way, if any. The first reason stands.
  void Fail(const absl::Status& status) {
    if (ending_) return;
    ending_ = status;
    call().Close();
    this->io().guard.gate().Unwatch(this);
    // That write may never end, and a drain must not wait for it.
    this->LeaveGate();
    if (!writing_) Finish();
  }

  void OnEnded() { Fail(CallerGone()); }

  // Has the queue's thread look for news. Any thread may call this, and it does not block.
  void Wake() {
    if (waking_.exchange(true)) return;
    alarm_.Set(&this->io().queue, gpr_inf_past(GPR_CLOCK_MONOTONIC),
               wake_.Start<&PushCall::OnWoken, PushCall>(this->shared_from_this()));
  }

 protected:
  bool ending() const { return ending_.has_value(); }

  // Sends the next message, if there is one and a write can start.
  void Advance() {
    if (const absl::Status welcome = this->guarded().CheckStillWelcome(); !welcome.ok())
      Fail(welcome);
    if (ending_ || writing_) return;
    const std::optional<grpc::ByteBuffer> message = call().Next();
    if (!message) return;
    writing_ = true;
    call().stream().Write(*message,
                          write_.Start<&PushCall::OnWritten, PushCall>(this->shared_from_this()));
  }

 private:
  Call& call() { return static_cast<Call&>(*this); }
  void Finish() { call().stream().Finish(this->End(*ending_), this->FinishTag()); }

  void OnWoken(bool /*ok*/) {
    waking_ = false;
    Advance();
  }

  void OnWritten(bool ok) {
    writing_ = false;
    if (ending_) return Finish();
    if (!ok) return Fail(CallerGone());
    Advance();
  }

  std::atomic<bool> waking_ = false;  // Whoever sets it has the two below until the alarm rings.
  grpc::Alarm alarm_;
  Operation wake_;

  Operation write_;
  bool writing_ = false;
  std::optional<absl::Status> ending_;
};

}  // namespace waypost
