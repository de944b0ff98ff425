#include "server/runtime/stored/fetcher.h"

#include <algorithm>
#include <utility>

namespace waypost {

bool Fetcher::Fetch(const std::string& name, Need need, Callback done, size_t limit) {
  const std::lock_guard lock(mutex_);
  if (waiting_ >= limit) return false;
  ++waiting_;
  const auto [entry, first] = rounds_.try_emplace(name);
  Round& round = entry->second;
  round.need = {round.need.load || need.load, std::max(round.need.version, need.version)};
  round.callbacks.push_back(std::move(done));
  if (first) threads_.Post([this, name] { Serve(name); });
  return true;
}

Fetched Fetcher::FetchNow(const std::string& name, Need need) {
  Mirror::Turn turn(mirror_, name);
  const HoldingPtr& held = turn->holding;
  if (held != nullptr && held->snapshot != nullptr && held->head.version >= need.version) {
    return {held, absl::OkStatus()};
  }
  const absl::Status status = mirror_.Freshen(turn, need.load);
  return {turn->holding, status};
}

void Fetcher::Serve(const std::string& name) {
  std::unique_lock lock(mutex_);
  const Round round = std::exchange(rounds_.at(name), {});
  lock.unlock();
  const Fetched fetched = FetchNow(name, round.need);
  for (const Callback& done : round.callbacks) done(fetched);
  lock.lock();
  waiting_ -= round.callbacks.size();
  // Those who came meanwhile need a read that starts after they came.
  if (rounds_.at(name).callbacks.empty()) {
    rounds_.erase(name);
  } else {
    threads_.Post([this, name] { Serve(name); });
  }
}

}  // namespace waypost
