// The commands that each ask one spatial query. They differ only in the question's options.

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "client/cli/command.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/reply_text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

Option Required(Option option) {
  option.required = true;
  return option;
}

template <typename Message>
auto CopyInto(Message* target) {
  return [target](const Message& value) { *target = value; };
}

// Each of these chooses the question of a query, and declares its options.

Usage DeclareNearest(v1::SpatialQuery& query) {
  query.mutable_nearest();
  return {"nearest", "Find the nearest point that an agent can stand on", {}, R"(Examples:
  waypost nearest harbor --from 0,0
  waypost nearest dungeon --from 10,3,-4 --snap 5 --json)"};
}

Usage DeclareRaycast(v1::SpatialQuery& query) {
  v1::Raycast& raycast = *query.mutable_raycast();
  return {"raycast",
          "Walk straight toward a point, and say whether a wall is in the way",
          {Required({"--to", "X,Y[,Z]", "Where the walk is to end",
                     Position(CopyInto(raycast.mutable_target()))}),
           {"--height-tolerance", "DISTANCE",
            "On a navmesh, how far above or below that it may end; default: 1",
            Number(Into(raycast, &v1::Raycast::set_height_tolerance))}},
          R"(Examples:
  waypost raycast harbor --from 3,2 --to 68,20
  waypost raycast dungeon --from 10,0,-4 --to 14,0,-9 --json | jq .blocked)"};
}

Usage DeclareAdvance(v1::SpatialQuery& query) {
  v1::Advance& advance = *query.mutable_advance();
  return {"advance",
          "Go in a direction as far as the first wall, as for a knockback",
          {Required({"--direction", "X,Y[,Z]", "The heading, of any length",
                     Position(CopyInto(advance.mutable_direction()))}),
           Required({"--distance", "DISTANCE", "How far to go",
                     Number(Into(advance, &v1::Advance::set_distance))})},
          R"(Examples:
  waypost advance harbor --from 3,2 --direction 1,0 --distance 12)"};
}

Usage DeclareWander(v1::SpatialQuery& query) {
  v1::Wander& wander = *query.mutable_wander();
  return {"wander",
          "Pick a random point that an agent can reach",
          {Required({"--within", "DISTANCE", "The greatest straight-line distance",
                     Number(Into(wander, &v1::Wander::set_radius))}),
           {"--seed", "N", "The same seed gives the same point; default: 0",
            Count(Into(wander, &v1::Wander::set_seed))}},
          R"(Examples:
  waypost wander harbor --from 3,2 --within 8 --seed 7)"};
}

Usage DeclareFlee(v1::SpatialQuery& query) {
  v1::Flee& flee = *query.mutable_flee();
  return {"flee",
          "Find where to run from threats, and the way there",
          {{.name = "--threat",
            .value = "X,Y[,Z]",
            .help = "What to run from; it may be repeated",
            .parse = Position([&flee](const v1::Point& threat) { *flee.add_threats() = threat; }),
            .required = true,
            .repeats = true},
           Required({"--max-cost", "COST", "The most that the way may cost",
                     Number(Into(flee, &v1::Flee::set_max_cost))})},
          R"(Examples:
  waypost flee harbor --from 3,2 --threat 1,1 --threat 2,4 --max-cost 15)"};
}

Usage DeclareReach(v1::SpatialQuery& query) {
  return {"reach",
          "Say whether an agent has a path to a place",
          {Required({"--to", "PLACE", "The place",
                     Place(CopyInto(query.mutable_reach()->mutable_goal()))})},
          R"(Examples:
  waypost reach harbor --from 3,2 --to 68,20
  waypost reach keep --from node:1 --to node:7 --abilities swim --json | jq -r .outcome)"};
}

class SpatialCommand final : public Command {
 public:
  using Question = Usage (*)(v1::SpatialQuery&);

  explicit SpatialCommand(Question question) : question_(question) {}

  Usage Declare() override {
    Usage usage = question_(query_);
    usage.options.insert(usage.options.begin(),
                         {GraphArgument(*query_.mutable_graph()),
                          Required({"--from", "PLACE", "Where the agent is: X,Y[,Z] or node:ID",
                                    Place(CopyInto(query_.mutable_origin()))})});
    usage.options.push_back(SnapOption(query_));
    usage.AddGroup("For this query alone", WorldOptions(query_));
    usage.AddGroup("Agent", AgentOptions(*query_.mutable_agent()));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    const auto ask = [&] {
      const Progress progress("searching", common.quiet);
      return client.QuerySpace(query_);
    };
    ASSIGN_OR_RETURN(const v1::SpatialReply reply, ask());
    if (common.json) return PrintJson(reply);
    PrintSummary(query_, reply);
    if (reply.points().empty()) return absl::OkStatus();
    ASSIGN_OR_RETURN(const v1::GraphInfo graph, client.DescribeGraph(query_.graph()));
    PrintPoints(graph, reply.points());
    return absl::OkStatus();
  }

 private:
  Question question_;
  v1::SpatialQuery query_;
};

std::unique_ptr<Command> Make(SpatialCommand::Question question) {
  return std::make_unique<SpatialCommand>(question);
}

}  // namespace

std::unique_ptr<Command> MakeNearestCommand() { return Make(DeclareNearest); }
std::unique_ptr<Command> MakeRaycastCommand() { return Make(DeclareRaycast); }
std::unique_ptr<Command> MakeAdvanceCommand() { return Make(DeclareAdvance); }
std::unique_ptr<Command> MakeWanderCommand() { return Make(DeclareWander); }
std::unique_ptr<Command> MakeFleeCommand() { return Make(DeclareFlee); }
std::unique_ptr<Command> MakeReachCommand() { return Make(DeclareReach); }

}  // namespace waypost::cli
