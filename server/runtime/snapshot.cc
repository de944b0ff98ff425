#include "server/runtime/snapshot.h"

#include <algorithm>
#include <utility>

namespace waypost {

Snapshot::Snapshot(std::string name, Graph graph, uint32_t max_profiles)
    : name_(std::move(name)),
      graph_(std::make_shared<const Graph>(std::move(graph))),
      hierarchy_factory_(*graph_),
      default_profile_(std::make_shared<Profile>(graph_, Agent())),
      max_profiles_(std::max(max_profiles, 1U)) {
  default_profile_->view();  // So that the first query does not wait for it.
}

NodeId Snapshot::node_count() const {
  return std::visit([](const auto& kind) { return kind.node_count(); }, *graph_);
}

bool Snapshot::has_positions() const {
  return std::visit([](const auto& kind) { return kind.has_positions(); }, *graph_);
}

GraphInfo Snapshot::Describe() const {
  const IndexInfo index = default_profile_->hierarchy().info();
  uint64_t bytes = default_profile_->bytes() + landmarks_.info().bytes;
  const std::lock_guard lock(mutex_);
  for (const auto& profile : profiles_) bytes += profile->bytes();
  return {name_, version_, graph_, bytes, index};
}

std::shared_ptr<Profile> Snapshot::ProfileOf(const Agent& agent) {
  if (agent == Agent()) return default_profile_;
  Agent simple = Simplify(agent, *graph_);
  if (simple == Agent()) return default_profile_;

  std::shared_ptr<Profile> evicted;  // Freed after the lock is let go.
  const std::lock_guard lock(mutex_);
  auto found = std::ranges::find(profiles_, simple, &Profile::agent);
  if (found == profiles_.end()) {
    if (profiles_.size() == max_profiles_) {
      evicted = std::move(profiles_.back());
      evicted->retired() = true;
      profiles_.pop_back();
    }
    found = profiles_.insert(profiles_.end(), std::make_shared<Profile>(graph_, std::move(simple)));
    (*found)->retired() = retired().load();
  }
  std::rotate(profiles_.begin(), found, found + 1);
  return profiles_.front();
}

void Snapshot::Retire() {
  const std::lock_guard lock(mutex_);
  default_profile_->retired() = true;
  for (const auto& profile : profiles_) profile->retired() = true;
}

}  // namespace waypost
