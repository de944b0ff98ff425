#include "client/load/tally.h"

#include "waypost/answer.h"

namespace waypost::load {

void Tally::Add(const v1::PathReply& reply, std::chrono::nanoseconds latency) {
  latency_nanos.Add(static_cast<uint64_t>(latency.count()));
  // A newer server may send values that this build has no name for.
  if (v1::Outcome_IsValid(reply.outcome())) ++outcomes[static_cast<size_t>(reply.outcome())];
  if (v1::Planner_IsValid(reply.planner())) ++planners[static_cast<size_t>(reply.planner())];
  if (reply.cached()) ++cached;
  search_nanos += reply.stats().search_nanos();
}

void Tally::Add(const v1::PathBatchReply& batch, std::chrono::nanoseconds latency) {
  for (const v1::PathResult& result : batch.results()) {
    if (result.has_reply()) {
      Add(result.reply(), latency);
    } else {
      AddErrors(ToReply(result).status(), 1);
    }
  }
}

void Tally::AddErrors(const absl::Status& error, uint64_t count) {
  if (count == 0) return;
  ErrorKind& kind = errors[error.code()];
  if (kind.count == 0) kind.first_message = std::string(error.message());
  kind.count += count;
}

void Tally::Merge(const Tally& other) {
  latency_nanos.Merge(other.latency_nanos);
  for (size_t i = 0; i < outcomes.size(); ++i) outcomes[i] += other.outcomes[i];
  for (size_t i = 0; i < planners.size(); ++i) planners[i] += other.planners[i];
  cached += other.cached;
  search_nanos += other.search_nanos;
  for (const auto& [code, kind] : other.errors) AddErrors({code, kind.first_message}, kind.count);
}

uint64_t Tally::error_count() const {
  uint64_t count = 0;
  for (const auto& [code, kind] : errors) count += kind.count;
  return count;
}

}  // namespace waypost::load
