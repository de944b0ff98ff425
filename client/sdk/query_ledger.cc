#include "client/sdk/query_ledger.h"

#include <algorithm>

#include "client/sdk/upload_sink.h"

namespace waypost::sdk {

Ticket QueryLedger::Add(v1::PathQuery query, Clock::time_point deadline) {
  const Ticket ticket = ++last_ticket_;
  open_.emplace(ticket, Entry{std::move(query), deadline});
  unsent_.insert(ticket);
  deadlines_.emplace(deadline, ticket);
  return ticket;
}

bool QueryLedger::Cancel(Ticket ticket) {
  return Close(ticket) ||
         std::erase_if(answers_, [&](const Answer& answer) { return answer.ticket == ticket; }) > 0;
}

v1::PathBatch QueryLedger::NextBatch(size_t max_size, Clock::time_point now) {
  v1::PathBatch batch;
  batch.set_id(++last_batch_);
  std::vector<Ticket>& tickets = sent_[batch.id()];
  Clock::time_point deadline = Clock::time_point::max();
  size_t bytes = 0;
  while (!unsent_.empty()) {
    const Entry& entry = open_.at(*unsent_.begin());
    bytes += entry.query.ByteSizeLong();
    if (!tickets.empty() && (entry.send_alone || bytes > kMessageBytes)) break;
    tickets.push_back(*unsent_.begin());
    unsent_.erase(unsent_.begin());
    *batch.add_queries() = entry.query;
    deadline = std::min(deadline, entry.deadline);
    if (entry.send_alone || tickets.size() >= max_size) break;
  }
  int64_t micros = std::chrono::ceil<std::chrono::microseconds>(deadline - now).count();
  if (tickets.size() > 1) micros -= micros / 5;
  batch.set_timeout_micros(static_cast<uint64_t>(std::max<int64_t>(micros, 1)));
  return batch;
}

bool QueryLedger::Resolve(v1::PathBatchReply& reply) {
  const auto batch = sent_.extract(reply.id());
  if (batch.empty()) return true;
  const std::vector<Ticket>& tickets = batch.mapped();
  // A result that is missing reads as an empty one, which is an error.
  while (std::cmp_less(reply.results_size(), tickets.size())) reply.add_results();

  bool serving = true;
  auto result = reply.mutable_results()->begin();
  for (const Ticket ticket : tickets) {
    absl::StatusOr<v1::PathReply> path = ToReply(std::move(*result++));
    const auto entry = open_.find(ticket);
    if (entry == open_.end()) continue;
    if (absl::IsUnavailable(path.status()) || absl::IsCancelled(path.status())) {
      serving = false;
      unsent_.insert(ticket);
    } else if (absl::IsDeadlineExceeded(path.status()) && tickets.size() > 1) {
      entry->second.send_alone = true;
      unsent_.insert(ticket);
    } else {
      Close(ticket);
      answers_.push_back({ticket, std::move(path)});
    }
  }
  return serving;
}

void QueryLedger::Resend() {
  sent_.clear();
  for (const auto& [ticket, entry] : open_) unsent_.insert(ticket);
}

void QueryLedger::FailUntil(Clock::time_point time, const absl::Status& error) {
  while (!deadlines_.empty() && deadlines_.begin()->first <= time) {
    const Ticket ticket = deadlines_.begin()->second;
    Close(ticket);
    answers_.push_back({ticket, error});
  }
}

Clock::time_point QueryLedger::next_deadline() const {
  return deadlines_.empty() ? Clock::time_point::max() : deadlines_.begin()->first;
}

bool QueryLedger::Close(Ticket ticket) {
  const auto entry = open_.find(ticket);
  if (entry == open_.end()) return false;
  unsent_.erase(ticket);
  deadlines_.erase({entry->second.deadline, ticket});
  open_.erase(entry);
  return true;
}

}  // namespace waypost::sdk
