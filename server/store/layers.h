#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "common/mutex.h"
#include "server/graph/graph.h"
#include "server/store/image/graph_image.h"
#include "server/store/records.h"

namespace waypost::store {

// A stored layer in memory. Its graph shares with its parent's all that they have in common.
struct Layer {
  uint64_t id = 0;
  std::shared_ptr<const Layer> parent;
  std::shared_ptr<const Graph> graph;
  uint64_t stored_bytes = 0;
  // For an update of tiles: how many lie over the image, with this one. Only the store knows its
  // parent, so that the old tiles do not stay in memory.
  uint32_t updates = 0;
};
using LayerPtr = std::shared_ptr<const Layer>;

// The upload or update at the bottom.
const LayerPtr& BaseOf(const LayerPtr& layer);
// The layer with that id among `layer` and those below it, or null.
LayerPtr FindBelow(LayerPtr layer, uint64_t id);

// Fails with DATA_LOSS.
absl::StatusOr<std::shared_ptr<const Graph>> Replay(std::shared_ptr<const Graph> graph,
                                                    std::span<const LogEntry> log);

// The layers in use, so that the instances of an upload share its memory in whatever order they are
// loaded. It keeps none alive. Thread-safe.
class Layers {
 public:
  using Source = absl::FunctionRef<absl::StatusOr<StoredLayer>(uint64_t id)>;

  explicit Layers(const GraphLimits& limits = kNoLimits) : limits_(limits) {}
  // For a server that stores nothing. Its writes have no content, and only an upload's layer has a
  // graph.
  static Layers WithoutContent() { return {kNoLimits, false}; }

  bool has_content() const { return has_content_; }

  // Takes from `source` the layer, and those below it, that are not in memory.
  absl::StatusOr<LayerPtr> Load(uint64_t id, Source source);
  // Makes a new layer, and adds it to `write`. `graph` is the parent's with edits, if there is one.
  LayerPtr Add(LayerPtr parent, std::shared_ptr<const Graph> graph, Write& write);
  // The same for a graph that `update` has made of a version over `below`.
  LayerPtr AddUpdate(const LayerPtr& below, const TileUpdate& update,
                     std::shared_ptr<const Graph> graph, Write& write);

 private:
  Layers(const GraphLimits& limits, bool has_content)
      : limits_(limits), has_content_(has_content) {}

  LayerPtr Find(uint64_t id);
  // Gives the one that came first, if two threads loaded it.
  LayerPtr Share(Layer layer);

  const GraphLimits limits_;
  const bool has_content_ = true;
  Mutex mutex_;
  absl::flat_hash_map<uint64_t, std::weak_ptr<const Layer>> layers_ ABSL_GUARDED_BY(mutex_);
  size_t tidy_at_ ABSL_GUARDED_BY(mutex_) = 0;
};

// Makes `write`, whose head is as stored, take its history to `after` at `step`. It appends to the
// log, or replaces the log with a layer once that has cost as much. Gives the head's layer to be.
LayerPtr PrepareAdvance(Layers& layers, const LayerPtr& layer, const Graph& before,
                        const std::shared_ptr<const Graph>& after, uint64_t step, Write& write);

// Gives a layer for `graph`, which is `layer` with a history's log, adding one to `write` if need
// be.
LayerPtr PrepareFork(Layers& layers, const LayerPtr& layer,
                     const std::shared_ptr<const Graph>& graph, Write& write);

}  // namespace waypost::store
