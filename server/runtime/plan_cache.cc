#include "server/runtime/plan_cache.h"

#include <algorithm>

#include "absl/hash/hash.h"
#include "server/nav/route_rest.h"

namespace waypost {
namespace {

// How many routes of one errand are searched for an agent standing on them.
constexpr size_t kRoutesPerErrand = 32;
// An entry's list node, its slots in two half-full maps, and the headers of its allocations.
constexpr size_t kOverheadBytes = 256;

size_t HashOf(const PlanKey& key) { return absl::Hash<std::string>()(key.errand); }

// Every part of a cheapest path is a cheapest path.
std::shared_ptr<const Plan> RestOf(const Plan& plan, NodeId start, const View& view) {
  return std::visit(
      [&](const auto& kind) -> std::shared_ptr<const Plan> {
        Route rest = RestOfRoute(kind, plan.route, start);
        if (rest.empty()) return nullptr;
        const double cost = RouteCost(kind, rest);
        return std::make_shared<const Plan>(Plan{plan.outcome, std::nullopt, plan.planner, cost,
                                                 plan.bound, plan.goal, plan.end, std::move(rest)});
      },
      view);
}

}  // namespace

PlanCache::Lookup PlanCache::Find(const PlanKey& key, const View& view) {
  const size_t hash = HashOf(key);
  Shard& shard = ShardOf(hash);
  const std::lock_guard lock(shard.mutex);
  const auto hit = [&](Place entry, std::shared_ptr<const Plan> plan, uint64_t& count) {
    shard.entries.splice(shard.entries.begin(), shard.entries, entry);
    ++count;
    return Lookup{std::move(plan), nullptr};
  };
  if (const auto found = shard.by_start.find({hash, key.start});
      found != shard.by_start.end() && found->second->key == key) {
    return hit(found->second, found->second->plan, shard.stats.hits);
  }
  if (const auto found = shard.latest_optimal.find(hash); found != shard.latest_optimal.end()) {
    for (const Place entry : found->second) {
      if (entry->key.errand != key.errand) continue;
      if (auto rest = RestOf(*entry->plan, key.start, view)) {
        return hit(entry, std::move(rest), shard.stats.suffix_hits);
      }
    }
  }
  if (const auto found = shard.under_way.find(key); found != shard.under_way.end()) {
    ++shard.stats.merged;
    return {nullptr, found->second};
  }
  ++shard.stats.misses;
  return {};
}

void PlanCache::Insert(const PlanKey& key, std::shared_ptr<const Plan> plan) {
  const size_t bytes =
      sizeof(Entry) + sizeof(Plan) + kOverheadBytes + key.errand.size() + HeapBytes(plan->route);
  if (bytes > capacity_bytes_ / kShards) return;
  const size_t hash = HashOf(key);
  Shard& shard = ShardOf(hash);
  const std::lock_guard lock(shard.mutex);
  if (shard.by_start.contains({hash, key.start})) return;
  while (shard.stats.bytes + bytes > capacity_bytes_ / kShards) shard.EvictOldest();

  const bool has_reusable_parts = plan->optimal() && !plan->route.empty();
  shard.entries.push_front({key, std::move(plan), hash, bytes});
  shard.stats.bytes += bytes;
  shard.by_start[{hash, key.start}] = shard.entries.begin();
  if (has_reusable_parts) {
    auto& latest = shard.latest_optimal[hash];
    if (latest.size() == kRoutesPerErrand) latest.erase(latest.begin());
    latest.push_back(shard.entries.begin());
  }
}

void PlanCache::Shard::EvictOldest() {
  const auto oldest = std::prev(entries.end());
  by_start.erase({oldest->errand_hash, oldest->key.start});
  if (const auto found = latest_optimal.find(oldest->errand_hash); found != latest_optimal.end()) {
    auto& latest = found->second;
    latest.erase(std::remove(latest.begin(), latest.end(), oldest), latest.end());
    if (latest.empty()) latest_optimal.erase(found);
  }
  stats.bytes -= oldest->bytes;
  entries.pop_back();
}

std::shared_ptr<SharedSearch> PlanCache::Share(const PlanKey& key) {
  auto search = std::make_shared<SharedSearch>();
  Shard& shard = ShardOf(HashOf(key));
  const std::lock_guard lock(shard.mutex);
  return shard.under_way.try_emplace(key, search).second ? search : nullptr;
}

void PlanCache::EndSharing(const PlanKey& key, SharedSearch& search,
                           std::shared_ptr<const Plan> plan) {
  Shard& shard = ShardOf(HashOf(key));
  const std::lock_guard lock(shard.mutex);
  shard.under_way.erase(key);
  search.plan = std::move(plan);
  search.ended = true;
}

CacheStats PlanCache::stats() const {
  CacheStats total;
  total.capacity_bytes = capacity_bytes_;
  for (const Shard& shard : shards_) {
    const std::lock_guard lock(shard.mutex);
    total.hits += shard.stats.hits;
    total.suffix_hits += shard.stats.suffix_hits;
    total.merged += shard.stats.merged;
    total.misses += shard.stats.misses;
    total.bytes += shard.stats.bytes;
  }
  return total;
}

}  // namespace waypost
