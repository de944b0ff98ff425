#include "client/load/caller.h"

#include <algorithm>
#include <utility>

namespace waypost::load {
namespace {

constexpr std::chrono::milliseconds kRestAfterFailure{50};

}  // namespace

Caller::Caller(CallerContext& context)
    : context_(context),
      connection_(
          {.address = context.options.address, .credentials = context.options.credentials}) {}

uint64_t Caller::CallsBehind() const {
  if (!schedule_) return 0;
  const uint64_t due = schedule_->DueBefore(std::min(Clock::now(), context_.end));
  return due - std::min(due, calls_);
}

std::optional<Clock::time_point> Caller::TakeTurn() {
  const Clock::time_point now = Clock::now();
  const Clock::time_point due = schedule_ ? schedule_->Due(calls_) : now;
  if (now < due || now < rest_until_ || now >= context_.end) return std::nullopt;
  ++calls_;
  return due;
}

v1::PathBatch& Caller::NextRequest() {
  v1::PathBatch& batch = context_.request;
  while (std::cmp_less(batch.queries_size(), context_.options.queries_per_call())) {
    *batch.add_queries() = context_.options.query;
  }
  for (v1::PathQuery& query : *batch.mutable_queries()) {
    context_.workload.Fill(query, context_.random);
  }
  return batch;
}

void Caller::Fail(const absl::Status& error, uint64_t calls) {
  context_.tally.AddErrors(error, calls * context_.options.queries_per_call());
  rest_until_ = Clock::now() + kRestAfterFailure;
}

}  // namespace waypost::load
