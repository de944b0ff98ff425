#pragma once

#include <grpcpp/completion_queue.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "client/load/load.h"
#include "client/load/schedule.h"
#include "client/sdk/connection.h"

namespace waypost::load {

// Every tag in a completion queue points to one of these, which is told whether the step worked.
using Event = std::function<void(bool ok)>;

// What the callers of one driver share.
struct CallerContext {
  const LoadOptions& options;
  const Workload& workload;
  Random random;
  Clock::time_point end = {};  // Nothing is sent from then on.
  Tally tally = {};
  v1::PathBatch request = {};  // gRPC serializes a message at once, so one serves every call.
  grpc::CompletionQueue queue = grpc::CompletionQueue();
};

// One simulated client on its own connection. This class decides when and what to send, and
// subclasses how. Not thread-safe.
class Caller {
 public:
  explicit Caller(CallerContext& context);
  virtual ~Caller() = default;

  absl::Status Connect() { return connection_.Connect(); }
  // Sends at these times instead of flat out.
  void Follow(const Schedule& schedule) { schedule_ = schedule; }
  // Calls that are due and not sent.
  uint64_t CallsBehind() const;

  // Does whatever can be done now. It may be called at any time.
  virtual void Advance() = 0;
  // Whether the completion queue holds nothing of this caller's.
  virtual bool IsIdle() const = 0;

 protected:
  // If a call is due, takes it and returns the time from which its latency counts.
  std::optional<Clock::time_point> TakeTurn();
  // Valid until any caller of the driver asks again.
  v1::PathBatch& NextRequest();
  // Counts the queries of failed calls, and rests so as not to spin while the server is away.
  void Fail(const absl::Status& error, uint64_t calls);

  bool IsOver() const { return Clock::now() >= context_.end; }
  CallerContext& context() { return context_; }
  v1::PathService::Stub& stub() { return connection_.paths(); }

 private:
  CallerContext& context_;
  sdk::Connection connection_;
  std::optional<Schedule> schedule_;
  uint64_t calls_ = 0;
  Clock::time_point rest_until_;
};

// Calls FindPath or FindPaths, as the mode says.
std::unique_ptr<Caller> MakeUnaryCaller(CallerContext& context);
// Keeps one StreamPaths call open.
std::unique_ptr<Caller> MakeStreamCaller(CallerContext& context);

}  // namespace waypost::load
