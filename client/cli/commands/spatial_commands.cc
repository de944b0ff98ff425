// The commands that each ask one spatial query. They differ only in the question's options.

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "client/cli/command.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/options/zones.h"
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

Usage DeclareSlide(v1::SpatialQuery& query) {
  return {"slide",
          "Step toward a point, and slide along any wall in the way",
          {Required({"--to", "X,Y[,Z]", "Where the step is to end",
                     Position(CopyInto(query.mutable_slide()->mutable_target()))})},
          R"(Examples:
  waypost slide harbor --from 3,2 --to 5,-3
  waypost slide dungeon --from 10,0,-4 --to 11,0,-5 --json | jq .point.position)"};
}

Usage DeclareHeights(v1::SpatialQuery& query) {
  query.mutable_heights();
  return {"heights", "Give the ground above and below a place, on every floor", {}, R"(Examples:
  waypost heights dungeon --from 10,3,-4
  waypost heights dungeon --from 10,3,-4 --json | jq .point.position.y)"};
}

Usage DeclareWallDistance(v1::SpatialQuery& query) {
  return {"wall-distance",
          "Find the nearest wall",
          {{"--within", "DISTANCE", "How far to look; default: any distance",
            Number(Into(*query.mutable_wall_distance(), &v1::WallDistance::set_max_distance))}},
          R"(Examples:
  waypost wall-distance harbor --from 3,2 --within 10)"};
}

Usage DeclareRandomPoint(v1::SpatialQuery& query) {
  v1::RandomPoint& random = *query.mutable_random_point();
  const auto region = [&random](std::string_view text) {
    const std::optional<v1::Shape> shape = ToShape(text);
    if (!shape) return absl::InvalidArgumentError(ListShapeForms());
    *random.mutable_region() = *shape;
    return absl::OkStatus();
  };
  const auto add_area = [&random](uint64_t area) { random.add_areas(static_cast<uint32_t>(area)); };
  return {"random-point",
          "Pick a random point to stand on, in a region or area type",
          {{"--in", "SHAPE", "The region, by default anywhere: " + ListShapeForms(), region},
           {"--area", "AREA,...", "The area types; default: any",
            EachOf(Count(add_area, 0, kLastArea))},
           {"--seed", "N", "The same seed gives the same point; default: 0",
            Count(Into(random, &v1::RandomPoint::set_seed))}},
          R"(Examples:
  waypost random-point harbor --seed 7
  waypost random-point harbor --in disc:3,2,10 --area 0 --seed 7)"};
}

Usage DeclareSight(v1::SpatialQuery& query) {
  v1::LineOfSight& sight = *query.mutable_line_of_sight();
  return {"sight",
          "Say whether a line through a baked level is clear",
          {Required({"--to", "X,Y,Z", "The line's other end",
                     Position(CopyInto(sight.mutable_target()))}),
           {"--level-only", "", "Look through obstacles and doors",
            Flag(Into(sight, &v1::LineOfSight::set_level_only))}},
          R"(Examples:
  waypost sight dungeon --from 10,1.7,-4 --to 14,1.7,-9)"};
}

Usage DeclareSurround(v1::SpatialQuery& query) {
  v1::Surround& surround = *query.mutable_surround();
  return {"surround",
          "Give the pursuers of a target places round it",
          {{.name = "--pursuer",
            .value = "X,Y[,Z]",
            .help = "Where one is; it may be repeated",
            .parse = Position([&surround](const v1::Point& at) { *surround.add_pursuers() = at; }),
            .required = true,
            .repeats = true},
           Required({"--distance", "DISTANCE", "The radius of the first ring",
                     Number(Into(surround, &v1::Surround::set_distance))}),
           Required({"--spacing", "DISTANCE", "The least distance between two places",
                     Number(Into(surround, &v1::Surround::set_spacing))})},
          R"(Examples:
  waypost surround harbor --from 5,3 --pursuer 1,1 --pursuer 2,4 --distance 1.5 --spacing 1)"};
}

Usage DeclareNeighbourhood(v1::SpatialQuery& query) {
  return {
      "neighbourhood",
      "List the polygons and walls round a place on a navmesh",
      {Required({"--within", "DISTANCE", "How far to look",
                 Number(Into(*query.mutable_neighbourhood(), &v1::Neighbourhood::set_radius))})},
      R"(Examples:
  waypost neighbourhood dungeon --from 10,0,-4 --within 3)"};
}

class SpatialCommand final : public Command {
 public:
  using Question = Usage (*)(v1::SpatialQuery&);

  explicit SpatialCommand(Question question) : question_(question) {}

  Usage Declare() override {
    Usage usage = question_(query_);
    if (!query_.has_random_point()) {
      usage.options.insert(usage.options.begin(),
                           Required({"--from", "PLACE", "Where the agent is: X,Y[,Z] or node:ID",
                                     Place(CopyInto(query_.mutable_origin()))}));
      usage.options.push_back(SnapOption(query_));
    }
    usage.options.insert(usage.options.begin(), GraphArgument(*query_.mutable_graph()));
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
std::unique_ptr<Command> MakeSlideCommand() { return Make(DeclareSlide); }
std::unique_ptr<Command> MakeHeightsCommand() { return Make(DeclareHeights); }
std::unique_ptr<Command> MakeWallDistanceCommand() { return Make(DeclareWallDistance); }
std::unique_ptr<Command> MakeRandomPointCommand() { return Make(DeclareRandomPoint); }
std::unique_ptr<Command> MakeSightCommand() { return Make(DeclareSight); }
std::unique_ptr<Command> MakeSurroundCommand() { return Make(DeclareSurround); }
std::unique_ptr<Command> MakeNeighbourhoodCommand() { return Make(DeclareNeighbourhood); }

}  // namespace waypost::cli
