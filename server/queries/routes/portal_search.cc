#include "server/queries/routes/portal_search.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/catalog/portal_table.h"
#include "server/graph/least_cost.h"
#include "server/queries/query_check.h"
#include "server/queries/routes/route_ends.h"

namespace waypost {
namespace {

// No path between the two costs less.
double LeastWalk(const View& view, const Place& from, const Place& to) {
  return std::visit(
      [&](const auto& kind) {
        const auto coordinates = [&](const Place& place) {
          if (!kind.graph().kTraits.continuous) return kind.coordinates(place.node);
          const Flat at = ToSpot(place.at, kind.graph().up_axis()).at;
          return Point{at.x, at.y};
        };
        return LeastCost(kind.cost_floor(), coordinates(from), coordinates(to)) * (1 - 1e-9);
      },
      view);
}

class PortalSearch {
 public:
  PortalSearch(const RouteQuery& query, RouteGraphs& graphs) : query_(query), graphs_(graphs) {}

  absl::StatusOr<RouteReply> Run(const Portals& portals) {
    reply_.portals_version = portals.version;
    RETURN_IF_ERROR(PlaceStartAndGoal());
    if (ways_[kStart].exit.node == kNoNode || ways_[kGoal].entry.node == kNoNode) {
      reply_.outcome =
          ways_[kStart].exit.node == kNoNode ? Outcome::kStartOffGraph : Outcome::kGoalOffGraph;
      return std::move(reply_);
    }
    for (const auto& [name, portal] : portals.by_name) AddPortal(name, portal);
    // A mistyped name would otherwise send the agent through the graph that all share.
    for (const auto& [graph, instance] : query_.instances) {
      if (!graphs_.Has(graph) && !worlds_.contains(instance)) return NoSuchGraph(graph);
    }
    EstimateTolls();
    RETURN_IF_ERROR(Search());
    for (const auto& [name, world] : worlds_) {
      if (world.snapshot != nullptr)
        reply_.skipped.insert(world.broken.begin(), world.broken.end());
    }
    if (ways_[kGoal].settled) RETURN_IF_ERROR(WriteLegs());
    return std::move(reply_);
  }

 private:
  // One graph, under the name of what stands for it.
  struct World {
    std::string name;
    std::vector<size_t> ways_out;
    std::vector<size_t> ways_in;
    // The least that the portals from here to the goal's graph cost.
    double toll = kInfinity;
    std::map<std::string, std::string> broken;
    // These are set once it is loaded.
    std::shared_ptr<Snapshot> snapshot;
    Agent agent;
    std::shared_ptr<IndexedView> indexed;
  };

  // One direction of a portal. The start is a way with only an exit, and the goal one with only an
  // entry.
  struct Way {
    World* from = nullptr;
    World* to = nullptr;
    const std::string* name = nullptr;
    const Portal* portal = nullptr;
    bool back = false;
    double cost = 0;
    bool entry_placed = false;
    Place entry = {};
    Place exit = {};
    bool settled = false;
    size_t previous = 0;
    // From the start to its exit.
    double reached_at = 0;
  };
  static constexpr size_t kStart = 0;
  static constexpr size_t kGoal = 1;

  // A walk from the exit of one way through another.
  struct Move {
    double key = 0;
    size_t from = 0;
    size_t to = 0;
    bool searched = false;
    double walk = 0;

    bool operator>(const Move& other) const { return key > other.key; }
  };

  World& WorldOf(const std::string& graph) {
    const std::string& name = query_.StandIn(graph);
    World& world = worlds_[name];
    world.name = name;
    return world;
  }

  absl::Status Load(World& world) {
    if (world.snapshot != nullptr) return absl::OkStatus();
    ASSIGN_OR_RETURN(std::shared_ptr<Snapshot> snapshot, graphs_.Load(world.name));
    world.agent = AgentOn(snapshot->graph(), query_.agent);
    RETURN_IF_ERROR(CheckAgent(world.agent, snapshot->graph()));
    world.indexed = snapshot->ViewFor(world.agent);
    world.snapshot = std::move(snapshot);
    return absl::OkStatus();
  }

  absl::StatusOr<Place> PlaceEnd(const std::string& field, const GraphPlace& end) {
    RETURN_IF_ERROR(CheckGraphPlace(field, end));
    World& world = WorldOf(end.graph);
    RETURN_IF_ERROR(Load(world));
    RETURN_IF_ERROR(CheckLocation((field + ".place").c_str(), end.place, *world.snapshot));
    return Locate(world.indexed->view(), end.place, end.snap_distance);
  }

  absl::Status PlaceStartAndGoal() {
    ways_ = {{.to = &WorldOf(query_.start.graph)},
             {.from = &WorldOf(query_.goal.graph), .entry_placed = true}};
    ASSIGN_OR_RETURN(ways_[kStart].exit, PlaceEnd("start", query_.start));
    ASSIGN_OR_RETURN(ways_[kGoal].entry, PlaceEnd("goal", query_.goal));
    ways_[kGoal].from->ways_out.push_back(kGoal);
    // A stand-in that is missing is the caller's mistake, and no broken portal.
    for (const auto& [graph, instance] : query_.instances) {
      if (!graphs_.Has(instance)) return NoSuchGraph(instance);
    }
    return absl::OkStatus();
  }

  void AddPortal(const std::string& name, const Portal& portal) {
    if (portal.damaged()) {
      if (query_.prefix.empty()) reply_.skipped[name] = "its stored form is damaged; put it again";
      return;
    }
    if (!IsWithin(portal, query_.prefix)) return;
    World& source = WorldOf(portal.source.graph);
    World& target = WorldOf(portal.target.graph);
    for (const World* world : {&source, &target}) {
      if (graphs_.Has(world->name)) continue;
      source.broken[name] = target.broken[name] = std::string(NoSuchGraph(world->name).message());
      return;
    }
    if (mobility_.Cost({0, 0, 0, portal.needs}) == kInfinity) return;
    const auto add = [&](World& from, World& to, bool back) {
      from.ways_out.push_back(ways_.size());
      to.ways_in.push_back(ways_.size());
      ways_.push_back({&from, &to, &name, &portal, back, portal.cost});
    };
    add(source, target, false);
    if (portal.two_way) add(target, source, true);
  }

  // Dijkstra's algorithm over the graphs themselves, as if walking were free.
  void EstimateTolls() {
    using Entry = std::pair<double, World*>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    for (open.emplace(0, ways_[kGoal].from); !open.empty();) {
      const auto [toll, world] = open.top();
      open.pop();
      if (world->toll != kInfinity) continue;
      world->toll = toll;
      for (const size_t way : world->ways_in) open.emplace(toll + ways_[way].cost, ways_[way].from);
    }
  }

  // It has no node if the agent cannot use it.
  absl::StatusOr<Place> PlaceWayEnd(const Way& way, bool exit) {
    World& world = exit ? *way.to : *way.from;
    const bool source = exit == way.back;
    const absl::Status loaded = Load(world);
    // A graph that cannot serve this agent is no way, but one that may yet come could be the best.
    if (!absl::IsNotFound(loaded) && !absl::IsDataLoss(loaded) &&
        !absl::IsInvalidArgument(loaded) && !absl::IsFailedPrecondition(loaded)) {
      RETURN_IF_ERROR(loaded);
    }
    const absl::StatusOr<Place> end =
        loaded.ok()
            ? PlacePortalEnd(source ? "source" : "target",
                             source ? way.portal->source : way.portal->target, *world.snapshot)
            : loaded;
    if (end.ok()) return StandAtPortalEnd(*end, world.agent, *world.snapshot);
    reply_.skipped[*way.name] = std::string(end.status().message());
    return Place();
  }

  double KeyOf(size_t from, const Way& to, double walk) const {
    return ways_[from].reached_at + walk + to.cost + (to.to == nullptr ? 0 : to.to->toll);
  }

  absl::Status Expand(size_t from) {
    const World& world = *ways_[from].to;
    for (const size_t to : world.ways_out) {
      Way& way = ways_[to];
      if (way.settled || KeyOf(from, way, 0) == kInfinity) continue;
      if (!std::exchange(way.entry_placed, true)) {
        ASSIGN_OR_RETURN(way.entry, PlaceWayEnd(way, /*exit=*/false));
      }
      if (way.entry.node == kNoNode) continue;
      const double least = LeastWalk(world.indexed->view(), ways_[from].exit, way.entry);
      open_.push({KeyOf(from, way, least), from, to});
    }
    return absl::OkStatus();
  }

  absl::StatusOr<PathReply> Walk(const Way& from, const Way& to, PathShape shape) {
    const World& world = *to.from;
    PathQuery query;
    query.graph = world.name;
    query.agent = world.agent;
    query.shape = shape;
    query.start = LocationOf(world.indexed->view(), from.exit);
    query.goals = {LocationOf(world.indexed->view(), to.entry)};
    query.snap_distance = SnapDistanceFor(from.exit, to.entry);
    ASSIGN_OR_RETURN(PathReply path, graphs_.FindPath(world.snapshot, std::move(query)));
    reply_.stats.expanded += path.stats.expanded;
    reply_.stats.search_nanos += path.stats.search_nanos;
    return path;
  }

  absl::Status Search() {
    RETURN_IF_ERROR(Expand(kStart));
    while (!open_.empty() && !ways_[kGoal].settled) {
      const Move move = open_.top();
      open_.pop();
      Way& way = ways_[move.to];
      if (way.settled) continue;
      if (!move.searched) {
        ASSIGN_OR_RETURN(const PathReply path, Walk(ways_[move.from], way, PathShape::kCostOnly));
        if (path.outcome != Outcome::kFound) continue;
        open_.push({KeyOf(move.from, way, path.cost), move.from, move.to, true, path.cost});
        continue;
      }
      way.settled = true;
      way.previous = move.from;
      way.reached_at = ways_[move.from].reached_at + move.walk + way.cost;
      if (move.to == kGoal) break;
      ASSIGN_OR_RETURN(way.exit, PlaceWayEnd(way, /*exit=*/true));
      if (way.exit.node != kNoNode) RETURN_IF_ERROR(Expand(move.to));
    }
    return absl::OkStatus();
  }

  absl::Status WriteLegs() {
    reply_.outcome = Outcome::kFound;
    for (size_t to = kGoal; to != kStart; to = ways_[to].previous) {
      const Way& way = ways_[to];
      ASSIGN_OR_RETURN(PathReply path, Walk(ways_[way.previous], way, query_.shape));
      reply_.cost += path.cost + way.cost;
      reply_.legs.push_back(
          {way.from->name, std::move(path), to == kGoal ? "" : *way.name, way.cost});
    }
    std::ranges::reverse(reply_.legs);
    return absl::OkStatus();
  }

  const RouteQuery& query_;
  RouteGraphs& graphs_;
  const Mobility mobility_{{.abilities = query_.agent.abilities, .area_costs = {}}, AreaTable()};
  std::map<std::string, World> worlds_;
  std::vector<Way> ways_;
  std::priority_queue<Move, std::vector<Move>, std::greater<>> open_;
  RouteReply reply_;
};

}  // namespace

absl::StatusOr<RouteReply> SearchPortals(const RouteQuery& query, const Portals& portals,
                                         RouteGraphs& graphs) {
  return PortalSearch(query, graphs).Run(portals);
}

}  // namespace waypost
