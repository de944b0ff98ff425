#include "client/sdk/plan_stream.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include "client/sdk/clock.h"
#include "client/sdk/plan_ledger.h"
#include "client/sdk/redialer.h"
#include "client/sdk/sendable.h"
#include "client/sdk/status_macros.h"

namespace waypost::sdk {
namespace {

// One thread connects and writes, and another reads. Neither holds the lock while it waits.
class PlanStream final : public Plans {
 public:
  explicit PlanStream(std::shared_ptr<Connection> connection)
      : connection_(std::move(connection)),
        redialer_(options().max_backoff),
        ledger_(options().max_agents),
        writer_([this] { KeepConnected(); }) {}

  ~PlanStream() override {
    {
      const std::lock_guard lock(mutex_);
      stopping_ = true;
    }
    redialer_.Stop();
    wake_writer_.notify_one();
    writer_.join();
  }

  absl::StatusOr<Sequence> Start(AgentId agent, v1::PlanSpec spec) override {
    RETURN_IF_ERROR(CheckSendable(spec));
    return Command([&] { return ledger_.Start(agent, std::move(spec)); });
  }
  absl::StatusOr<Sequence> Move(AgentId agent, v1::Location to) override {
    return Command([&] { return ledger_.Move(agent, std::move(to)); });
  }
  absl::StatusOr<Sequence> MoveGoal(AgentId agent, v1::Location to) override {
    return Command([&] { return ledger_.MoveGoal(agent, std::move(to)); });
  }
  bool Stop(AgentId agent) override {
    return Command([&] { return ledger_.Stop(agent); });
  }

  std::vector<v1::PlanUpdate> Collect() override {
    const std::lock_guard lock(mutex_);
    return ledger_.TakeUpdates();
  }
  std::vector<v1::PlanUpdate> WaitAndCollect(Timeout limit) override {
    std::unique_lock lock(mutex_);
    wake_collectors_.wait_for(lock, Bounded(limit),
                              [this] { return ledger_.has_updates() || ledger_.size() == 0; });
    return ledger_.TakeUpdates();
  }

  size_t size() const override {
    const std::lock_guard lock(mutex_);
    return ledger_.size();
  }
  bool connected() const override {
    const std::lock_guard lock(mutex_);
    return streaming_;
  }

 private:
  using Stream = grpc::ClientReaderWriter<v1::PlanRequest, v1::PlanReply>;

  const ClientOptions& options() const { return connection_->options(); }

  template <typename Change>
  std::invoke_result_t<Change> Command(Change change) {
    const std::lock_guard lock(mutex_);
    const bool was_idle = !ledger_.has_commands();
    auto result = change();
    if (was_idle) wake_writer_.notify_one();
    if (ledger_.size() == 0) wake_collectors_.notify_all();
    return result;
  }

  void KeepConnected() {
    do {
      std::unique_lock lock(mutex_);
      wake_writer_.wait(lock, [this] { return stopping_ || ledger_.has_commands(); });
      lock.unlock();
      const absl::Status end =
          redialer_.CallWhenReady([this](grpc::ClientContext& call) { return RunStream(call); });
      lock.lock();
      if (IsRefusal(end)) {
        ledger_.RefuseAll(end);
        wake_collectors_.notify_all();
      }
      ledger_.Restore();
    } while (redialer_.Pause());
  }

  grpc::Status RunStream(grpc::ClientContext& call) {
    // After a stream that brought nothing, another replica may do better.
    if (const std::lock_guard lock(mutex_); std::exchange(answered_, false)) {
      NameGraph(ledger_.NextGraph(), call);
    }
    const std::unique_ptr<Stream> stream = connection_->plans().StreamPlans(&call);
    {
      const std::lock_guard lock(mutex_);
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
    const auto ended = [this] { return !streaming_; };
    std::unique_lock lock(mutex_);
    while (!ended()) {
      if (ledger_.has_retries() && Clock::now() >= retry_at_) ledger_.Retry();
      if (ledger_.has_commands()) {
        // Lets the rest of the caller's tick join the request.
        wake_writer_.wait_for(lock, Bounded(options().batch_delay), ended);
        if (ledger_.has_commands()) return ledger_.NextRequest();
      } else if (ledger_.has_retries()) {
        wake_writer_.wait_until(lock, retry_at_);
      } else {
        wake_writer_.wait(lock);
      }
    }
    return std::nullopt;
  }

  void ReadUpdates(Stream& stream) {
    constexpr Timeout kShortestRetry = std::chrono::milliseconds(50);
    for (v1::PlanReply reply; stream.Read(&reply);) {
      if (std::ranges::any_of(reply.updates(), &v1::PlanUpdate::has_reply)) {
        redialer_.ResetBackoff();
      }
      const std::lock_guard lock(mutex_);
      answered_ = true;
      if (!ledger_.has_retries()) {
        retry_at_ = Clock::now() + std::max(kShortestRetry, Bounded(options().max_backoff));
      }
      for (v1::PlanUpdate& update : *reply.mutable_updates()) ledger_.Record(std::move(update));
      if (ledger_.has_commands()) wake_writer_.notify_one();
      wake_collectors_.notify_all();
    }
    const std::lock_guard lock(mutex_);
    streaming_ = false;
    wake_writer_.notify_one();
  }

  const std::shared_ptr<Connection> connection_;
  Redialer redialer_;

  mutable std::mutex mutex_;
  std::condition_variable wake_writer_;
  std::condition_variable wake_collectors_;
  PlanLedger ledger_;
  Clock::time_point retry_at_;
  bool answered_ = true;
  bool streaming_ = false;
  bool stopping_ = false;

  std::thread writer_;
};

}  // namespace

std::unique_ptr<Plans> OpenPlanStream(std::shared_ptr<Connection> connection) {
  return std::make_unique<PlanStream>(std::move(connection));
}

}  // namespace waypost::sdk
