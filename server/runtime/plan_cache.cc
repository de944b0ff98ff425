#include "server/runtime/plan_cache.h"

#include <algorithm>

#include "absl/hash/hash.h"
#include "server/graph/route_rest.h"
#include "server/runtime/end_points.h"

namespace waypost {
namespace {

// How many routes of one errand are searched for an agent standing on them.
constexpr size_t kRoutesPerErrand = 32;
// An entry's list node, its slots in two half-full maps, and the headers of its allocations.
constexpr size_t kOverheadBytes = 256;

size_t HashOf(const PlanKey& key) { return absl::Hash<std::string>()(key.errand); }

// Every part of a cheapest path is a cheapest path.
std::shared_ptr<const Plan> RestOf(const Plan& plan, Route rest, const View& view) {
  const double cost = std::visit([&](const auto& kind) { return RouteCost(kind, rest); }, view);
  return std::make_shared<const Plan>(Plan{plan.outcome, std::nullopt, plan.planner, cost,
                                           plan.bound, plan.goal, plan.end, std::move(rest)});
}

bool Survives(const Plan& plan, Scene::Changes changes, const View& view, const Targets& targets) {
  if (std::ranges::all_of(changes, [](const auto& change) { return change->delta.empty(); })) {
    return true;
  }
  const bool lowered =
      std::ranges::any_of(changes, [](const auto& change) { return change->delta.lowered; });
  if (plan.outcome == Outcome::kUnreachable) return !lowered;
  if (!plan.optimal() || plan.route.empty()) return false;
  // The bound below is between the centres of nodes.
  if (!plan.turns.empty()) {
    return !lowered && !plan.held_to_cap && std::ranges::none_of(changes, [&](const auto& change) {
      return CrossesChange(change->delta, plan.route);
    });
  }
  const Box goals = BoxOf(view, targets);
  const auto cannot_better = [&](const auto& change) {
    return plan.cost <= CheapestNewPath(change->delta, view, plan.route.front().node, goals);
  };
  return std::ranges::all_of(changes, cannot_better) && WalkCost(view, plan.route) == plan.cost;
}

}  // namespace

bool PlanCache::Shard::Renew(Place entry, const Scene& scene, const Targets& targets) {
  if (entry->scene_id >= scene.id) return entry->scene_id == scene.id;
  const std::optional<Scene::Changes> changes = scene.ChangesSince(entry->scene_id);
  if (changes && Survives(*entry->plan, *changes, scene.view, targets)) {
    entry->scene_id = scene.id;
    return true;
  }
  Erase(entry);
  return false;
}

PlanCache::Lookup PlanCache::Find(const PlanKey& key, const Scene& scene, const Targets& targets) {
  const size_t hash = HashOf(key);
  Shard& shard = ShardOf(hash);
  const std::lock_guard lock(shard.mutex);
  const auto hit = [&](Place entry, std::shared_ptr<const Plan> plan, uint64_t& count) {
    shard.entries.splice(shard.entries.begin(), shard.entries, entry);
    ++count;
    return Lookup{std::move(plan), nullptr};
  };
  if (const auto found = shard.by_start.find({hash, key.start});
      found != shard.by_start.end() && found->second->key == key &&
      shard.Renew(found->second, scene, targets)) {
    return hit(found->second, found->second->plan, shard.stats.hits);
  }
  if (const auto found = shard.latest_optimal.find(hash); found != shard.latest_optimal.end()) {
    // A copy, since Renew may erase from the list.
    const absl::InlinedVector<Place, kRoutesPerErrand> entries(found->second.begin(),
                                                               found->second.end());
    for (const Place entry : entries) {
      if (entry->key.errand != key.errand) continue;
      Route rest = std::visit(
          [&](const auto& kind) { return RestOfRoute(kind, entry->plan->route, key.start); },
          scene.view);
      if (rest.empty() || !shard.Renew(entry, scene, targets)) continue;
      return hit(entry, RestOf(*entry->plan, std::move(rest), scene.view), shard.stats.suffix_hits);
    }
  }
  if (const auto found =
          shard.under_way.empty() ? shard.under_way.end() : shard.under_way.find({key, scene.id});
      found != shard.under_way.end()) {
    ++shard.stats.merged;
    return {nullptr, found->second};
  }
  ++shard.stats.misses;
  return {};
}

void PlanCache::Insert(const PlanKey& key, const Scene& scene, std::shared_ptr<const Plan> plan) {
  const size_t bytes = sizeof(Entry) + sizeof(Plan) + kOverheadBytes + key.errand.size() +
                       HeapBytes(plan->route, plan->turns);
  if (bytes > capacity_bytes_ / kShards) return;
  const size_t hash = HashOf(key);
  Shard& shard = ShardOf(hash);
  const std::lock_guard lock(shard.mutex);
  if (const auto found = shard.by_start.find({hash, key.start}); found != shard.by_start.end()) {
    if (found->second->scene_id >= scene.id) return;
    shard.Erase(found->second);
  }
  while (shard.stats.bytes + bytes > capacity_bytes_ / kShards) {
    shard.Erase(std::prev(shard.entries.end()));
  }

  const bool has_reusable_parts = plan->optimal() && !plan->route.empty() && !plan->arrival;
  shard.entries.push_front({key, std::move(plan), scene.id, hash, bytes});
  shard.stats.bytes += bytes;
  shard.by_start[{hash, key.start}] = shard.entries.begin();
  if (has_reusable_parts) {
    auto& latest = shard.latest_optimal[hash];
    if (latest.size() == kRoutesPerErrand) latest.erase(latest.begin());
    latest.push_back(shard.entries.begin());
  }
}

void PlanCache::Shard::Erase(Place entry) {
  by_start.erase({entry->errand_hash, entry->key.start});
  if (const auto found = latest_optimal.find(entry->errand_hash); found != latest_optimal.end()) {
    auto& latest = found->second;
    latest.erase(std::remove(latest.begin(), latest.end(), entry), latest.end());
    if (latest.empty()) latest_optimal.erase(found);
  }
  stats.bytes -= entry->bytes;
  entries.erase(entry);
}

std::shared_ptr<SharedSearch> PlanCache::Share(const PlanKey& key, const Scene& scene) {
  auto search = std::make_shared<SharedSearch>();
  Shard& shard = ShardOf(HashOf(key));
  const std::lock_guard lock(shard.mutex);
  return shard.under_way.try_emplace({key, scene.id}, search).second ? search : nullptr;
}

void PlanCache::EndSharing(const PlanKey& key, const Scene& scene, SharedSearch& search,
                           std::shared_ptr<const Plan> plan) {
  Shard& shard = ShardOf(HashOf(key));
  const std::lock_guard lock(shard.mutex);
  shard.under_way.erase({key, scene.id});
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
