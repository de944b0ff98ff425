#include "client/cli/options/query_options.h"

#include <memory>
#include <optional>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "client/cli/options/planner_options.h"
#include "client/cli/options/zones.h"
#include "common/status_macros.h"
#include "waypost/v1/spatial.pb.h"
#include "waypost/v1/steering.pb.h"

namespace waypost::cli {
namespace {

Parser AreaFactor(v1::Agent& agent) {
  return [&agent](std::string_view text) {
    const auto [left, right] = SplitAtEquals(text);
    const std::optional<uint64_t> area = ToCount(left);
    const std::optional<double> factor = ToNumber(right);
    if (!area || *area > kLastArea || !factor) {
      return absl::InvalidArgumentError("AREA=FACTOR, with an area from 0 to 255");
    }
    v1::AreaCost& cost = *agent.add_area_costs();
    cost.set_area(static_cast<uint32_t>(*area));
    cost.set_factor(*factor);
    return absl::OkStatus();
  };
}

}  // namespace

Parser EachOf(Parser parse) {
  return [parse = std::move(parse)](std::string_view text) {
    for (const absl::string_view item : absl::StrSplit(std::string(text), ',')) {
      RETURN_IF_ERROR(parse(std::string(absl::StripAsciiWhitespace(item))));
    }
    return absl::OkStatus();
  };
}

std::string ListAbilities() {
  return ListChoices(ChoicesOf(*v1::Ability_descriptor())) + ", or the game's own bit16 to bit31";
}

Parser Abilities(const Setter<uint32_t>& add) {
  const Parser named = Choice([add](int mask) { add(static_cast<uint32_t>(mask)); },
                              ChoicesOf(*v1::Ability_descriptor()));
  const Parser numbered = Count([add](uint64_t bit) { add(1U << bit); }, 16, 31);
  return EachOf([=](std::string_view word) {
    constexpr std::string_view kBit = "bit";
    const absl::Status read =
        word.starts_with(kBit) ? numbered(word.substr(kBit.size())) : named(word);
    return read.ok() ? read : absl::InvalidArgumentError(ListAbilities());
  });
}

std::vector<Option> AgentOptions(v1::Agent& agent) {
  const auto enable = [&agent](uint32_t mask) { agent.set_abilities(agent.abilities() | mask); };
  const auto forbid = [&agent](uint64_t area) {
    v1::AreaCost& cost = *agent.add_area_costs();
    cost.set_area(static_cast<uint32_t>(area));
    cost.set_forbidden(true);
  };
  return {
      {.name = "--abilities",
       .value = "A,...",
       .help = "What it can do: " + ListAbilities(),
       .parse = Abilities(enable),
       .repeats = true},
      {.name = "--area-cost",
       .value = "AREA=FACTOR,...",
       .help = "Multiply the cost of moving in these area types",
       .parse = EachOf(AreaFactor(agent)),
       .repeats = true},
      {.name = "--avoid",
       .value = "AREA,...",
       .help = "Never enter these area types",
       .parse = EachOf(Count(forbid, 0, kLastArea)),
       .repeats = true},
      {"--radius", "DISTANCE", "On a grid or navmesh, the agent is a disc of this radius",
       Number(Into(agent, &v1::Agent::set_radius))},
      {"--size,--unit-size", "N", "On a grid, it is N x N cells, and placed by its top left one",
       Count([&agent](uint64_t cells) { agent.set_size(static_cast<uint32_t>(cells)); }, 1,
             UINT32_MAX)},
      {"--ignore-doors", "", "Every door counts as open",
       Flag(Into(agent, &v1::Agent::set_ignores_doors))}};
}

std::vector<Option> SearchOptions(v1::PathQuery& query) {
  using Query = v1::PathQuery;
  std::vector<Option> options = {
      EnumOption("--planner", "The algorithm (see \"waypost planners\")", query,
                 &Query::set_planner),
      EnumOption("--heuristic", "The estimate of A*", query, &Query::set_heuristic),
      {"--weight", "FACTOR", "Accept a path up to this many times the cheapest",
       Number(Into(query, &Query::set_weight))},
      {"--no-cache", "", "Neither read nor fill the route cache",
       Flag(Into(query, &Query::set_no_cache))}};
  for (Option& option : PlannerOptions(query)) options.push_back(std::move(option));
  return options;
}

std::vector<Option> PathOptions(v1::PathQuery& query) {
  using Query = v1::PathQuery;
  return {EnumOption("--shape", "The points wanted", query, &Query::set_shape),
          {"--partial", "", "If no goal is reached, go as near to one as possible",
           Flag(Into(query, &Query::set_partial))},
          {"--goal-range", "DISTANCE", "Stop within this distance of a goal",
           Number(Into(query, &Query::set_goal_range))},
          SnapOption(query),
          MaxCostOption(query),
          {"--max-expansions", "N", "Give up after expanding this many nodes",
           Count(Into(query, &Query::set_max_expansions))}};
}

std::vector<Option> MeshPathOptions(v1::PathQuery& query) {
  using Query = v1::PathQuery;
  return {{"--surface-step", "DISTANCE", "Add a point on the surface at each step of this length",
           Number(Into(query, &Query::set_surface_step))},
          {"--corner-distance", "DISTANCE", "Keep this far from the corners of walls",
           Number(Into(query, &Query::set_corner_distance))},
          {"--prefer-connected", "", "Snap an end to a polygon that is joined to the other's",
           Flag(Into(query, &Query::set_prefer_connected))}};
}

Option StartOption(v1::PathQuery& query) {
  return {"--from", "PLACE", "The start: X,Y[,Z] or node:ID",
          Place([&query](const v1::Location& place) { *query.mutable_start() = place; })};
}

Option GoalOption(v1::PathQuery& query) {
  return {.name = "--to",
          .value = "PLACE",
          .help = "A goal; if it is repeated, the cheapest to reach wins",
          .parse = Place([&query](const v1::Location& place) { *query.add_goals() = place; }),
          .repeats = true};
}

template <typename Query>
std::vector<Option> WorldOptions(Query& query) {
  // --cut may come before the zones or after them.
  const auto cuts = std::make_shared<bool>(false);
  const auto cut = [&query, cuts](bool on) {
    *cuts = on;
    for (v1::Zone& zone : *query.mutable_zones()) zone.set_cut(on);
  };
  const auto obstacle = [&query, cuts](std::string_view text) {
    std::optional<v1::Zone> zone = ToZone(text);
    if (!zone) return absl::InvalidArgumentError(ListShapeForms());
    zone->set_cut(*cuts);
    *query.add_zones() = *zone;
    return absl::OkStatus();
  };
  const auto danger = [&query, cuts](std::string_view text) {
    const auto [left, right] = SplitAtEquals(text);
    std::optional<v1::Zone> zone = ToZone(left);
    const std::optional<double> factor = ToNumber(right);
    if (!zone || !factor) {
      return absl::InvalidArgumentError(ListShapeForms() + ", then = and a factor");
    }
    zone->set_factor(*factor);
    zone->set_cut(*cuts);
    *query.add_zones() = *zone;
    return absl::OkStatus();
  };
  return {{.name = "--obstacle",
           .value = "SHAPE",
           .help = "Keep out of " + ListShapeForms(),
           .parse = obstacle,
           .repeats = true},
          {.name = "--danger",
           .value = "SHAPE=FACTOR",
           .help = "Multiply costs in a shape, by 1 or more",
           .parse = danger,
           .repeats = true},
          {"--cut", "", "On a navmesh, these hold just the ground inside them, not whole polygons",
           Flag(cut)},
          {.name = "--open-door",
           .value = "DOOR",
           .help = "This door counts as open",
           .parse = Name([&query](const std::string& name) { query.add_open_doors(name); }),
           .repeats = true}};
}

template std::vector<Option> WorldOptions(v1::PathQuery& query);
template std::vector<Option> WorldOptions(v1::SpatialQuery& query);
template std::vector<Option> WorldOptions(v1::SteerQuery& query);

void AddPathQueryGroups(v1::PathQuery& query, Usage& usage) {
  usage.AddGroup("Path", PathOptions(query));
  usage.AddGroup("Navmeshes", MeshPathOptions(query));
  usage.AddGroup("For this query alone", WorldOptions(query));
  usage.AddGroup("Search", SearchOptions(query));
  usage.AddGroup("Time", TimingOptions(query));
  usage.AddGroup("Agent", AgentOptions(*query.mutable_agent()));
}

}  // namespace waypost::cli
