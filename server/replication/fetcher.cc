#include "server/replication/fetcher.h"

#include <algorithm>
#include <utility>

namespace waypost {

bool Fetcher::Fetch(const std::string& name, Need need, Callback done, size_t limit) {
  const MutexLock lock(mutex_);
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
  CatalogUpdater::NameLock locked(updater_, name);
  const EntryPtr& held = locked->entry;
  if (held != nullptr && held->snapshot != nullptr && held->head.version >= need.version) {
    return {held, absl::OkStatus()};
  }
  const absl::Status status = updater_.Freshen(locked, need.load);
  return {locked->entry, status};
}

void Fetcher::Serve(const std::string& name) {
  MutexLock lock(mutex_);
  const Round round = std::exchange(rounds_.at(name), {});
  lock.Unlock();
  const Fetched fetched = FetchNow(name, round.need);
  for (const Callback& done : round.callbacks) done(fetched);
  lock.Lock();
  waiting_ -= round.callbacks.size();
  // Those who came meanwhile need a read that starts after they came.
  if (rounds_.at(name).callbacks.empty()) {
    rounds_.erase(name);
  } else {
    threads_.Post([this, name] { Serve(name); });
  }
}

}  // namespace waypost
