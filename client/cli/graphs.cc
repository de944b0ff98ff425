#include "client/cli/graphs.h"

#include <iostream>

#include "absl/strings/str_cat.h"
#include "client/cli/options/zones.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/text.h"

namespace waypost::cli {

absl::StatusOr<v1::DownloadGraphResponse> Download(Client& client, const CommonOptions& common,
                                                   const std::string& name) {
  Progress progress("downloading " + name, common.quiet);
  const auto show = [&](uint64_t bytes, uint64_t /*total*/) {
    progress.Set(absl::StrCat("downloading ", name, ": ", FormatBytes(bytes)));
  };
  return client.DownloadGraph(name, {.progress = show, .timeout = common.client.timeout});
}

absl::StatusOr<v1::IndexInfo> AwaitIndex(Client& client, const CommonOptions& common,
                                         const v1::BuildIndexRequest& request) {
  const Progress progress("indexing " + request.name(), common.quiet);
  return client.BuildIndex(request, common.client.timeout);
}

void PrintWarnings(const google::protobuf::RepeatedPtrField<std::string>& warnings,
                   const CommonOptions& common) {
  for (const std::string& warning : warnings) {
    std::cerr << (common.json ? JsonObject().Add("warning", warning).text()
                              : "waypost: warning: " + warning)
              << '\n';
  }
}

void PrintDetached(const v1::GraphInfo& graph) {
  const auto print = [](const char* what, const std::string& which) {
    std::cout << "No longer on the mesh: " << what << ' ' << which << '\n';
  };
  const v1::Detached& detached = graph.detached();
  for (const std::string& name : detached.doors()) print("door", name);
  for (const std::string& name : detached.obstacles()) print("obstacle", name);
  for (const std::string& name : detached.links()) print("link", name);
  for (const v1::Box& bounds : detached.painted_areas()) {
    print("paint in", FormatShape(shapes::Box(bounds.min(), bounds.max()), graph.up_axis()));
  }
}

std::string DescribeSize(const v1::GraphInfo& graph) {
  const auto if_any = [](uint64_t count, const char* one, const char* many) {
    return count == 0 ? "" : ", " + FormatCount(count, one, many);
  };
  const std::string doors = if_any(graph.door_count(), "door", "doors");
  if (graph.kind() == v1::GRAPH_KIND_NAVMESH) {
    return absl::StrCat("navmesh, ", FormatCount(graph.node_count(), "polygon", "polygons"),
                        if_any(graph.edge_count(), "link", "links"),
                        if_any(graph.named_link_count(), "named link", "named links"),
                        if_any(graph.obstacle_count(), "obstacle", "obstacles"), doors);
  }
  if (!graph.has_grid()) {
    return absl::StrCat(FormatCount(graph.node_count(), "node", "nodes"), ", ",
                        FormatCount(graph.edge_count(), "edge", "edges"), doors);
  }
  return absl::StrCat(graph.grid().width(), " x ", graph.grid().height(), " grid, ",
                      FormatCount(graph.node_count(), "open cell", "open cells"),
                      if_any(graph.edge_count(), "link", "links"), doors);
}

std::string DescribeIndex(const v1::IndexInfo& index) {
  std::string text = EnumWord(index.state());
  if (!index.detail().empty()) absl::StrAppend(&text, " (", index.detail(), ")");
  const bool stale = index.state() == v1::INDEX_STATE_STALE;
  if (index.state() == v1::INDEX_STATE_READY || stale) {
    absl::StrAppend(&text, ", ", FormatBytes(index.bytes()), ", built in ",
                    FormatSeconds(index.build_seconds()));
  }
  if (stale) text += "; it serves the queries that later edits do not affect";
  return text;
}

}  // namespace waypost::cli
