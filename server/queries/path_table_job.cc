#include <utility>

#include "common/status_macros.h"
#include "server/planners/path_reply.h"
#include "server/planners/path_search.h"
#include "server/queries/jobs.h"

namespace waypost {
namespace {

// Fills a cost table with what a path query would say of each pair.
class PathTableJob final : public QueryJob<CostTableQuery, CostTableReply> {
 public:
  PathTableJob(Request<CostTableQuery, CostTableReply>&& request, const JobServices& services)
      : QueryJob(std::move(request), services) {
    static_cast<PathOptions&>(path_query_) = query_;
    path_query_.shape = PathShape::kCostOnly;
  }

  void Restart() override { search_ = nullptr; }

 private:
  absl::StatusOr<Progress> Advance(Scratch& scratch, Clock::time_point pause_at) override {
    while (reply_.rows.size() < query_.sources.size()) {
      if (targets_.size() < query_.targets.size()) {
        targets_.push_back(PlaceEnd(query_.targets, targets_.size(), reply_.targets_off_graph));
      } else if (!source_) {
        source_ = PlaceEnd(query_.sources, reply_.rows.size(), reply_.sources_off_graph);
        // The index may have come since the last row.
        ASSIGN_OR_RETURN(method_, ChooseMethod(path_query_, 1, pinned_, services_.indexer));
      } else if (const std::optional<double> cost =
                     Cost(targets_[row_.size()], scratch, pause_at)) {
        row_.push_back(*cost);
      }
      if (row_.size() == query_.targets.size()) {
        reply_.rows.push_back(std::exchange(row_, {}));
        source_.reset();
      } else if (Clock::now() >= pause_at) {
        return Progress::kPaused;
      }
    }
    return Progress::kDone;
  }

  Place PlaceEnd(const std::vector<Location>& locations, size_t index,
                 std::vector<uint32_t>& off_graph) const {
    const Place place = Locate(view(), locations[index], query_.snap_distance);
    if (place.node == kNoNode) off_graph.push_back(static_cast<uint32_t>(index));
    return place;
  }

  // Gives nothing if it paused.
  std::optional<double> Cost(const Place& target, Scratch& scratch, Clock::time_point pause_at) {
    if (search_ == nullptr) {
      ends_ = EndsAt(view(), *source_, target);
      if (ProvenFailure(view(), ends_, method_)) return kInfinity;
      search_ = MakePathSearch({*pinned_.indexed, ends_, cost_limit()}, method_);
    }
    const std::optional<SearchResult> result =
        search_->Continue(scratch, pause_at, reply_.stats.expanded);
    if (!result) return std::nullopt;
    search_ = nullptr;
    if (!result->has_path()) return kInfinity;
    PathReply path;
    DescribeResult(view(), path_query_, ends_, *result, path);
    return path.cost;
  }

  PathQuery path_query_;
  std::vector<Place> targets_;
  // The row under way.
  std::optional<Place> source_;
  Method method_;
  std::vector<double> row_;
  EndPoints ends_;
  std::unique_ptr<PathSearch> search_;
};

}  // namespace

std::unique_ptr<Job> MakePathTableJob(Request<CostTableQuery, CostTableReply> request,
                                      const JobServices& services) {
  return std::make_unique<PathTableJob>(std::move(request), services);
}

}  // namespace waypost
