#include "server/api/query_proto.h"

#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/api/field_readers.h"
#include "server/formats/messages/graph_proto.h"

namespace waypost {
namespace {

template <typename Locations>
absl::Status ReadLocations(const char* field,
                           const google::protobuf::RepeatedPtrField<v1::Location>& locations,
                           Locations& out) {
  out.reserve(static_cast<size_t>(locations.size()));
  for (int i = 0; i < locations.size(); ++i) {
    RETURN_IF_ERROR(ReadLocation(field, i, locations[i], out.emplace_back()));
  }
  return absl::OkStatus();
}

absl::Status ReadSpec(const v1::PlanSpec& spec, PlanSpec& out) {
  RETURN_IF_ERROR(ReadOptions(spec, out));
  RETURN_IF_ERROR(ReadLocation("start", {}, spec.start(), out.start));
  return ReadLocation("goal", {}, spec.goal(), out.goal);
}

absl::Status ReadCommand(const v1::PlanCommand& command, PlanCommand& out) {
  if (command.has_time() && !command.has_move()) {
    return absl::InvalidArgumentError("time goes only with a move");
  }
  if (command.has_start()) return ReadSpec(command.start(), out.command.emplace<PlanSpec>());
  if (command.has_move()) {
    PlanCommand::Move& move = out.command.emplace<PlanCommand::Move>();
    if (command.has_time()) move.time = command.time();
    return ReadLocation("move", {}, command.move(), move.to);
  }
  if (command.has_move_goal()) {
    return ReadLocation("move_goal", {}, command.move_goal(),
                        out.command.emplace<PlanCommand::MoveGoal>().to);
  }
  if (!command.stop()) {
    return absl::InvalidArgumentError(
        "a command needs start, move, move_goal, or stop set to true");
  }
  out.command = PlanCommand::Stop{};
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<PathQuery> FromProto(const v1::PathQuery& query) {
  PathQuery out;
  RETURN_IF_ERROR(ReadOptions(query, out));
  RETURN_IF_ERROR(ReadLocation("start", {}, query.start(), out.start));
  RETURN_IF_ERROR(ReadLocations("goals", query.goals(), out.goals));

  return out;
}

absl::StatusOr<CostTreeQuery> FromProto(const v1::CostTreeQuery& query) {
  CostTreeQuery out;
  RETURN_IF_ERROR(ReadOptions(query, out));
  RETURN_IF_ERROR(ReadLocation("source", {}, query.source(), out.root));
  out.max_nodes = query.max_nodes();
  return out;
}

absl::StatusOr<CostTableQuery> FromProto(const v1::CostTableQuery& query) {
  CostTableQuery out;
  RETURN_IF_ERROR(ReadOptions(query, out));
  RETURN_IF_ERROR(ReadLocations("sources", query.sources(), out.sources));
  RETURN_IF_ERROR(ReadLocations("targets", query.targets(), out.targets));
  return out;
}

absl::StatusOr<CostTreeQuery> FromProto(const v1::FlowFieldQuery& query) {
  CostTreeQuery out;
  out.toward_root = true;
  RETURN_IF_ERROR(ReadOptions(query, out));
  RETURN_IF_ERROR(ReadLocation("goal", {}, query.goal(), out.root));
  out.max_nodes = query.max_nodes();
  return out;
}

PlanCommand FromProto(const v1::PlanCommand& command) {
  PlanCommand out;
  out.agent_id = command.agent_id();
  out.sequence = command.sequence();
  if (absl::Status read = ReadCommand(command, out); !read.ok()) out.command = std::move(read);
  return out;
}

}  // namespace waypost
