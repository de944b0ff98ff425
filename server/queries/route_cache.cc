#include "server/queries/route_cache.h"

#include <algorithm>

#include "absl/hash/hash.h"
#include "server/graph/route_rest.h"
#include "server/planners/end_points.h"

namespace waypost {
namespace {

// How many routes of one question are searched for an agent standing on them.
constexpr size_t kRoutesPerQuestion = 32;
// An entry's list node, its slots in two half-full maps, and the headers of its allocations.
constexpr size_t kOverheadBytes = 256;

size_t HashOf(const RouteKey& key) { return absl::Hash<std::string>()(key.question); }

// Every part of a cheapest path is a cheapest path.
std::shared_ptr<const SearchResult> RestOf(const SearchResult& result, Route rest,
                                           const View& view) {
  const double cost = std::visit([&](const auto& kind) { return RouteCost(kind, rest); }, view);
  return std::make_shared<const SearchResult>(
      SearchResult{result.outcome, std::nullopt, result.planner, cost, result.bound, result.goal,
                   result.end, std::move(rest)});
}

bool Survives(const SearchResult& result, VersionedView::Changes changes, const View& view,
              const Targets& targets) {
  if (std::ranges::all_of(changes, [](const auto& change) { return change->delta.empty(); })) {
    return true;
  }
  const bool lowered =
      std::ranges::any_of(changes, [](const auto& change) { return change->delta.lowered; });
  if (result.outcome == Outcome::kUnreachable) return !lowered;
  if (!result.optimal() || result.route.empty()) return false;
  // The bound below is between the centres of nodes.
  if (!result.turns.empty()) {
    return !lowered && !result.held_to_cap && std::ranges::none_of(changes, [](const auto& change) {
      return change->delta.nodes_changed;
    }) && std::ranges::none_of(changes, [&](const auto& change) {
      return CrossesChange(change->delta, view, result.route);
    });
  }
  const Box goals = BoxOf(view, targets);
  const auto cannot_better = [&](const auto& change) {
    return result.cost <= CheapestNewPath(change->delta, view, result.route.front().node, goals);
  };
  return std::ranges::all_of(changes, cannot_better) && WalkCost(view, result.route) == result.cost;
}

}  // namespace

RouteCache::RouteCache(uint64_t capacity_bytes) : capacity_bytes_(capacity_bytes) {
  for (Shard& shard : shards_) {
    const MutexLock lock(shard.mutex);
    shard.entries = LruCache<ShortKey, Entry>(capacity_bytes / kShards);
  }
}

bool RouteCache::Shard::Renew(Entry& entry, const VersionedView& versioned,
                              const Targets& targets) {
  if (entry.view_id >= versioned.id) return entry.view_id == versioned.id;
  const std::optional<VersionedView::Changes> changes = versioned.ChangesSince(entry.view_id);
  if (changes && Survives(*entry.result, *changes, versioned.view, targets)) {
    entry.view_id = versioned.id;
    return true;
  }
  Erase(entry);
  return false;
}

RouteCache::Lookup RouteCache::Find(const RouteKey& key, const VersionedView& versioned,
                                    const Targets& targets) {
  const size_t hash = HashOf(key);
  Shard& shard = ShardOf(hash);
  const MutexLock lock(shard.mutex);
  if (Entry* entry = shard.entries.Find({hash, key.start});
      entry != nullptr && entry->key == key && shard.Renew(*entry, versioned, targets)) {
    ++shard.stats.hits;
    return {entry->result, nullptr};
  }
  if (const auto found = shard.latest_optimal.find(hash); found != shard.latest_optimal.end()) {
    // A copy, since Renew may erase from the list.
    const absl::InlinedVector<Entry*, kRoutesPerQuestion> entries(found->second.begin(),
                                                                  found->second.end());
    for (Entry* entry : entries) {
      if (entry->key.question != key.question) continue;
      Route rest = std::visit(
          [&](const auto& kind) { return RestOfRoute(kind, entry->result->route, key.start); },
          versioned.view);
      if (rest.empty() || !shard.Renew(*entry, versioned, targets)) continue;
      shard.entries.Find(entry->short_key());
      ++shard.stats.suffix_hits;
      return {RestOf(*entry->result, std::move(rest), versioned.view), nullptr};
    }
  }
  if (const auto found = shard.under_way.empty() ? shard.under_way.end()
                                                 : shard.under_way.find({key, versioned.id});
      found != shard.under_way.end()) {
    ++shard.stats.merged;
    return {nullptr, found->second};
  }
  ++shard.stats.misses;
  return {};
}

void RouteCache::Insert(const RouteKey& key, const VersionedView& versioned,
                        std::shared_ptr<const SearchResult> result) {
  const size_t bytes = sizeof(Entry) + sizeof(SearchResult) + kOverheadBytes + key.question.size() +
                       HeapBytes(result->route, result->turns);
  if (bytes > capacity_bytes_ / kShards) return;
  const size_t hash = HashOf(key);
  Shard& shard = ShardOf(hash);
  const MutexLock lock(shard.mutex);
  if (const Entry* old = shard.entries.Peek({hash, key.start})) {
    if (old->view_id >= versioned.id) return;
    shard.Erase(*old);
  }
  const bool has_reusable_parts = result->optimal() && !result->route.empty() && !result->arrival;
  Entry* entry =
      shard.entries.Insert({hash, key.start}, {key, std::move(result), versioned.id, hash}, bytes,
                           [&shard](const Entry& oldest) {
                             shard.mutex.AssumeHeld();
                             shard.Unlist(oldest);
                             return true;
                           });
  if (has_reusable_parts) {
    auto& latest = shard.latest_optimal[hash];
    if (latest.size() == kRoutesPerQuestion) latest.erase(latest.begin());
    latest.push_back(entry);
  }
}

void RouteCache::Shard::Erase(const Entry& entry) {
  Unlist(entry);
  entries.Remove(entry.short_key());
}

void RouteCache::Shard::Unlist(const Entry& entry) {
  const auto found = latest_optimal.find(entry.question_hash);
  if (found == latest_optimal.end()) return;
  auto& latest = found->second;
  latest.erase(std::remove(latest.begin(), latest.end(), &entry), latest.end());
  if (latest.empty()) latest_optimal.erase(found);
}

std::shared_ptr<SharedSearch> RouteCache::Share(const RouteKey& key,
                                                const VersionedView& versioned) {
  auto search = std::make_shared<SharedSearch>();
  Shard& shard = ShardOf(HashOf(key));
  const MutexLock lock(shard.mutex);
  return shard.under_way.try_emplace({key, versioned.id}, search).second ? search : nullptr;
}

void RouteCache::EndSharing(const RouteKey& key, const VersionedView& versioned,
                            SharedSearch& search, std::shared_ptr<const SearchResult> result) {
  Shard& shard = ShardOf(HashOf(key));
  const MutexLock lock(shard.mutex);
  shard.under_way.erase({key, versioned.id});
  search.result = std::move(result);
  search.ended = true;
}

CacheStats RouteCache::stats() const {
  CacheStats total;
  total.capacity_bytes = capacity_bytes_;
  for (const Shard& shard : shards_) {
    const MutexLock lock(shard.mutex);
    total.hits += shard.stats.hits;
    total.suffix_hits += shard.stats.suffix_hits;
    total.merged += shard.stats.merged;
    total.misses += shard.stats.misses;
    total.bytes += shard.entries.weight();
  }
  return total;
}

}  // namespace waypost
