#include "client/sdk/streams/plan_stream.h"

#include <algorithm>
#include <optional>
#include <thread>
#include <utility>

#include "client/sdk/clock.h"
#include "client/sdk/sendable.h"
#include "client/sdk/streams/plan_ledger.h"
#include "client/sdk/streams/reconnector.h"
#include "common/mutex.h"
#include "common/status_macros.h"

namespace waypost::sdk {
namespace {

// One thread connects and writes, and another reads. Neither holds the lock while it waits.
class PlanStream final : public Plans {
 public:
  explicit PlanStream(std::shared_ptr<Connection> connection)
      : connection_(std::move(connection)),
        reconnector_(options().max_backoff),
        ledger_(options().max_agents),
        writer_([this] { KeepConnected(); }) {}

  ~PlanStream() override {
    {
      const MutexLock lock(mutex_);
      stopping_ = true;
    }
    reconnector_.Stop();
    wake_writer_.NotifyOne();
    writer_.join();
  }

  absl::StatusOr<Sequence> Start(AgentId agent, v1::PlanSpec spec) override {
    RETURN_IF_ERROR(CheckSendable(spec));
    return Command([&](PlanLedger& ledger) { return ledger.Start(agent, std::move(spec)); });
  }
  absl::StatusOr<Sequence> Move(AgentId agent, v1::Location to) override {
    return Command([&](PlanLedger& ledger) { return ledger.Move(agent, std::move(to)); });
  }
  absl::StatusOr<Sequence> MoveGoal(AgentId agent, v1::Location to) override {
    return Command([&](PlanLedger& ledger) { return ledger.MoveGoal(agent, std::move(to)); });
  }
  absl::StatusOr<Sequence> MoveAt(AgentId agent, const v1::Location& to, double time) override {
    return Command([&](PlanLedger& ledger) { return ledger.MoveAt(agent, to, time); });
  }
  bool Stop(AgentId agent) override {
    return Command([&](PlanLedger& ledger) { return ledger.Stop(agent); });
  }

  std::vector<v1::PlanUpdate> Collect() override {
    const MutexLock lock(mutex_);
    return ledger_.TakeUpdates();
  }
  std::vector<v1::PlanUpdate> WaitAndCollect(Timeout limit) override {
    MutexLock lock(mutex_);
    wake_collectors_.WaitFor(mutex_, Bounded(limit),
                             [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
                               return ledger_.has_updates() || ledger_.size() == 0;
                             });
    return ledger_.TakeUpdates();
  }

  size_t size() const override {
    const MutexLock lock(mutex_);
    return ledger_.size();
  }
  bool connected() const override {
    const MutexLock lock(mutex_);
    return streaming_;
  }

 private:
  using Stream = grpc::ClientReaderWriter<v1::PlanRequest, v1::PlanReply>;

  const ClientOptions& options() const { return connection_->options(); }

  template <typename Change>
  std::invoke_result_t<Change, PlanLedger&> Command(Change change) {
    const MutexLock lock(mutex_);
    const bool was_idle = !ledger_.has_commands();
    auto result = change(ledger_);
    if (was_idle) wake_writer_.NotifyOne();
    if (ledger_.size() == 0) wake_collectors_.NotifyAll();
    return result;
  }

  void KeepConnected() {
    do {
      MutexLock lock(mutex_);
      wake_writer_.Wait(mutex_, [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
        return stopping_ || ledger_.has_commands();
      });
      lock.Unlock();
      const absl::Status end =
          reconnector_.CallWhenReady([this](grpc::ClientContext& call) { return RunStream(call); });
      lock.Lock();
      if (IsRefusal(end)) {
        ledger_.RefuseAll(end);
        wake_collectors_.NotifyAll();
      }
      ledger_.Restore();
    } while (reconnector_.Pause());
  }

  grpc::Status RunStream(grpc::ClientContext& call) {
    // After a stream that brought nothing, another replica may do better.
    if (const MutexLock lock(mutex_); std::exchange(answered_, false)) {
      NameGraph(ledger_.NextGraph(), call);
    }
    const std::unique_ptr<Stream> stream = connection_->plans().StreamPlans(&call);
    {
      const MutexLock lock(mutex_);
      streaming_ = true;
    }
    std::thread reader([&] { ReadUpdates(*stream); });
    while (std::optional<v1::PlanRequest> request = AwaitRequest()) {
      for (v1::PlanCommand& command : *request->mutable_commands()) {
        if (command.has_start()) connection_->written().Stamp(*command.mutable_start());
      }
      if (!stream->Write(*request)) break;
    }
    reader.join();
    return stream->Finish();
  }

  // Returns none once the stream has ended.
  std::optional<v1::PlanRequest> AwaitRequest() {
    const auto ended = [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return !streaming_; };
    MutexLock lock(mutex_);
    while (!ended()) {
      if (ledger_.has_retries() && Clock::now() >= retry_at_) ledger_.Retry();
      if (ledger_.has_commands()) {
        // Lets the rest of the caller's tick join the request.
        wake_writer_.WaitFor(mutex_, Bounded(options().batch_delay), ended);
        if (ledger_.has_commands()) return ledger_.NextRequest();
      } else if (ledger_.has_retries()) {
        wake_writer_.WaitUntil(mutex_, retry_at_);
      } else {
        wake_writer_.Wait(mutex_);
      }
    }
    return std::nullopt;
  }

  void ReadUpdates(Stream& stream) {
    constexpr Timeout kShortestRetry = std::chrono::milliseconds(50);
    for (v1::PlanReply reply; stream.Read(&reply);) {
      if (std::ranges::any_of(reply.updates(), &v1::PlanUpdate::has_reply)) {
        reconnector_.ResetBackoff();
      }
      const MutexLock lock(mutex_);
      answered_ = true;
      if (!ledger_.has_retries()) {
        retry_at_ = Clock::now() + std::max(kShortestRetry, Bounded(options().max_backoff));
      }
      for (v1::PlanUpdate& update : *reply.mutable_updates()) ledger_.Record(std::move(update));
      if (ledger_.has_commands()) wake_writer_.NotifyOne();
      wake_collectors_.NotifyAll();
    }
    const MutexLock lock(mutex_);
    streaming_ = false;
    wake_writer_.NotifyOne();
  }

  const std::shared_ptr<Connection> connection_;
  Reconnector reconnector_;

  mutable Mutex mutex_;
  CondVar wake_writer_;
  CondVar wake_collectors_;
  PlanLedger ledger_ ABSL_GUARDED_BY(mutex_);
  Clock::time_point retry_at_ ABSL_GUARDED_BY(mutex_);
  bool answered_ ABSL_GUARDED_BY(mutex_) = true;
  bool streaming_ ABSL_GUARDED_BY(mutex_) = false;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;

  std::thread writer_;
};

}  // namespace

std::unique_ptr<Plans> OpenPlanStream(std::shared_ptr<Connection> connection) {
  return std::make_unique<PlanStream>(std::move(connection));
}

}  // namespace waypost::sdk
