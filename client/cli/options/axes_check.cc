#include "client/cli/options/axes_check.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/options/values.h"

namespace waypost::cli {
namespace {

bool LacksZ(const std::string& kind, std::string_view text) {
  if (kind == "PLACE" || kind == "X,Y[,Z]") return ToNumbers(text).size() == 2;
  if (!kind.starts_with("SHAPE")) return false;
  const size_t numbers = ToNumbers(SplitAtEquals(text.substr(text.find(':') + 1)).first).size();
  return (text.starts_with("disc:") && numbers == 3) || (text.starts_with("box:") && numbers == 4);
}

}  // namespace

void AxesCheck::Watch(Usage& usage) {
  // Its origin is for the graph to come.
  if (usage.name == "upload") return;
  for (Option& option : usage.options) {
    option.parse = [this, name = option.name, kind = option.value,
                    parse = std::move(option.parse)](std::string_view text) {
      if (name == "NAME") graph_ = text;
      if (flat_.empty() && LacksZ(kind, text)) flat_ = absl::StrCat(name, " ", std::string(text));
      return parse(text);
    };
  }
}

absl::Status AxesCheck::Run(Client& client) const {
  if (flat_.empty() || graph_.empty()) return absl::OkStatus();
  const absl::StatusOr<v1::GraphInfo> graph = client.DescribeGraph(graph_);
  if (!graph.ok() || graph->up_axis() != v1::UP_AXIS_Y) return graph.status();
  return WrongUsage(absl::StrCat(flat_, " has no z, but on \"", graph_,
                                 "\" y is the height; give each position as X,Y,Z"));
}

}  // namespace waypost::cli
