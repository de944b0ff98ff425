#pragma once

// The job that answers each kind of query. The query has been checked, and the indexed view has its
// view.

#include <memory>

#include "common/status_macros.h"
#include "server/catalog/versions/snapshot.h"
#include "server/indexing/indexer.h"
#include "server/planners/path_query.h"
#include "server/planners/query_limits.h"
#include "server/pool/caller.h"
#include "server/pool/job.h"
#include "server/pool/planner_pool.h"
#include "server/queries/cost_queries.h"
#include "server/queries/options_check.h"
#include "server/queries/route_cache.h"
#include "server/queries/spatial_query.h"
#include "server/queries/steering/steer_query.h"

namespace waypost {

// The parts of the engine that jobs use. They outlive every job.
struct JobServices {
  const QueryLimits& limits;
  Indexer& indexer;
  RouteCache& cache;
  PlannerPool& pool;
};

template <typename Query, typename Reply>
struct Request {
  Query query;
  Pinned pinned;
  Caller caller;
  Done<Reply> done;
};

std::unique_ptr<Job> MakeJob(Request<PathQuery, PathReply> request, const JobServices& services);
std::unique_ptr<Job> MakeJob(Request<CostTreeQuery, CostTreeReply> request,
                             const JobServices& services);

std::unique_ptr<Job> MakeJob(Request<CostTableQuery, CostTableReply> request,
                             const JobServices& services);
std::unique_ptr<Job> MakeJob(Request<SpatialQuery, SpatialReply> request,
                             const JobServices& services);
std::unique_ptr<Job> MakeJob(Request<SteerQuery, SteerReply> request, const JobServices& services);

// For a continuous graph, where only a path tells the cost between two places.
std::unique_ptr<Job> MakePathTableJob(Request<CostTableQuery, CostTableReply> request,
                                      const JobServices& services);

// What those jobs have in common: they answer once, and count the work of their slices.
template <typename Query, typename Reply>
class QueryJob : public Job {
 public:
  QueryJob(Request<Query, Reply>&& request, const JobServices& services)
      : Job(std::move(request.caller)),
        query_(std::move(request.query)),
        pinned_(std::move(request.pinned)),
        services_(services),
        done_(std::move(request.done)) {}

  Progress Run(Scratch& scratch, Clock::time_point pause_at) final {
    const Clock::time_point start = Clock::now();
    const absl::StatusOr<Progress> progress = Advance(scratch, pause_at);
    reply_.stats.search_nanos +=
        static_cast<uint64_t>(std::chrono::nanoseconds(Clock::now() - start).count());
    if (!progress.ok()) {
      Fail(progress.status());
    } else if (*progress == Progress::kDone) {
      reply_.stats.search_nanos -= reply_.stats.build_nanos;
      reply_.graph_version = pinned_.snapshot->version();
      done_(std::move(reply_));
    }
    return progress.value_or(Progress::kDone);
  }
  void Fail(absl::Status status) final { done_(std::move(status)); }

 protected:
  // Gives kDone once `reply_` is whole.
  virtual absl::StatusOr<Progress> Advance(Scratch& scratch, Clock::time_point pause_at) = 0;

  // From then on the view has the query's zones and open doors.
  absl::Status ApplyOwnZones() {
    if (!query_.changes_graph()) return absl::OkStatus();
    ASSIGN_OR_RETURN(pinned_.indexed, WithZones(pinned_, query_, services_.limits));
    return absl::OkStatus();
  }

  const View& view() const { return pinned_.indexed->view(); }
  SearchLimits cost_limit() const { return {.max_cost = query_.max_cost.value_or(kInfinity)}; }

  Query query_;
  Pinned pinned_;
  const JobServices& services_;
  Reply reply_;

 private:
  Done<Reply> done_;
};

}  // namespace waypost
