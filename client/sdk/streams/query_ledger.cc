#include "client/sdk/streams/query_ledger.h"

#include <algorithm>

#include "client/sdk/upload_sink.h"

namespace waypost::sdk {
namespace {

// Copies of it share one message.
const absl::Status& OtherKind() {
  static const auto* const kStatus = new absl::Status(absl::InvalidArgumentError(
      "a path query is answered in reply, and a spatial one in spatial_reply"));
  return *kStatus;
}

// A result that is missing reads as an empty one, which is an error.
template <typename Result>
auto TakeReply(google::protobuf::RepeatedPtrField<Result>& results, int index) {
  return ToReply(index < results.size() ? std::move(results[index]) : Result());
}

const std::string& GraphOf(const AnyQuery& query) {
  return std::visit([](const auto& either) -> const std::string& { return either.graph(); }, query);
}

}  // namespace

std::string FirstGraphOf(const v1::PathBatch& batch) {
  if (!batch.queries().empty()) return batch.queries(0).graph();
  return batch.spatial_queries().empty() ? "" : batch.spatial_queries(0).graph();
}

Ticket QueryLedger::Add(AnyQuery query, Clock::time_point deadline) {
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
  return TakeBatch(unsent_, max_size, now);
}

std::vector<QueryLedger::RoutedBatch> QueryLedger::NextBatchesByGraph(size_t max_size,
                                                                      Clock::time_point now) {
  absl::flat_hash_map<std::pair<std::string, bool>, absl::btree_set<Ticket>> groups;
  for (const Ticket ticket : std::exchange(unsent_, {})) {
    const Entry& entry = open_.at(ticket);
    groups[{GraphOf(entry.query), entry.rested}].insert(ticket);
  }
  std::vector<RoutedBatch> batches;
  for (auto& [key, tickets] : groups) {
    while (!tickets.empty()) {
      batches.push_back({TakeBatch(tickets, max_size, now), key.second ? "" : key.first});
    }
  }
  return batches;
}

v1::PathBatch QueryLedger::TakeBatch(absl::btree_set<Ticket>& waiting, size_t max_size,
                                     Clock::time_point now) {
  v1::PathBatch batch;
  batch.set_id(++last_batch_);
  std::vector<Sent>& tickets = sent_[batch.id()];
  Clock::time_point deadline = Clock::time_point::max();
  size_t bytes = 0;
  const auto stamp = [this](auto& query) {
    return written_ == nullptr ? 0 : written_->Stamp(query);
  };
  while (!waiting.empty()) {
    const Entry& entry = open_.at(*waiting.begin());
    bytes += std::visit([](const auto& query) { return query.ByteSizeLong(); }, entry.query);
    if (!tickets.empty() && (entry.send_alone || bytes > kMessageBytes)) break;
    const auto* spatial = std::get_if<v1::SpatialQuery>(&entry.query);
    tickets.push_back({*waiting.begin(), spatial != nullptr,
                       spatial != nullptr
                           ? stamp(*batch.add_spatial_queries() = *spatial)
                           : stamp(*batch.add_queries() = std::get<v1::PathQuery>(entry.query))});
    waiting.erase(waiting.begin());
    deadline = std::min(deadline, entry.deadline);
    if (entry.send_alone || tickets.size() >= max_size) break;
  }
  int64_t micros = std::chrono::ceil<std::chrono::microseconds>(deadline - now).count();
  if (tickets.size() > 1) micros -= micros / 5;
  batch.set_timeout_micros(static_cast<uint64_t>(std::max<int64_t>(micros, 1)));
  return batch;
}

bool QueryLedger::Resolve(v1::PathBatchReply& reply, bool rest) {
  const auto batch = sent_.extract(reply.id());
  if (batch.empty()) return true;
  const std::vector<Sent>& tickets = batch.mapped();

  bool serving = true;
  int paths = 0;
  int spatials = 0;
  for (const auto [ticket, spatial, stamp] : tickets) {
    Answer answer =
        spatial
            ? Answer{ticket, OtherKind(), TakeReply(*reply.mutable_spatial_results(), spatials++)}
            : Answer{ticket, TakeReply(*reply.mutable_results(), paths++), OtherKind()};
    const absl::Status& status = spatial ? answer.spatial_reply.status() : answer.reply.status();
    const auto entry = open_.find(ticket);
    if (entry == open_.end()) continue;
    if (absl::IsUnavailable(status) || absl::IsCancelled(status)) {
      serving = false;
      if (rest) resting_.push_back(ticket);
      if (!rest) unsent_.insert(ticket);
    } else if (absl::IsOutOfRange(status) && stamp != 0) {
      written_->Forget(GraphOf(entry->second.query), stamp);
      unsent_.insert(ticket);
    } else if (absl::IsDeadlineExceeded(status) && tickets.size() > 1) {
      entry->second.send_alone = true;
      unsent_.insert(ticket);
    } else {
      Close(ticket);
      answers_.push_back(std::move(answer));
    }
  }
  return serving;
}

void QueryLedger::Rest(uint64_t batch_id) {
  const auto batch = sent_.extract(batch_id);
  if (batch.empty()) return;
  for (const Sent& sent : batch.mapped()) resting_.push_back(sent.ticket);
}

void QueryLedger::Wake() {
  for (const Ticket ticket : std::exchange(resting_, {})) {
    const auto entry = open_.find(ticket);
    if (entry == open_.end()) continue;
    entry->second.rested = true;
    unsent_.insert(ticket);
  }
}

void QueryLedger::Resend() {
  resting_.clear();
  sent_.clear();
  for (const auto& [ticket, entry] : open_) unsent_.insert(ticket);
}

void QueryLedger::FailUntil(Clock::time_point time, const absl::Status& error) {
  while (!deadlines_.empty() && deadlines_.begin()->first <= time) {
    const Ticket ticket = deadlines_.begin()->second;
    const bool spatial = std::holds_alternative<v1::SpatialQuery>(open_.at(ticket).query);
    Close(ticket);
    answers_.push_back({ticket, spatial ? OtherKind() : error, spatial ? error : OtherKind()});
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
