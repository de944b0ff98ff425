// Mirror's life, and its queries.

#include "waypost/mirror.h"

#include <limits>
#include <utility>

#include "library/follower.h"
#include "library/mirror_parts.h"
#include "server/api/portal_proto.h"
#include "server/api/query_proto.h"
#include "server/api/reply_proto.h"
#include "server/api/report_proto.h"
#include "server/api/spatial_proto.h"
#include "server/api/status_proto.h"
#include "server/api/write_proto.h"

namespace waypost {
namespace {

// `answer` gives the engine's reply to the engine's query.
template <typename Message, typename Request, typename Answer>
absl::StatusOr<Message> AnswerMessage(const library::MirrorParts& parts, const Request& request,
                                      Answer answer) {
  ASSIGN_OR_RETURN(auto query, FromProto(request));
  // A mirror that catches up meanwhile may have answered from before that.
  const bool was_stale = parts.stale();
  ASSIGN_OR_RETURN(const auto reply, answer(std::move(query)));
  Message message;
  ToProto(reply, &message);
  message.set_stale(was_stale || parts.stale());
  return message;
}

template <typename Message, typename Request, typename Method>
absl::StatusOr<Message> AskHere(library::MirrorParts& parts, const Request& request, Method ask) {
  return AnswerMessage<Message>(parts, request,
                                [&](auto query) { return parts.Ask(ask, std::move(query)); });
}

template <typename Reply, typename Result>
void SetResult(absl::StatusOr<Reply> reply, Result* result) {
  if (reply.ok()) {
    *result->mutable_reply() = *std::move(reply);
  } else {
    ToProto(reply.status(), result->mutable_error());
  }
}

}  // namespace

Mirror::Mirror(const MirrorOptions& options)
    : parts_(std::make_unique<library::MirrorParts>(options)) {}

Mirror::~Mirror() = default;

absl::StatusOr<std::unique_ptr<Mirror>> Mirror::Follow(const ClientOptions& server,
                                                       const std::vector<std::string>& graphs,
                                                       const MirrorOptions& options) {
  auto mirror = std::make_unique<Mirror>(options);
  RETURN_IF_ERROR(mirror->parts_->Follow(server, graphs));
  return mirror;
}

absl::StatusOr<v1::PathReply> Mirror::FindPath(const v1::PathQuery& query) {
  return AskHere<v1::PathReply>(*parts_, query, &Engine::FindPath);
}

absl::StatusOr<v1::SpatialReply> Mirror::QuerySpace(const v1::SpatialQuery& query) {
  return AskHere<v1::SpatialReply>(*parts_, query, &Engine::QuerySpace);
}

absl::StatusOr<v1::SteerReply> Mirror::Steer(const v1::SteerQuery& query) {
  return AskHere<v1::SteerReply>(*parts_, query, &Engine::Steer);
}

absl::StatusOr<v1::PathBatchReply> Mirror::FindPaths(const v1::PathBatch& batch) {
  v1::PathBatchReply reply;
  reply.set_id(batch.id());
  for (const v1::PathQuery& query : batch.queries())
    SetResult(FindPath(query), reply.add_results());
  for (const v1::SpatialQuery& query : batch.spatial_queries())
    SetResult(QuerySpace(query), reply.add_spatial_results());
  return reply;
}

absl::StatusOr<v1::RouteReply> Mirror::FindRoute(const v1::RouteQuery& query) {
  return AnswerMessage<v1::RouteReply>(
      *parts_, query, [&](const RouteQuery& route) -> absl::StatusOr<RouteReply> {
        for (const GraphPlace* end : {&route.start, &route.goal})
          RETURN_IF_ERROR(parts_->Prepare(route.StandIn(end->graph), 0));
        ASSIGN_OR_RETURN(RouteReply reply, parts_->engine().FindRoute(route));
        for (auto& [portal, reason] : reply.skipped) {
          if (parts_->follower() != nullptr) reason += ", among the graphs that the mirror follows";
        }
        return reply;
      });
}

absl::StatusOr<v1::CostTableReply> Mirror::GetCostTable(const v1::CostTableQuery& query) {
  RETURN_IF_ERROR(parts_->Prepare(query.graph(), query.min_version()));
  return AnswerMessage<v1::CostTableReply>(*parts_, query, [&](CostTableQuery table) {
    return Await<CostTableReply>([&](Done<CostTableReply> done) {
      parts_->engine().GetCostTable(std::move(table), Caller(), std::move(done));
    });
  });
}

absl::StatusOr<v1::GraphInfo> Mirror::DescribeGraph(const std::string& name) {
  RETURN_IF_ERROR(parts_->Prepare(name, 0));
  ASSIGN_OR_RETURN(const GraphInfo info, parts_->engine().Describe(name));
  v1::GraphInfo message;
  ToProto(info, "", &message);
  return message;
}

absl::StatusOr<std::vector<v1::GraphInfo>> Mirror::ListGraphs(const std::string& prefix) {
  std::vector<v1::GraphInfo> graphs;
  for (const GraphInfo& info :
       parts_->engine().List(prefix, "", std::numeric_limits<size_t>::max())) {
    ToProto(info, "", &graphs.emplace_back());
  }
  return graphs;
}

absl::StatusOr<v1::IndexInfo> Mirror::BuildIndex(const v1::BuildIndexRequest& request) {
  RETURN_IF_ERROR(parts_->Prepare(request.name(), 0));
  return BuildAskedIndex(parts_->engine(), request, {});
}

absl::Status Mirror::CatchUp() {
  return parts_->follower() == nullptr ? absl::OkStatus() : parts_->follower()->PullAll();
}

absl::Status Mirror::CheckConnected() const {
  return parts_->follower() == nullptr ? absl::OkStatus() : parts_->follower()->state();
}

}  // namespace waypost
