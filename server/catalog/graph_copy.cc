#include "server/catalog/graph_copy.h"

#include <algorithm>
#include <utility>

#include "common/status_macros.h"
#include "server/store/image/graph_image.h"

namespace waypost {
namespace {

absl::Status BadCopy() {
  return absl::DataLossError("the server sent a copy that does not fit what the mirror has");
}

}  // namespace

GraphCopy CopyOf(const GraphEntry& entry, const PullRequest& request, std::string_view prefix) {
  const store::Head& head = entry.head;
  GraphHistory& history = entry.snapshot->history();
  history.Touch();
  GraphCopy copy;
  copy.version = head.version;
  copy.history = head.history;
  copy.step = head.step;
  copy.expires = head.expire_after_idle_seconds > 0;
  if (head.parent.starts_with(prefix)) {
    copy.parent = head.parent;
    copy.parent_version = head.parent_version;
  }
  // An upload holds what the edits of its instances have covered.
  const bool shares_base = !head.is_instance() || head.root.starts_with(prefix);
  const store::Layer& base = *entry.family->base;
  if (shares_base) {
    copy.base_id = base.id;
    copy.root = head.root;
  }

  const Graph* before = &entry.snapshot->graph();
  const std::shared_ptr<const Graph> pulled = history.FindPulled(request.copy_id, head.step);
  copy.continues = pulled != nullptr;
  if (copy.continues) {
    before = pulled.get();
  } else {
    if (shares_base) before = base.graph.get();
    if (!shares_base || std::ranges::count(request.base_ids, base.id) == 0) {
      copy.image = store::ImageOf(*before);
    }
  }
  copy.difference = store::DifferenceOf(*before, entry.snapshot->graph());
  copy.copy_id = history.NotePulled(head.step, entry.snapshot->shared_graph());
  return copy;
}

PullRequest CopyReceiver::RequestFor(const std::string& name) {
  const EntryPtr entry = updater_.Find(name);
  PullRequest request{name, entry == nullptr ? 0 : entry->copy_id};
  offered_.clear();
  absl::erase_if(bases_, [](const auto& base) { return base.second.expired(); });
  for (const auto& [id, weak] : bases_) {
    if (store::LayerPtr base = weak.lock()) {
      request.base_ids.push_back(id);
      offered_.push_back(std::move(base));
    }
  }
  return request;
}

absl::StatusOr<store::LayerPtr> CopyReceiver::BaseFor(const GraphCopy& copy,
                                                      const GraphEntry* old) {
  if (copy.continues) {
    if (old == nullptr || old->head.history != copy.history) return BadCopy();
    return old->layer;
  }
  if (copy.image.empty()) {
    const auto known = bases_.find(copy.base_id);
    if (known == bases_.end() || known->second.expired()) return BadCopy();
    return known->second.lock();
  }
  ASSIGN_OR_RETURN(Graph graph, store::ReadImage(copy.image, store::kNoLimits));
  auto base = std::make_shared<const store::Layer>(
      store::Layer{store::NewStoreId(), nullptr, std::make_shared<const Graph>(std::move(graph))});
  if (copy.base_id != 0) bases_[copy.base_id] = base;
  return base;
}

absl::Status CopyReceiver::Receive(const std::string& name, const GraphCopy& copy) {
  const std::vector<store::LayerPtr> offered = std::exchange(offered_, {});
  if (copy.step == 0 || copy.step > copy.version) return BadCopy();
  CatalogUpdater::NameLock locked(updater_, name);
  const EntryPtr old = locked->entry;
  GraphEntry next{.head = {}, .copy_id = copy.copy_id};
  ASSIGN_OR_RETURN(next.layer, BaseFor(copy, old.get()));
  store::Head& head = next.head;
  head.name = name;
  head.history = copy.history;
  head.version = copy.version;
  head.step = copy.step;
  head.root = copy.root;
  head.parent_version = copy.parent_version;
  // Only an instance shares its upload's indexes, and one whose parent is hidden is still one.
  if (!copy.root.empty()) head.parent = copy.parent.empty() ? copy.root : copy.parent;

  const bool same_history =
      old != nullptr && old->layer == next.layer && old->head.history == head.history;
  const Graph& base = *next.layer->graph;
  // After a failover that lost writes, one step may stand for two graphs.
  if (same_history && old->head.step == head.step &&
      (copy.continues || store::DifferenceOf(base, old->snapshot->graph()) == copy.difference)) {
    next.family = old->family;
    next.snapshot = old->snapshot;
    updater_.Publish(locked, std::move(next));
    return absl::OkStatus();
  }
  auto graph = std::make_shared<Graph>(copy.continues ? old->snapshot->graph() : base);
  RETURN_IF_ERROR(store::ApplyDifference(copy.difference, *graph));
  if (same_history && old->head.step < head.step) {
    next.family = old->family;
    next.snapshot = std::make_shared<Snapshot>(old->snapshot->shared_history(), head.step, graph);
  } else {
    if (same_history && !head.is_instance()) updater_.histories().Forget(*old->family);
    updater_.histories().Place(graph, next);
  }
  updater_.Publish(locked, std::move(next));
  return absl::OkStatus();
}

}  // namespace waypost
