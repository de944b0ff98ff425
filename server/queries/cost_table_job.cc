#include <algorithm>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "server/planners/end_points.h"
#include "server/queries/jobs.h"
#include "server/search/best_first/best_first.h"

namespace waypost {
namespace {

// A query of a hierarchy takes about as long as settling this many nodes.
constexpr size_t kNodesPerHierarchyQuery = 512;

// Fills the table a row at a time: from the hierarchy, or else by Dijkstra's algorithm.
class CostTableJob final : public QueryJob<CostTableQuery, CostTableReply> {
 public:
  using QueryJob::QueryJob;

  void Restart() override { flooding_ = false; }

 private:
  absl::StatusOr<Progress> Advance(Scratch& scratch, Clock::time_point pause_at) override {
    while (reply_.rows.size() < query_.sources.size()) {
      if (targets_.size() < query_.targets.size()) {
        PlaceNextTarget();
      } else if (source_ == kNoNode) {
        BeginRow();
      } else if (hierarchy_ != nullptr) {
        AskHierarchy(scratch);
      } else {
        Flood(scratch, pause_at);
      }
      if (row_.size() == query_.targets.size()) {
        reply_.rows.push_back(std::exchange(row_, {}));
        source_ = kNoNode;
      } else if (Clock::now() >= pause_at) {
        return Progress::kPaused;
      }
    }
    return Progress::kDone;
  }

  uint32_t Component(NodeId node) const { return indexes_.component(node); }

  void PlaceNextTarget() {
    const auto index = static_cast<uint32_t>(targets_.size());
    const NodeId node = Locate(view(), query_.targets[index], query_.snap_distance).node;
    targets_.push_back(node);
    if (node == kNoNode) {
      reply_.targets_off_graph.push_back(index);
    } else if (distinct_targets_.insert(node).second) {
      ++targets_by_component_[Component(node)];
    }
  }

  void BeginRow() {
    const auto index = static_cast<uint32_t>(reply_.rows.size());
    source_ = Locate(view(), query_.sources[index], query_.snap_distance).node;
    if (source_ == kNoNode) reply_.sources_off_graph.push_back(index);
    if (source_ == kNoNode || !targets_by_component_.contains(Component(source_))) {
      row_.assign(targets_.size(), kInfinity);
    }
    const bool few = targets_.size() * kNodesPerHierarchyQuery <= pinned_.snapshot->node_count();
    hierarchy_ = static_cast<const NodeHierarchy*>(
        few && indexes_.since_hierarchy().empty() ? indexes_.hierarchy() : nullptr);
  }

  void AskHierarchy(Scratch& scratch) {
    const Target target{targets_[row_.size()], 0};
    double cost = kInfinity;
    if (target.node != kNoNode && Component(target.node) == Component(source_)) {
      cost =
          hierarchy_->Find(source_, {&target, 1}, SearchLimits().max_expansions, scratch, nullptr)
              .cost;
      reply_.stats.expanded += scratch.expanded;
    }
    row_.push_back(cost_limit().Affords(cost) ? cost : kInfinity);
  }

  void Flood(Scratch& scratch, Clock::time_point pause_at) {
    if (!std::exchange(flooding_, true)) {
      BeginSearch(pinned_.snapshot->node_count(), source_, scratch);
      unsettled_ = targets_by_component_[Component(source_)];
    }
    const auto is_last = [&](NodeId node) {
      return distinct_targets_.contains(node) && --unsettled_ == 0;
    };
    const SearchStatus status = std::visit(
        [&]<typename AnyView>(const AnyView& kind) {
          return ContinueSearch(ForwardSpace<AnyView>{kind}, ZeroHeuristic(), {cost_limit()},
                                is_last, pause_at, scratch);
        },
        view());
    if (status == SearchStatus::kPaused) return;
    flooding_ = false;
    reply_.stats.expanded += scratch.expanded;
    for (const NodeId target : targets_) {
      row_.push_back(target == kNoNode ? kInfinity : scratch.nodes.cost(target));
    }
  }

  Indexes indexes_ = pinned_.indexed->indexes();
  std::vector<NodeId> targets_;
  absl::flat_hash_set<NodeId> distinct_targets_;
  absl::flat_hash_map<uint32_t, size_t> targets_by_component_;

  // The row under way.
  NodeId source_ = kNoNode;
  std::vector<double> row_;
  const NodeHierarchy* hierarchy_ = nullptr;
  bool flooding_ = false;
  size_t unsettled_ = 0;
};

}  // namespace

std::unique_ptr<Job> MakeJob(Request<CostTableQuery, CostTableReply> request,
                             const JobServices& services) {
  if (TraitsOf(request.pinned.snapshot->graph()).continuous) {
    return MakePathTableJob(std::move(request), services);
  }
  return std::make_unique<CostTableJob>(std::move(request), services);
}

}  // namespace waypost
