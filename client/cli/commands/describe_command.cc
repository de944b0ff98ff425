#include <algorithm>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/options/values.h"
#include "client/cli/options/zones.h"
#include "client/cli/output/json.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"
#include "waypost/grid_reader.h"

namespace waypost::cli {
namespace {

std::string DescribeMoves(const v1::Grid& grid) {
  if (grid.connectivity() == v1::CONNECTIVITY_FOUR_WAY) return "four-way";
  const bool stated = grid.corner_rule() != v1::CORNER_RULE_UNSPECIFIED;
  return "eight-way, " + EnumWord(stated ? grid.corner_rule() : v1::CORNER_RULE_NO_CUTTING);
}

void PrintFacts(const v1::GraphInfo& graph) {
  Table facts;
  facts.Add({"Name", graph.name()});
  facts.Add({"Version", absl::StrCat(graph.version())});
  if (!graph.parent().empty()) {
    facts.Add({"Instance of", absl::StrCat(graph.parent(), ", version ", graph.parent_version())});
  }
  if (graph.expire_after_idle_seconds() > 0) {
    facts.Add({"Expires", "after " + FormatSeconds(graph.expire_after_idle_seconds()) + " unused"});
  }
  facts.Add({"Size", DescribeSize(graph)});
  facts.Add({"Positions", graph.has_min_position()
                              ? absl::StrCat(FormatPosition(graph.min_position()), " to ",
                                             FormatPosition(graph.max_position()))
                              : "none"});
  if (graph.has_grid()) {
    facts.Add({"Moves", DescribeMoves(graph.grid())});
    facts.Add({"Cell size", FormatNumber(CellSize(graph.grid()))});
  }
  if (graph.kind() == v1::GRAPH_KIND_NAVMESH) facts.Add({"Up axis", EnumWord(graph.up_axis())});
  if (graph.tile_count() > 0) facts.Add({"Tiles", FormatCount(graph.tile_count())});
  facts.Add({"Index", DescribeIndex(graph.index())});
  facts.Add({"Memory", absl::StrCat(FormatBytes(graph.graph_bytes()), ", and ",
                                    FormatBytes(graph.index_bytes()), " of indexes")});
  facts.Print();
}

void PrintAreas(const v1::GraphInfo& graph) {
  Table areas("><><");
  areas.Add({"AREA", "NAME", "COST", "NEEDS"});
  for (const v1::AreaType& area : graph.area_types()) {
    areas.Add({absl::StrCat(area.id()), area.name(),
               FormatNumber(area.has_cost() ? area.cost() : 1), FormatAbilities(area.needs())});
  }
  std::cout << '\n';
  areas.Print();
}

// In the form that edit's --door takes.
std::string DescribeCover(const v1::Door& door, v1::UpAxis up_axis) {
  constexpr size_t kPartsShown = 4;
  std::vector<std::string> parts;
  for (const v1::Rectangle& cells : door.cells()) {
    parts.push_back(absl::StrCat(cells.x(), ",", cells.y(), ",", std::max(cells.width(), 1U), ",",
                                 std::max(cells.height(), 1U)));
  }
  for (const v1::NodePair& pair : door.edges()) {
    parts.push_back(absl::StrCat(pair.source(), "-", pair.target()));
  }
  for (const v1::Box& volume : door.volumes()) {
    parts.push_back(FormatShape(shapes::Box(volume.min(), volume.max()), up_axis));
  }
  for (const v1::Shape& shape : door.shapes()) parts.push_back(FormatShape(shape, up_axis));
  for (const std::string& link : door.links()) parts.push_back("link:" + link);
  if (parts.size() <= kPartsShown) return absl::StrJoin(parts, "+");
  return absl::StrCat(absl::StrJoin(parts.begin(), parts.begin() + kPartsShown, "+"), " and ",
                      FormatCount(parts.size() - kPartsShown), " more");
}

absl::Status PrintDoors(const v1::Graph& graph, bool json) {
  Table table("<<<");
  table.Add({"DOOR", "STATE", "COVERS"});
  for (const v1::Door& door : graph.doors()) {
    if (json) RETURN_IF_ERROR(PrintJson(door));
    table.Add({door.name(), door.shut() ? "shut" : "open",
               DescribeCover(door, graph.navmesh().up_axis()) + (door.cut() ? ", cut" : "")});
  }
  if (!json) table.Print();
  return absl::OkStatus();
}

absl::Status PrintObstacles(const v1::Graph& graph, bool json) {
  Table table("<<");
  table.Add({"OBSTACLE", "SHAPE"});
  for (const v1::Obstacle& obstacle : graph.obstacles()) {
    if (json) RETURN_IF_ERROR(PrintJson(obstacle));
    table.Add({obstacle.name(), FormatShape(obstacle.shape(), graph.navmesh().up_axis())});
  }
  if (!json) table.Print();
  return absl::OkStatus();
}

absl::Status PrintLinks(const v1::Graph& graph, bool json) {
  Table table("<<<<>");
  table.Add({"LINK", "FROM", "TO", "WAYS", "COST"});
  for (const v1::NamedLink& named : graph.named_links()) {
    if (json) RETURN_IF_ERROR(PrintJson(named));
    const v1::NavmeshLink& link = named.link();
    table.Add({named.name(), FormatPosition(link.source()), FormatPosition(link.target()),
               link.two_way() ? "both" : "one",
               link.has_cost() ? FormatNumber(link.cost()) : "its length"});
  }
  if (!json) table.Print();
  return absl::OkStatus();
}

class DescribeCommand final : public Command {
 public:
  Usage Declare() override {
    return {"describe",
            "Show a graph's size, parent, index and area types, or its doors",
            {GraphArgument(name_),
             {"--doors", "", "List its doors instead, which downloads it", Flag(Into(doors_))},
             {"--obstacles", "", "The same for a navmesh's obstacles", Flag(Into(obstacles_))},
             {"--links", "", "The same for its named links", Flag(Into(links_))}},
            R"(Examples:
  waypost describe harbor
  waypost describe harbor --doors
  waypost describe harbor --json | jq -r .index.state)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    if (doors_ || obstacles_ || links_) {
      ASSIGN_OR_RETURN(const v1::DownloadGraphResponse whole, Download(client, common, name_));
      if (doors_) RETURN_IF_ERROR(PrintDoors(whole.part(), common.json));
      if (obstacles_) RETURN_IF_ERROR(PrintObstacles(whole.part(), common.json));
      return links_ ? PrintLinks(whole.part(), common.json) : absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const v1::GraphInfo graph, client.DescribeGraph(name_));
    if (common.json) return PrintJson(graph);
    PrintFacts(graph);
    if (!graph.area_types().empty()) PrintAreas(graph);
    return absl::OkStatus();
  }

 private:
  std::string name_;
  bool doors_ = false;
  bool obstacles_ = false;
  bool links_ = false;
};

}  // namespace

std::unique_ptr<Command> MakeDescribeCommand() { return std::make_unique<DescribeCommand>(); }

}  // namespace waypost::cli
