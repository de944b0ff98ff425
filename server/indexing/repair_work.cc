#include "server/indexing/repair_work.h"

#include <algorithm>

namespace waypost {
namespace {

// Tables take longer to fill than a cut takes to make, and the first paths round it need none. So
// up to this many cut polygons are left to the background, or to the first query that needs the
// index.
constexpr size_t kMostCutsPutOff = 32;
// Those may lie all over the world, and an attempt that gives up is wasted.
constexpr uint64_t kWorkAfterCuts = 8 * kWorkDuringEdit;
// A call with many obstacles takes longer, up to a few seconds, and is then answered at full speed.
constexpr uint64_t kWorkPerCutPolygon = 100'000;
constexpr uint64_t kMostWorkAfterCuts = 400'000'000;
// A wall that opens on a grid can shorten paths all over it.
constexpr uint64_t kWorkOnGrid = 20 * kWorkDuringEdit;
// Sixteen tiles, which take less time than a search across a large grid.
constexpr uint64_t kQueryWorkOnGrid = 6'500'000;

bool WasGivenUp(const IndexedView& indexed) {
  return indexed.index_cache()->demand().given_up_on == indexed.indexes().hierarchy();
}

}  // namespace

uint64_t WorkDuringEdit(const VersionedView* before, const IndexedView& after) {
  if (!TraitsOf(after.view()).continuous) return WasGivenUp(after) ? 0 : kWorkOnGrid;
  const Indexes indexes = after.indexes();
  const Delta& due = indexes.since_hierarchy();
  if (!due.nodes_changed) return kWorkDuringEdit;
  if (due.links.size() <= kMostCutsPutOff) return 0;
  const size_t own =
      before == nullptr ? due.links.size() : Compare(before->view, after.view()).links.size();
  // What other edits have left to the background stays there.
  if (due.links.size() > own + 2 * kMostCutsPutOff) return 0;
  return std::min(kWorkAfterCuts + own * kWorkPerCutPolygon, kMostWorkAfterCuts);
}

uint64_t WorkDuringQuery(const IndexedView& indexed) {
  if (!TraitsOf(indexed.view()).continuous) return kQueryWorkOnGrid;
  const Indexes indexes = indexed.indexes();
  const Delta& due = indexes.since_hierarchy();
  const bool few_cuts = due.nodes_changed && !MayOutlastQuery(indexed) && !indexed.for_one_query();
  return few_cuts ? kWorkAfterCuts : kWorkDuringEdit;
}

bool MayOutlastQuery(const IndexedView& indexed) {
  if (!TraitsOf(indexed.view()).continuous) return WasGivenUp(indexed);
  return indexed.indexes().since_hierarchy().links.size() > 2 * kMostCutsPutOff;
}

}  // namespace waypost
