#include "server/runtime/snapshot.h"

#include <algorithm>
#include <utility>

namespace waypost {
namespace {

uint64_t OwnBytes(const Shelf& shelf) {
  if (!shelf.has_own_stock()) return 0;
  const std::shared_ptr<const Stock> stock = shelf.stock();
  if (stock->components.index == nullptr) return 0;
  return std::visit([](const auto& view) { return view.bytes(); }, stock->components.scene->view) +
         stock->components.index->bytes() + stock->hierarchy.info.bytes +
         stock->landmarks.info.bytes;
}

}  // namespace

Snapshot::Snapshot(std::shared_ptr<Line> line, uint64_t step, std::shared_ptr<const Graph> graph)
    : line_(std::move(line)),
      step_(step),
      graph_(std::move(graph)),
      default_profile_(std::make_shared<Profile>(graph_, step_, line_->default_shelf())) {}

NodeId Snapshot::node_count() const {
  return std::visit([](const auto& kind) { return kind.node_count(); }, *graph_);
}

bool Snapshot::has_positions() const {
  return std::visit([](const auto& kind) { return kind.has_positions(); }, *graph_);
}

uint64_t IndexBytes(Line& line) {
  uint64_t bytes = line.has_landmark_shelf() ? OwnBytes(*line.LandmarkShelf()) : 0;
  for (const auto& shelf : line.shelves()) bytes += OwnBytes(*shelf);
  return bytes;
}

GraphInfo Snapshot::Describe() const {
  const Line::Parentage& parent = line_->parentage();
  return {name(),
          version(),
          graph_,
          IndexBytes(*line_),
          default_profile_->indexes().hierarchy_info(),
          parent.name,
          parent.version,
          parent.expire_after_idle_seconds};
}

std::shared_ptr<Profile> Snapshot::ProfileOf(const Agent& agent) {
  line_->Touch();
  std::shared_ptr<Profile> profile =
      agent == Agent() ? default_profile_ : ProfileOn(line_->ShelfOf(Simplify(agent, *graph_)));
  std::atomic<uint32_t>& idle = profile->shelf()->demand().edits_since_query;
  if (idle.load(std::memory_order_relaxed) != 0) idle.store(0, std::memory_order_relaxed);
  return profile;
}

std::shared_ptr<Profile> Snapshot::ProfileOn(const std::shared_ptr<Shelf>& shelf) {
  if (shelf == line_->default_shelf()) return default_profile_;
  std::shared_ptr<Profile> evicted;  // Freed after the lock is let go.
  const std::lock_guard lock(mutex_);
  if (const auto found = std::ranges::find(profiles_, shelf, &Profile::shelf);
      found != profiles_.end()) {
    return *found;
  }
  auto profile = std::make_shared<Profile>(graph_, step_, shelf);
  const auto unused = std::ranges::find_if(
      profiles_, [](const auto& other) { return other->shelf()->retired().load(); });
  evicted = std::exchange(unused == profiles_.end() ? profiles_.emplace_back() : *unused, profile);
  return profile;
}

}  // namespace waypost
