#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

#include "server/catalog/versions/graph_history.h"
#include "server/catalog/versions/indexed_view.h"
#include "server/indexing/index_files.h"
#include "server/indexing/index_options.h"

namespace waypost {

// Whether a build could give an index: none was refused, or the want of memory for which one was
// may be over.
bool MayBuild(IndexState state, const std::optional<MemoryShortage>& shortage);

// Brings the indexes in a cache up to its latest view, by the least work that does. Thread-safe,
// for one call at a time on each cache.
class IndexBuilder {
 public:
  // What is left to do.
  struct FollowUp {
    // Another update may do more in a while, when edits have paused or memory has been freed.
    bool again = false;
    // The graph has no hierarchy, so landmarks are to stand in.
    bool landmarks = false;
  };

  explicit IndexBuilder(IndexOptions options) : options_(std::move(options)) {}

  // Updates component labels, and landmarks or the hierarchy. `asker`, if it lives, has its view
  // made first. A hierarchy that is exact but provisional is built anew only if edits are `quiet`,
  // or have worn it.
  FollowUp Update(GraphHistory& history, AgentIndexCache& index_cache,
                  const std::weak_ptr<IndexedView>& asker, bool landmarks, bool quiet);

  // Whether the index cache's hierarchy could be changed in part to be exact for `target`.
  static bool Reweight(AgentIndexCache& index_cache, const AgentIndexCache::Latest& target,
                       uint64_t max_work);

  // For a indexed view whose hierarchy is local: one that is exact for it, or null. The index cache
  // keeps that if there is room. Unlike the others, calls of this may overlap.
  std::shared_ptr<const Hierarchy> ReweightLocally(const IndexedView& indexed, uint64_t step,
                                                   uint64_t max_work);

  // Gives a new upload its first hierarchy, if that can be made of the one in `old`.
  void Inherit(const AgentIndexCache& old, GraphHistory& history) const;

  uint64_t budget_bytes() const { return options_.budget_bytes; }
  // The indexes that instances have to themselves share one budget.
  bool HasRoomForInstance() const { return *instance_bytes_ < options_.budget_bytes; }

 private:
  FollowUp UpdateHierarchy(GraphHistory& history, AgentIndexCache& index_cache,
                           const AgentIndexCache::Latest& target, bool quiet);
  // A graph's first hierarchy for the default agent comes from its file if it can.
  absl::StatusOr<std::unique_ptr<const Hierarchy>> LoadOrBuild(GraphHistory& history,
                                                               const AgentIndexCache& index_cache,
                                                               const VersionedView& versioned,
                                                               const BuildControl& control) const;
  void Save(GraphHistory& history, const Hierarchy& hierarchy, const View& view) const;
  // Gives whether a build is left for when edits pause.
  bool UpdateAnyAngle(const GraphHistory& history, AgentIndexCache& index_cache, bool quiet);
  // `build` may move the target on to a later version.
  template <typename Index, typename Build>
  void BuildInto(Built<Index> IndexSet::*slot, const GraphHistory& history,
                 AgentIndexCache& index_cache, AgentIndexCache::Latest target, Build build);
  // Counts an instance's index against the budget for as long as the index cache keeps it.
  void Charge(AgentIndexCache& index_cache);

  IndexOptions options_;
  IndexFiles files_{options_.cache_dir, options_.cache_bytes};
  std::shared_ptr<std::atomic<uint64_t>> instance_bytes_ =
      std::make_shared<std::atomic<uint64_t>>(0);
};

}  // namespace waypost
