#include "server/runtime/stored/janitor.h"

#include <algorithm>
#include <chrono>
#include <utility>

namespace waypost {
namespace {

constexpr std::chrono::milliseconds kShortestPause{100};
constexpr std::chrono::milliseconds kLongestPause{500};
// Time for word of a use on another server to arrive.
constexpr double kWordSeconds = 1;
constexpr double kWordsPerExpiry = 4;
// A line with its shelf, snapshot and scene.
constexpr uint64_t kLineBytes = 4096;

uint64_t GraphBytes(const Graph& graph) {
  return std::visit([](const auto& kind) { return uint64_t{kind.bytes()}; }, graph);
}

uint64_t FamilyBytes(const Family& family) {
  return GraphBytes(*family.base->graph) + IndexBytes(*family.root);
}

uint64_t UnsharedBytes(const Holding& holding) {
  const uint64_t base = GraphBytes(*holding.family->base->graph);
  return kLineBytes + std::max(GraphBytes(holding.snapshot->graph()), base) - base +
         (holding.head.is_instance() ? IndexBytes(holding.snapshot->line()) : 0);
}

}  // namespace

uint64_t LoadedBytes(const std::vector<HoldingPtr>& holdings) {
  absl::flat_hash_map<const Family*, size_t> members;
  uint64_t bytes = 0;
  for (const HoldingPtr& holding : holdings) {
    if (holding->snapshot == nullptr) continue;
    bytes += UnsharedBytes(*holding);
    if (members[holding->family.get()]++ == 0) bytes += FamilyBytes(*holding->family);
  }
  return bytes;
}

void Janitor::Schedule(Clock::duration pause) {
  pause = std::clamp<Clock::duration>(pause, kShortestPause, kLongestPause);
  thread_.PostAt(Clock::now() + pause, [this] {
    const Clock::time_point start = Clock::now();
    Sweep();
    // With many thousands of instances, sweeps would otherwise take much of a core.
    Schedule(20 * (Clock::now() - start));
  });
}

void Janitor::Sweep() {
  const bool cut_off = !mirror_.outage().ok();
  std::vector<HoldingPtr> holdings = mirror_.All();
  absl::flat_hash_map<std::string, Use> uses;
  const Clock::time_point start = Clock::now();
  for (const HoldingPtr& holding : holdings) {
    const store::Head& head = holding->head;
    const bool expires = !head.damaged && head.expire_after_idle_seconds > 0;
    if (!expires && mirror_.loads_all()) continue;
    const auto known = uses_.find(head.name);
    Use& use = uses[head.name] = known == uses_.end() ? Use() : known->second;
    // While the store is out of reach, nobody can say that they use it.
    if (std::exchange(use.sequence, head.sequence) != head.sequence || cut_off) use.told = start;
    const bool loaded = holding->snapshot != nullptr;
    const bool arrived = !std::exchange(use.loaded, loaded) && !mirror_.loads_all();
    if (loaded && (holding->snapshot->line().TakeUse() || arrived)) use.used_here = start;
    if (expires && !cut_off) TendExpiry(*holding, use, start);
  }
  uses_ = std::move(uses);
  // What is dropped now could not be loaded again.
  if (!mirror_.loads_all() && !cut_off) Trim(std::move(holdings));
}

void Janitor::TendExpiry(const Holding& holding, Use& use, Clock::time_point now) {
  const store::Head& head = holding.head;
  const auto seconds_since = [now](Clock::time_point time) {
    return std::chrono::duration<double>(now - time).count();
  };
  if (mirror_.shared() && use.used_here > use.told) {
    if (seconds_since(use.told) < head.expire_after_idle_seconds / kWordsPerExpiry) return;
    store::Write touch{store::Write::Kind::kTouch, head};
    if (mirror_.Commit({&touch, 1}).ok()) use.told = now;
    return;
  }
  const double patience = head.expire_after_idle_seconds + (mirror_.shared() ? kWordSeconds : 0);
  if (seconds_since(std::max(use.used_here, use.told)) < patience || !holding.damage.ok()) return;

  Mirror::Turn turn(mirror_, head.name);
  if (turn->holding.get() != &holding) return;
  // A sweep that deletes many takes a while.
  if (holding.snapshot != nullptr && holding.snapshot->line().TakeUse()) {
    use.used_here = Clock::now();
    return;
  }
  store::Write expiry{store::Write::Kind::kExpire, head, head.version};
  if (mirror_.Commit({&expiry, 1}).ok()) {
    mirror_.Withdraw(turn, {head.name, head.version, true});
  } else {
    turn->doubtful = true;
    use.told = now;
  }
}

void Janitor::Trim(std::vector<HoldingPtr> holdings) {
  uint64_t bytes = LoadedBytes(holdings);
  if (bytes <= options_.budget_bytes) return;
  std::erase_if(holdings, [](const HoldingPtr& holding) { return holding->snapshot == nullptr; });
  absl::flat_hash_map<const Family*, size_t> members;
  for (const HoldingPtr& holding : holdings) ++members[holding->family.get()];
  std::ranges::sort(holdings, {}, [this](const HoldingPtr& holding) {
    return uses_.at(holding->head.name).used_here;
  });
  // The latest stays, even if it alone is over the budget.
  holdings.pop_back();
  for (const HoldingPtr& holding : holdings) {
    if (bytes <= options_.budget_bytes) break;
    if (!Evict(*holding)) continue;
    const bool last = --members[holding->family.get()] == 0;
    bytes -= std::min(bytes, UnsharedBytes(*holding) + (last ? FamilyBytes(*holding->family) : 0));
  }
}

bool Janitor::Evict(const Holding& seen) {
  Line& line = seen.snapshot->line();
  if (line.held()) return false;
  Mirror::Turn turn(mirror_, seen.head.name);
  const HoldingPtr latest = turn->holding;
  if (latest == nullptr || latest->snapshot == nullptr) return true;
  // An edit since the sweep began is no reason to stay, or a busy graph would never go.
  if (&latest->snapshot->line() != &line || !line.LetGo()) return false;
  mirror_.Publish(turn, {.head = latest->head});
  Use& use = uses_.at(seen.head.name);
  use.loaded = false;
  // Word of a use since then would leave with the line, and the instance expire too soon.
  if (line.TakeUse()) use.used_here = Clock::now();
  ++evictions_;
  return true;
}

}  // namespace waypost
