#include "server/store/layers.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/store/image/graph_image.h"

namespace waypost::store {
namespace {

// A fork that would lie deeper starts again from the upload. Compaction adds one more.
constexpr size_t kMaxDepth = 16;
// Each is made again when the graph is loaded. The next one is stored as a whole image.
constexpr uint32_t kMaxUpdates = 32;
// What an entry costs to keep and replay, beyond its bytes.
constexpr uint64_t kEntryWeight = 200;
constexpr uint64_t kLeastLogWeight = uint64_t{256} << 10;
constexpr uint64_t kMostLogWeight = uint64_t{16} << 20;

}  // namespace

const LayerPtr& BaseOf(const LayerPtr& layer) {
  return layer->parent == nullptr ? layer : BaseOf(layer->parent);
}

LayerPtr FindBelow(LayerPtr layer, uint64_t id) {
  while (layer != nullptr && layer->id != id) layer = layer->parent;
  return layer;
}

absl::StatusOr<std::shared_ptr<const Graph>> Replay(std::shared_ptr<const Graph> graph,
                                                    std::span<const LogEntry> log) {
  if (log.empty()) return graph;
  auto edited = std::make_shared<Graph>(*graph);
  for (const LogEntry& entry : log) RETURN_IF_ERROR(ApplyDifference(entry.bytes, *edited));
  return edited;
}

absl::StatusOr<LayerPtr> Layers::Load(uint64_t id, Source source) {
  LayerPtr layer;
  std::vector<StoredLayer> missing;
  for (; id != 0 && (layer = Find(id)) == nullptr; id = missing.back().parent) {
    if (missing.size() > kMaxDepth + kMaxUpdates)
      return absl::DataLossError("its layers have no end");
    ASSIGN_OR_RETURN(missing.emplace_back(), source(id));
  }
  for (; !missing.empty(); missing.pop_back()) {
    const StoredLayer& stored = missing.back();
    if (layer == nullptr) {
      ASSIGN_OR_RETURN(Graph graph, ReadImage(stored.bytes, limits_));
      layer = Share({stored.id, nullptr, std::make_shared<const Graph>(std::move(graph)),
                     stored.bytes.size()});
      continue;
    }
    ASSIGN_OR_RETURN(LayerGraph read, ApplyLayer(stored.bytes, *layer->graph, limits_));
    layer = Share({stored.id, read.updated ? nullptr : layer,
                   std::make_shared<const Graph>(std::move(read.graph)), stored.bytes.size(),
                   read.updated ? BaseOf(layer)->updates + 1 : 0});
  }
  if (layer == nullptr) return absl::DataLossError("it has no layer");
  return layer;
}

LayerPtr Layers::Add(LayerPtr parent, std::shared_ptr<const Graph> graph, Write& write) {
  if (!has_content_) {
    return std::make_shared<const Layer>(
        Layer{NewStoreId(), nullptr, parent == nullptr ? std::move(graph) : nullptr});
  }
  const StoredLayer& stored = write.layers.emplace_back(
      parent == nullptr
          ? StoredLayer{NewStoreId(), 0, ImageOf(*graph)}
          : StoredLayer{NewStoreId(), parent->id, DifferenceOf(*parent->graph, *graph)});
  return Share({stored.id, std::move(parent), std::move(graph), stored.bytes.size()});
}

LayerPtr Layers::AddUpdate(const LayerPtr& below, const TileUpdate& update,
                           std::shared_ptr<const Graph> graph, Write& write) {
  const Layer& base = *BaseOf(below);
  if (!has_content_ || base.updates >= kMaxUpdates) return Add(nullptr, std::move(graph), write);
  const StoredLayer& stored =
      write.layers.emplace_back(StoredLayer{NewStoreId(), base.id, UpdateImageOf(update, *graph)});
  return Share({stored.id, nullptr, std::move(graph), stored.bytes.size(), base.updates + 1});
}

LayerPtr Layers::Find(uint64_t id) {
  const MutexLock lock(mutex_);
  const auto found = layers_.find(id);
  return found == layers_.end() ? nullptr : found->second.lock();
}

LayerPtr Layers::Share(Layer layer) {
  const MutexLock lock(mutex_);
  if (layers_.size() >= tidy_at_) {
    absl::erase_if(layers_, [](const auto& entry) { return entry.second.expired(); });
    tidy_at_ = 2 * layers_.size() + 64;
  }
  std::weak_ptr<const Layer>& known = layers_[layer.id];
  LayerPtr shared = known.lock();
  if (shared == nullptr) known = shared = std::make_shared<const Layer>(std::move(layer));
  return shared;
}

LayerPtr PrepareAdvance(Layers& layers, const LayerPtr& layer, const Graph& before,
                        const std::shared_ptr<const Graph>& after, uint64_t step, Write& write) {
  Head& head = write.head;
  write.kind = Write::Kind::kAdvance;
  write.seen_version = head.version;
  head.version = head.VersionOf(step);
  head.step = step;

  if (!layers.has_content()) return layer;
  std::string difference = DifferenceOf(before, *after);
  head.log_weight += difference.size() + kEntryWeight;
  const uint64_t own_bytes = layer->id == head.origin ? 0 : layer->stored_bytes;
  if (head.log_weight < std::clamp(own_bytes, kLeastLogWeight, kMostLogWeight)) {
    write.log.push_back({step, std::move(difference)});
    return layer;
  }
  LayerPtr compacted = layers.Add(FindBelow(layer, head.origin), after, write);
  head.layer = compacted->id;
  head.layer_step = step;
  head.log_weight = 0;
  return compacted;
}

LayerPtr PrepareFork(Layers& layers, const LayerPtr& layer,
                     const std::shared_ptr<const Graph>& graph, Write& write) {
  if (!layers.has_content()) return layer;
  size_t depth = 0;
  for (const Layer* below = layer.get(); below != nullptr; below = below->parent.get()) ++depth;
  if (depth >= kMaxDepth) return layers.Add(BaseOf(layer), graph, write);
  return graph == layer->graph ? layer : layers.Add(layer, graph, write);
}

}  // namespace waypost::store
