#include "server/formats/messages/assemblers.h"

#include <array>

#include "common/status_macros.h"
#include "server/formats/cell_legend.h"
#include "server/formats/errors.h"
#include "server/formats/messages/edit_proto.h"
#include "server/formats/messages/graph_proto.h"

namespace waypost::formats {
namespace {

constexpr CellLegend kLegend{{'.', true}, {'#', false}};

// An index past the range of int turns negative, and is refused as outside the grid.
Cell CellOf(const v1::Cell& cell) {
  return {static_cast<int>(cell.x()), static_cast<int>(cell.y())};
}

template <typename Builder>
absl::StatusOr<Graph> Build(const AreaTable& areas, Builder builder) {
  for (const AreaType& type : areas.described()) RETURN_IF_ERROR(builder.AddAreaType(type));
  return std::move(builder).Build();
}

template <typename Items>
absl::Status CheckWidth(const char* field, const Items& items, uint32_t width) {
  if (items.empty() || std::cmp_equal(items.size(), width)) return absl::OkStatus();
  return Invalid(field, " has length ", items.size(), " but width is ", width,
                 "; give one for each column, or none");
}

}  // namespace

absl::Status CheckRowCount(uint64_t rows, uint32_t height) {
  if (rows == 0 || rows == height) return absl::OkStatus();
  return Invalid("grid.rows has length ", rows, " but height is ", height,
                 "; give one for each row, or none");
}

absl::StatusOr<GridAssembler> GridAssembler::Create(const v1::Grid& first,
                                                    const GraphLimits& limits) {
  const absl::StatusOr<GridSettings> settings = FromProto(first);
  RETURN_IF_ERROR(Prefixed(settings.status(), "grid: "));
  absl::StatusOr<GridBuilder> builder = GridBuilder::Create(*settings, limits);
  RETURN_IF_ERROR(Prefixed(builder.status(), "grid: "));
  return GridAssembler(*settings, *std::move(builder));
}

absl::Status GridAssembler::Add(const v1::Grid& part) {
  RETURN_IF_ERROR(Prefixed(CheckSameSettings(part), "grid: "));
  const uint64_t rows = row_count_ + static_cast<uint64_t>(part.rows_size());
  if (rows > settings_.height) return CheckRowCount(rows, settings_.height);
  for (const v1::GridRow& row : part.rows()) {
    RETURN_IF_ERROR(AtItem("grid.rows", row_count_, AddRow(row, static_cast<int>(row_count_))));
    ++row_count_;
  }
  for (const v1::GridLink& link : part.links()) {
    const absl::Status added =
        link.has_source() && link.has_target()
            ? builder_.AddLink(CellOf(link.source()), CellOf(link.target()), TraitsOf(link))
            : absl::InvalidArgumentError("a link needs a source and a target");
    RETURN_IF_ERROR(AtItem("grid.links", link_count_++, added));
  }
  return absl::OkStatus();
}

// Otherwise the parts and their merger would be different graphs.
absl::Status GridAssembler::CheckSameSettings(const v1::Grid& part) const {
  ASSIGN_OR_RETURN(const GridSettings given, FromProto(part));
  const std::array<std::pair<const char*, bool>, 6> changes{{
      {"width", part.width() != 0 && given.width != settings_.width},
      {"height", part.height() != 0 && given.height != settings_.height},
      {"connectivity", part.connectivity() != 0 && given.connectivity != settings_.connectivity},
      {"corner_rule", part.corner_rule() != 0 && given.corner_rule != settings_.corner_rule},
      {"cell_size", part.has_cell_size() && given.cell_size != settings_.cell_size},
      {"origin", part.has_origin() && given.origin != settings_.origin},
  }};
  for (const auto& [field, changed] : changes) {
    if (changed) return Invalid(field, " differs from the first part's; set it only there");
  }
  return absl::OkStatus();
}

absl::Status GridAssembler::AddRow(const v1::GridRow& row, int y) {
  if (row.cells().size() != settings_.width) {
    // Bytes are cells only if all of them are in the legend.
    RETURN_IF_ERROR(kLegend.Check(row.cells()));
  }
  RETURN_IF_ERROR(CheckWidth("cells", row.cells(), settings_.width));
  RETURN_IF_ERROR(CheckWidth("areas", row.areas(), settings_.width));
  RETURN_IF_ERROR(CheckWidth("costs", row.costs(), settings_.width));
  RETURN_IF_ERROR(kLegend.Paint(row.cells(), y, builder_));
  for (int x = 0; x < row.areas_size(); ++x) {
    if (row.areas(x) >= kAreaCount) return CheckArea(absl::StrCat("areas[", x, "]"), row.areas(x));
    builder_.SetArea({x, y}, static_cast<AreaId>(row.areas(x)));
  }
  for (int x = 0; x < row.costs_size(); ++x) {
    RETURN_IF_ERROR(
        AtItem("costs", static_cast<uint64_t>(x), builder_.SetCost({x, y}, row.costs(x))));
  }
  return absl::OkStatus();
}

absl::StatusOr<Graph> GridAssembler::Finish(const AreaTable& areas) && {
  RETURN_IF_ERROR(CheckRowCount(row_count_, settings_.height));
  return Build(areas, std::move(builder_));
}

absl::Status WaypointAssembler::Add(const v1::WaypointGraph& part) {
  for (const v1::Node& node : part.nodes()) {
    RETURN_IF_ERROR(AtItem("waypoints.nodes", nodes_added_++, AddNode(node)));
  }
  if (part.y_down()) builder_.SetYDown();
  for (const v1::Edge& edge : part.edges()) {
    ways_received_ += edge.two_way() ? 2 : 1;
    RETURN_IF_ERROR(AtItem("waypoints.edges", edges_added_ + waiting_.size(),
                           CheckCount("edges", ways_received_, max_edges_, "--max-edges")));
    waiting_.push_back({edge.source(), edge.target(), TraitsOf(edge)});
    while (!waiting_.empty() && builder_.HasNode(waiting_.front().from) &&
           builder_.HasNode(waiting_.front().to)) {
      RETURN_IF_ERROR(AddFirstWaitingEdge());
    }
  }
  return absl::OkStatus();
}

absl::Status WaypointAssembler::AddNode(const v1::Node& node) {
  if (node.name().empty()) return builder_.AddNode(node.id(), PositionOf(node));
  ASSIGN_OR_RETURN(const uint64_t id, builder_.Name(node.name()));
  if (node.id() != 0 && node.id() != id) {
    return Invalid("id is ", node.id(), " but the name ", Quote(node.name()), " stands for ", id,
                   "; use that id");
  }
  return builder_.AddNode(id, PositionOf(node));
}

absl::Status WaypointAssembler::AddFirstWaitingEdge() {
  const WaitingEdge edge = waiting_.front();
  waiting_.pop_front();
  return AtItem("waypoints.edges", edges_added_++,
                builder_.AddEdge(edge.from, edge.to, edge.traits));
}

absl::StatusOr<Graph> WaypointAssembler::Finish(const AreaTable& areas) && {
  while (!waiting_.empty()) RETURN_IF_ERROR(AddFirstWaitingEdge());
  return Build(areas, std::move(builder_));
}

template <typename Messages>
absl::Status EditAssembler::AddAll(const Messages& messages, List& list) {
  for (const auto& message : messages) {
    const size_t index = list.edits.size();
    if constexpr (requires { message.name(); }) {
      if (const auto [first, is_new] = list.index_by_name.try_emplace(message.name(), index);
          !is_new) {
        return Invalid(list.field, "[", index, "]: name ", Quote(message.name()),
                       " is also that of ", list.field, "[", first->second, "]; give each ",
                       list.item, " its own");
      }
    }
    auto edit = FromProto(message);
    RETURN_IF_ERROR(AtItem(list.field, index, edit.status()));
    list.edits.emplace_back(*std::move(edit));
  }
  return absl::OkStatus();
}

absl::Status EditAssembler::Add(const v1::Graph& part) {
  RETURN_IF_ERROR(AddAll(part.painted_areas(), paints_));
  RETURN_IF_ERROR(AddAll(part.obstacles(), obstacles_));
  RETURN_IF_ERROR(AddAll(part.named_links(), links_));
  RETURN_IF_ERROR(AddAll(part.timetables(), timetables_));
  return AddAll(part.doors(), doors_);
}

absl::StatusOr<Graph> EditAssembler::Finish(Graph graph, const GraphLimits& limits) const {
  for (const List* list : {&paints_, &obstacles_, &links_, &doors_, &timetables_}) {
    if (list->edits.empty()) continue;
    ASSIGN_OR_RETURN(graph, ApplyEdits(graph, list->edits, limits, list->field));
  }
  return graph;
}

}  // namespace waypost::formats
