#pragma once

#include <atomic>
#include <memory>

#include "grpcpp/alarm.h"
#include "grpcpp/completion_queue.h"
#include "server/base/clock.h"
#include "server/rpc/transport/operation.h"

namespace waypost {

// Tells whether a completion queue's thread still takes events, by sending it one now and then.
class QueueProbe : public std::enable_shared_from_this<QueueProbe> {
 public:
  explicit QueueProbe(grpc::CompletionQueue& queue) : queue_(queue) {}

  // For one thread. It does nothing while the last event has not been taken.
  void Send() {
    if (sent_at_.load() != kTaken) return;
    sent_at_ = Clock::now();
    alarm_.Set(&queue_, gpr_inf_past(GPR_CLOCK_MONOTONIC),
               event_.Start<&QueueProbe::OnTaken>(shared_from_this()));
  }

  // For how long the last event has waited. Any thread may ask.
  Clock::duration Stall() const {
    const Clock::time_point sent_at = sent_at_;
    return sent_at == kTaken ? Clock::duration() : Clock::now() - sent_at;
  }

 private:
  static constexpr Clock::time_point kTaken{};

  void OnTaken(bool /*ok*/) { sent_at_ = kTaken; }

  grpc::CompletionQueue& queue_;
  grpc::Alarm alarm_;
  Operation event_;
  std::atomic<Clock::time_point> sent_at_ = kTaken;
};

}  // namespace waypost
