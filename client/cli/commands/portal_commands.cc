// The commands for portals, and for routes through them.

#include <iostream>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/options/query_options.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/reply_text.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

Option GraphPlaceOption(const char* name, const std::string& help, v1::GraphPlace& out,
                        bool required) {
  const auto parse = [&out](std::string_view text) {
    const size_t mark = text.find('@');
    if (mark == 0 || mark == std::string_view::npos ||
        !Name([&](const std::string& graph) { out.set_graph(graph); })(text.substr(0, mark)).ok() ||
        !Place([&](const v1::Location& place) { *out.mutable_place() = place; })(
             text.substr(mark + 1))
             .ok()) {
      return absl::InvalidArgumentError("GRAPH@X,Y[,Z] or GRAPH@node:ID");
    }
    return absl::OkStatus();
  };
  return {name, "GRAPH@PLACE", help + ": GRAPH@X,Y[,Z] or GRAPH@node:ID", parse, required};
}

Option SnapBothOption(v1::GraphPlace& first, v1::GraphPlace& second) {
  return {"--snap", "DISTANCE", "How far a position may be moved to reach a usable node",
          Number([&first, &second](double distance) {
            first.set_snap_distance(distance);
            second.set_snap_distance(distance);
          })};
}

std::string FormatGraphPlace(const v1::GraphPlace& place) {
  return place.graph().empty() ? "damaged"
                               : absl::StrCat(place.graph(), "@", FormatPlace(place.place()));
}

class PortalCommand final : public Command {
 public:
  Usage Declare() override {
    return {"portal",
            "Add, remove or list the portals between graphs",
            {{.name = "ACTION",
              .value = "",
              .help = "add, remove or list",
              .parse = Choice(Into(action_), {{"add", kAdd}, {"remove", kRemove}, {"list", kList}}),
              .required = true},
             {"NAME", "", "The portal; for list, a graph that they must have an end in",
              Name(Into(*portal_.mutable_name()))},
             GraphPlaceOption("--from", "Where it is entered", *portal_.mutable_source(), false),
             GraphPlaceOption("--to", "Where it leads", *portal_.mutable_target(), false),
             {"--cost", "COST", "The cost of going through; default: 0",
              Number(Into(portal_, &v1::Portal::set_cost))},
             {"--needs", "A,...", "The abilities needed: " + ListAbilities(),
              Abilities([this](uint32_t mask) { portal_.set_needs(portal_.needs() | mask); })},
             {"--two-way", "", "It also leads back", Flag(Into(portal_, &v1::Portal::set_two_way))},
             SnapBothOption(*portal_.mutable_source(), *portal_.mutable_target())},
            R"(Examples:
  waypost portal add ferry --from harbor@68,20 --to keep@node:1 --cost 30 --two-way
  waypost portal list harbor
  waypost portal remove ferry)"};
  }

  absl::Status CheckUsage(const CommonOptions& /*common*/) const override {
    if (action_ != kList && portal_.name().empty())
      return absl::InvalidArgumentError("give the portal's name");
    const bool from = portal_.source().has_place();
    const bool to = portal_.target().has_place();
    if (action_ == kAdd && !(from && to))
      return absl::InvalidArgumentError("portal add needs --from and --to");
    if (action_ != kAdd &&
        (from || to || portal_.cost() != 0 || portal_.needs() != 0 || portal_.two_way())) {
      return absl::InvalidArgumentError(
          "only portal add takes --from, --to, --cost, --needs and --two-way");
    }
    return absl::OkStatus();
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    if (action_ == kList) return List(client, common.json);
    RETURN_IF_ERROR(action_ == kAdd ? client.PutPortal(portal_)
                                    : client.RemovePortal(portal_.name()));
    std::cout << (common.json
                      ? "{}"
                      : (action_ == kAdd ? "Stored portal " : "Removed portal ") + portal_.name())
              << '\n';
    return absl::OkStatus();
  }

 private:
  static constexpr int kAdd = 0;
  static constexpr int kRemove = 1;
  static constexpr int kList = 2;

  absl::Status List(Client& client, bool json) const {
    ASSIGN_OR_RETURN(const v1::ListPortalsResponse all, client.ListPortals(portal_.name()));
    Table table("<<<><<");
    table.Add({"NAME", "FROM", "TO", "COST", "WAYS", "NEEDS"});
    for (const v1::Portal& portal : all.portals()) {
      if (json) RETURN_IF_ERROR(PrintJson(portal));
      table.Add({portal.name(), FormatGraphPlace(portal.source()),
                 FormatGraphPlace(portal.target()), FormatNumber(portal.cost()),
                 portal.two_way() ? "both" : "one", FormatAbilities(portal.needs())});
    }
    if (!json) table.Print();
    return absl::OkStatus();
  }

  int action_ = kList;
  v1::Portal portal_;
};

class RouteCommand final : public Command {
 public:
  Usage Declare() override {
    const auto instance = [this](std::string_view text) {
      const auto [graph, stand_in] = SplitAtEquals(text);
      if (graph.empty() || stand_in.empty() || !Name([](const std::string&) {})(text).ok()) {
        return absl::InvalidArgumentError("GRAPH=INSTANCE");
      }
      (*query_.mutable_instances())[std::string(graph)] = stand_in;
      return absl::OkStatus();
    };
    Usage usage = {"route",
                   "Find the cheapest way across graphs, through portals",
                   {GraphPlaceOption("--from", "The start", *query_.mutable_start(), true),
                    GraphPlaceOption("--to", "The goal", *query_.mutable_goal(), true),
                    {.name = "--instance",
                     .value = "GRAPH=INSTANCE",
                     .help = "This instance stands for that graph; it may be repeated",
                     .parse = instance,
                     .repeats = true},
                    EnumOption("--shape", "The points wanted", query_, &v1::RouteQuery::set_shape),
                    SnapBothOption(*query_.mutable_start(), *query_.mutable_goal())},
                   R"(Examples:
  waypost route --from harbor@3,2 --to keep@node:7
  waypost route --from harbor@3,2 --to keep@node:7 --instance keep=keep-12 --json | jq .legs)"};
    usage.AddGroup("Agent", AgentOptions(*query_.mutable_agent()));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    const auto ask = [&] {
      const Progress progress("searching", common.quiet);
      return client.FindRoute(query_);
    };
    ASSIGN_OR_RETURN(const v1::RouteReply route, ask());
    if (common.json) return PrintJson(route);
    Table summary;
    summary.Add({"Outcome", EnumWord(route.outcome())});
    if (route.outcome() == v1::OUTCOME_FOUND) summary.Add({"Cost", FormatNumber(route.cost())});
    for (const v1::SkippedPortal& portal : route.skipped()) {
      summary.Add({"Skipped", absl::StrCat(portal.name(), ": ", portal.reason())});
    }
    summary.Print();
    for (const v1::RouteLeg& leg : route.legs()) {
      std::cout << "\nIn " << leg.graph() << " at version " << leg.graph_version() << ", for "
                << FormatNumber(leg.cost()) << '\n';
      ASSIGN_OR_RETURN(const v1::GraphInfo graph, client.DescribeGraph(leg.graph()));
      PrintPoints(graph, leg.points());
      if (leg.portal().empty()) continue;
      std::cout << "\nThrough " << leg.portal() << ", for " << FormatNumber(leg.portal_cost())
                << '\n';
    }
    return absl::OkStatus();
  }

 private:
  v1::RouteQuery query_;
};

}  // namespace

std::unique_ptr<Command> MakePortalCommand() { return std::make_unique<PortalCommand>(); }
std::unique_ptr<Command> MakeRouteCommand() { return std::make_unique<RouteCommand>(); }

}  // namespace waypost::cli
