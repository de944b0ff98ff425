#include "client/cli/options/planner_options.h"

#include <google/protobuf/util/json_util.h>

#include "absl/strings/str_cat.h"
#include "client/cli/input/files.h"
#include "client/cli/input/text_lines.h"
#include "client/cli/options/values.h"

namespace waypost::cli {
namespace {

// A setter for a field of a part of the query, which is left out unless an option is given.
template <typename Part, typename Field>
Setter<Field> IntoPart(std::function<Part*()> part, void (Part::*set)(Field)) {
  return [part = std::move(part), set](Field value) { (part()->*set)(value); };
}

Parser SmallCount(Setter<uint32_t> set) {
  return Count([set = std::move(set)](uint64_t count) { set(static_cast<uint32_t>(count)); }, 0,
               UINT32_MAX);
}

Parser TimingFile(v1::PathQuery& query) {
  return [&query](std::string_view path) {
    const auto refuse = [](absl::string_view cause) {
      return absl::InvalidArgumentError(absl::StrCat("a file with a Timing message as JSON (",
                                                     cause.substr(0, cause.find('\n')), ")"));
    };
    const absl::StatusOr<std::string> bytes = ReadWholeFile(std::string(path));
    if (!bytes.ok()) return refuse(bytes.status().message());
    v1::Timing timing;
    const auto parsed = google::protobuf::util::JsonStringToMessage(ToUtf8(*bytes), &timing);
    if (!parsed.ok()) return refuse(parsed.message().ToString());
    query.mutable_timing()->MergeFrom(timing);
    return absl::OkStatus();
  };
}

}  // namespace

std::vector<Option> PlannerOptions(v1::PathQuery& query) {
  using Clusters = v1::ClusterOptions;
  const std::function<Clusters*()> clusters = [&query] { return query.mutable_clusters(); };
  const Choices costs = ChoicesOf(*v1::ClusterCost_descriptor());
  const auto set_cost = [clusters](int cost) {
    clusters()->set_cost(static_cast<v1::ClusterCost>(cost));
  };
  return {{"--max-held-nodes", "N", "The most nodes that ida, sma, sipp or vehicle may hold",
           Count(Into(query, &v1::PathQuery::set_max_held_nodes))},
          {"--cluster-size", "N", "For hpa: a cluster has about N x N nodes; default 16",
           SmallCount(IntoPart(clusters, &Clusters::set_size))},
          {"--cluster-levels", "N", "Levels of clusters; default 2",
           SmallCount(IntoPart(clusters, &Clusters::set_levels))},
          {"--cluster-cost", "NAME", "The cost between clusters: " + ListChoices(costs),
           Choice(set_cost, costs)},
          {"--leg-by-leg", "", "Refine only the next leg of the coarse route",
           Flag(IntoPart(clusters, &Clusters::set_leg_by_leg))}};
}

std::vector<Option> TimingOptions(v1::PathQuery& query) {
  using v1::Timing, v1::Vehicle;
  const std::function<Timing*()> timing = [&query] { return query.mutable_timing(); };
  const std::function<Vehicle*()> vehicle = [timing] { return timing()->mutable_vehicle(); };
  return {
      {"--timing", "FILE", "Patrols and timetables: a Timing message as JSON", TimingFile(query)},
      {"--depart", "TIME", "When the agent is at the start",
       Number(IntoPart(timing, &Timing::set_departure))},
      {"--speed", "SPEED", "The cost that it covers in a second; default 1",
       Number(IntoPart(timing, &Timing::set_speed), 1e-6, 1e6)},
      {"--acceleration", "RATE", "It is a vehicle that gains or loses this speed in a second",
       Number(IntoPart(vehicle, &Vehicle::set_acceleration))},
      {"--turn-speed", "SPEED", "The highest speed at which the vehicle turns",
       Number(IntoPart(vehicle, &Vehicle::set_turn_speed))},
      {"--turn-spacing", "N", "The fewest moves from one turn to the next",
       SmallCount(IntoPart(vehicle, &Vehicle::set_turn_spacing))},
      {"--heading", "DX,DY", "Where it points at the start",
       Position([vehicle](const v1::Point& to) { *vehicle()->mutable_heading() = to; })},
      {"--initial-speed", "SPEED", "How fast it goes at the start",
       Number(IntoPart(vehicle, &Vehicle::set_initial_speed))},
      {"--stop-at-goal", "", "It must arrive at rest",
       Flag(IntoPart(vehicle, &Vehicle::set_stop_at_goal))}};
}

std::vector<Option> RealTimeOptions(v1::RealTimeOptions& options) {
  return {{"--look-ahead", "MOVES", "How far rta, lrta or mts looks before each move; default 1",
           SmallCount(Into(options, &v1::RealTimeOptions::set_look_ahead))},
          {"--escape-region", "N", "Have lrta or mts search and learn this many nodes at once",
           SmallCount(Into(options, &v1::RealTimeOptions::set_escape_region))}};
}

}  // namespace waypost::cli
