#include "server/catalog/versions/versioned_view.h"

#include <algorithm>
#include <atomic>
#include <utility>

namespace waypost {
namespace {

// Holding a plan against more than this would take about as long as a search.
constexpr size_t kMaxChanges = 128;
constexpr size_t kMaxChangedPlaces = 2048;

size_t PlaceCount(const Delta& delta) { return delta.regions.size() + delta.links.size(); }

}  // namespace

uint64_t NextId() {
  static std::atomic<uint64_t> count = 0;
  return ++count;
}

VersionedView::VersionedView(std::shared_ptr<const Graph> content, Agent simplified_agent,
                             uint64_t upload)
    : id(NextId()),
      upload_id(upload),
      graph(std::move(content)),
      agent(std::move(simplified_agent)),
      view(MakeView(*graph, agent)) {}

VersionedView::VersionedView(std::shared_ptr<const Graph> content, const VersionedView& relative)
    : id(NextId()),
      upload_id(relative.upload_id),
      graph(std::move(content)),
      agent(relative.agent),
      view(DeriveView(*graph, relative.view)) {}

void VersionedView::Remember(const VersionedView& earlier) {
  auto latest = std::make_shared<const Change>(Change{earlier.id, Compare(earlier.view, view)});
  size_t places = PlaceCount(latest->delta);
  if (places > kMaxChangedPlaces) return;
  auto first = earlier.history.end();
  for (size_t count = 1; count < kMaxChanges && first != earlier.history.begin();
       ++count, --first) {
    places += PlaceCount(first[-1]->delta);
    if (places > kMaxChangedPlaces) break;
  }
  history.reserve(static_cast<size_t>(earlier.history.end() - first) + 1);
  history.assign(first, earlier.history.end());
  history.push_back(std::move(latest));
}

std::optional<VersionedView::Changes> VersionedView::ChangesSince(uint64_t view_id) const {
  if (view_id == id) return Changes();
  const auto first = std::ranges::lower_bound(history, view_id, {}, &Change::from_view);
  if (first == history.end() || (*first)->from_view != view_id) return std::nullopt;
  return Changes(first, history.end());
}

}  // namespace waypost
