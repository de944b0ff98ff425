#include "server/pool/fair_queue.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace waypost {
namespace {

template <typename Turns>
void SendToBack(Turns& turns) {
  turns.push_back(turns.front());
  turns.pop_front();
}

// Searches from the back, where whoever has just had a turn is.
template <typename Turns>
void LeaveTurns(Turns& turns, typename Turns::value_type who) {
  turns.erase(std::prev(std::find(turns.rbegin(), turns.rend(), who).base()));
}

}  // namespace

void FairQueue::Push(std::unique_ptr<Job> job) {
  const uint64_t share = job->caller().share;
  const auto [queue, added] = queues_.try_emplace(share);
  queue->second.push_back(std::move(job));
  if (!added) return;
  std::deque<uint64_t>& turns = share_turns_[ClientOf(share)];
  if (turns.empty()) client_turns_.push_back(ClientOf(share));
  turns.push_back(share);
}

std::unique_ptr<Job> FairQueue::Pop(Clock::time_point now) {
  std::deque<uint64_t>& turns = share_turns_.at(client_turns_.front());
  SendToBack(client_turns_);
  SendToBack(turns);
  return PopFrom(turns.back(), now);
}

std::unique_ptr<Job> FairQueue::PopFrom(uint64_t share, Clock::time_point now) {
  Jobs& queue = queues_.at(share);
  const Job& oldest = *queue.front();
  const bool late = now - oldest.standing().arrival > oldest.caller().deadline - now;
  return Extract(share, queue, late ? std::prev(queue.end()) : queue.begin());
}

std::unique_ptr<Job> FairQueue::TakeRefusable(uint64_t share) {
  const auto found = queues_.find(share);
  if (found == queues_.end()) return nullptr;
  Jobs& queue = found->second;
  const auto newest = std::find_if(queue.rbegin(), queue.rend(),
                                   [](const auto& job) { return job->standing().refusable; });
  return newest == queue.rend() ? nullptr : Extract(share, queue, std::prev(newest.base()));
}

void FairQueue::TakeIf(absl::FunctionRef<bool(const Job&)> matches,
                       std::vector<std::unique_ptr<Job>>& taken) {
  const auto is_emptied = [&](uint64_t share) {
    Jobs& queue = queues_.at(share);
    for (std::unique_ptr<Job>& job : queue) {
      if (matches(*job)) taken.push_back(std::move(job));
    }
    std::erase(queue, nullptr);
    return queue.empty() && queues_.erase(share) != 0;
  };
  std::erase_if(client_turns_, [&](ClientId client) {
    std::deque<uint64_t>& turns = share_turns_.at(client);
    std::erase_if(turns, is_emptied);
    return turns.empty() && share_turns_.erase(client) != 0;
  });
}

std::optional<uint64_t> FairQueue::FindClient(absl::FunctionRef<bool(ClientId)> matches) const {
  const auto client = std::ranges::find_if(client_turns_, matches);
  if (client == client_turns_.end()) return std::nullopt;
  return share_turns_.at(*client).front();
}

std::optional<uint64_t> FairQueue::FindShare(ClientId client,
                                             absl::FunctionRef<bool(uint64_t)> matches) const {
  const auto turns = share_turns_.find(client);
  if (turns == share_turns_.end()) return std::nullopt;
  const auto share = std::ranges::find_if(turns->second, matches);
  if (share == turns->second.end()) return std::nullopt;
  return *share;
}

std::unique_ptr<Job> FairQueue::Extract(uint64_t share, Jobs& queue, const Jobs::iterator& job) {
  std::unique_ptr<Job> taken = std::move(*job);
  queue.erase(job);
  if (queue.empty()) EndTurns(share);
  return taken;
}

void FairQueue::EndTurns(uint64_t share) {
  queues_.erase(share);
  const ClientId client = ClientOf(share);
  std::deque<uint64_t>& turns = share_turns_.at(client);
  LeaveTurns(turns, share);
  if (!turns.empty()) return;
  share_turns_.erase(client);
  LeaveTurns(client_turns_, client);
}

}  // namespace waypost
