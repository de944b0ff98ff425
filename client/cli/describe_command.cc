#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/json.h"
#include "client/cli/table.h"
#include "client/cli/text.h"
#include "client/cli/values.h"
#include "client/sdk/status_macros.h"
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
  facts.Add({"Size", DescribeSize(graph)});
  facts.Add({"Positions", graph.has_min_position()
                              ? absl::StrCat(FormatPosition(graph.min_position()), " to ",
                                             FormatPosition(graph.max_position()))
                              : "none"});
  if (graph.has_grid()) {
    facts.Add({"Moves", DescribeMoves(graph.grid())});
    facts.Add({"Cell size", FormatNumber(CellSize(graph.grid()))});
  }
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

class DescribeCommand final : public Command {
 public:
  Usage Declare() override {
    return {"describe",
            "Show a graph's size, index and area types",
            {GraphArgument(name_)},
            R"(Examples:
  waypost describe harbor
  waypost describe harbor --json | jq -r .index.state)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const v1::GraphInfo graph, client.DescribeGraph(name_));
    if (common.json) return PrintJson(graph);
    PrintFacts(graph);
    if (!graph.area_types().empty()) PrintAreas(graph);
    return absl::OkStatus();
  }

 private:
  std::string name_;
};

}  // namespace

std::unique_ptr<Command> MakeDescribeCommand() { return std::make_unique<DescribeCommand>(); }

}  // namespace waypost::cli
