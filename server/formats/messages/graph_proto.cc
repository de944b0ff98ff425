#include "server/formats/messages/graph_proto.h"

#include <optional>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/messages/assemblers.h"
#include "server/formats/navmesh/mesh_assembler.h"

namespace waypost {

using formats::AtItem;
using formats::EditAssembler;
using formats::GridAssembler;
using formats::Invalid;
using formats::MeshAssembler;
using formats::WaypointAssembler;

struct GraphAssembler::State {
  GraphLimits limits;
  AreaTable areas;
  EditAssembler edits;
  // The first part that has a kind sets one of these.
  std::optional<GridAssembler> grid;
  std::optional<WaypointAssembler> waypoints;
  std::optional<MeshAssembler> navmesh;
};

GraphAssembler::GraphAssembler(const GraphLimits& limits) : state_(std::make_unique<State>()) {
  state_->limits = limits;
}
GraphAssembler::GraphAssembler(GraphAssembler&& other) noexcept = default;
GraphAssembler& GraphAssembler::operator=(GraphAssembler&& other) noexcept = default;
GraphAssembler::~GraphAssembler() = default;

absl::Status GraphAssembler::Add(const v1::Graph& part) {
  auto& [limits, areas, edits, grid, waypoints, navmesh] = *state_;
  for (const v1::AreaType& type : part.area_types()) {
    const size_t index = areas.described().size();
    RETURN_IF_ERROR(AtItem("area_types", index, areas.Add(FromProto(type))));
  }
  RETURN_IF_ERROR(edits.Add(part));
  absl::InlinedVector<const char*, 3> kinds;
  if (grid || part.has_grid()) kinds.push_back("grid");
  if (waypoints || part.has_waypoints()) kinds.push_back("waypoints");
  if (navmesh || part.has_navmesh()) kinds.push_back("navmesh");
  if (kinds.size() > 1) {
    return Invalid("both ", kinds[0], " and ", kinds[1],
                   " are set; every part of a graph must be of one kind");
  }
  if (part.has_grid()) {
    if (!grid) {
      ASSIGN_OR_RETURN(grid, GridAssembler::Create(part.grid(), limits));
    }
    return grid->Add(part.grid());
  }
  if (part.has_waypoints()) {
    if (!waypoints) waypoints.emplace(limits);
    return waypoints->Add(part.waypoints());
  }
  if (part.has_navmesh()) {
    if (!navmesh) navmesh.emplace(part.navmesh(), limits);
    return navmesh->Add(part.navmesh());
  }
  return absl::OkStatus();
}

absl::Status GraphAssembler::Weld(double distance) {
  return state_->navmesh ? state_->navmesh->Weld(distance) : absl::OkStatus();
}

absl::StatusOr<Graph> GraphAssembler::Finish(std::vector<std::string>* warnings) && {
  const std::unique_ptr<State> state = std::move(state_);
  auto& [limits, areas, edits, grid, waypoints, navmesh] = *state;
  if (!grid && !waypoints && !navmesh) {
    return Invalid("the graph has neither grid nor waypoints nor navmesh; set one of them");
  }
  ASSIGN_OR_RETURN(Graph graph, grid        ? std::move(*grid).Finish(areas)
                                : waypoints ? std::move(*waypoints).Finish(areas)
                                            : std::move(*navmesh).Finish(areas, warnings));
  return edits.Finish(std::move(graph), limits);
}

std::optional<Point> PositionOf(const v1::Node& node) {
  if (!node.has_position()) return std::nullopt;
  return FromProto(node.position());
}

AreaType FromProto(const v1::AreaType& type) {
  return {type.id(), type.name(), type.has_cost() ? type.cost() : 1, type.needs()};
}

absl::StatusOr<GridSettings> FromProto(const v1::Grid& grid) {
  if (!v1::Connectivity_IsValid(grid.connectivity())) {
    return Invalid("connectivity is ", grid.connectivity(), ", which is no value of Connectivity");
  }
  if (!v1::CornerRule_IsValid(grid.corner_rule())) {
    return Invalid("corner_rule is ", grid.corner_rule(), ", which is no value of CornerRule");
  }
  GridSettings settings;
  settings.width = grid.width();
  settings.height = grid.height();
  if (grid.connectivity() == v1::CONNECTIVITY_FOUR_WAY) {
    settings.connectivity = Connectivity::kFourWay;
  }
  if (grid.corner_rule() == v1::CORNER_RULE_CUT_ONE) settings.corner_rule = CornerRule::kCutOne;
  if (grid.corner_rule() == v1::CORNER_RULE_CUT_BOTH) settings.corner_rule = CornerRule::kCutBoth;
  if (grid.has_cell_size()) settings.cell_size = grid.cell_size();
  settings.origin = FromProto(grid.origin());
  return settings;
}

void ToProto(const AreaType& type, v1::AreaType* out) {
  out->set_id(type.id);
  out->set_name(type.name);
  out->set_cost(type.cost);
  out->set_needs(type.needs);
}

void ToProto(const GridSettings& settings, v1::Grid* out) {
  out->set_width(settings.width);
  out->set_height(settings.height);
  out->set_connectivity(settings.connectivity == Connectivity::kFourWay
                            ? v1::CONNECTIVITY_FOUR_WAY
                            : v1::CONNECTIVITY_EIGHT_WAY);
  switch (settings.corner_rule) {
    case CornerRule::kNoCutting:
      out->set_corner_rule(v1::CORNER_RULE_NO_CUTTING);
      break;
    case CornerRule::kCutOne:
      out->set_corner_rule(v1::CORNER_RULE_CUT_ONE);
      break;
    case CornerRule::kCutBoth:
      out->set_corner_rule(v1::CORNER_RULE_CUT_BOTH);
      break;
  }
  out->set_cell_size(settings.cell_size);
  ToProto(settings.origin, out->mutable_origin());
}

}  // namespace waypost
