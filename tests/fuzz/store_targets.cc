// The stored form of graphs, which reaches the server from outside as a backup. Inputs are what
// lies beneath the compression and the checksums, which mutations would seldom get right.
#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "server/graph/edit.h"
#include "server/store/backup.h"
#include "server/store/bytes.h"
#include "server/store/image/graph_image.h"
#include "server/store/image/parts.h"
#include "server/store/packing.h"
#include "tests/fuzz/checks.h"

namespace waypost::fuzz {
namespace {

struct Versions {
  Graph before;
  Graph after;
};

std::vector<Edit> EditsFor(const Graph& graph) {
  if (std::holds_alternative<Grid>(graph)) return {PaintCells{{0, 0, 2, 1}, false, 1, 2}};
  if (std::holds_alternative<Navmesh>(graph))
    return {PaintPolygons{{{1, 1, -1}, {2, 2, 1}}, false, 0, 3, 2}};
  return {AddNode{7, Point{1, 1, 0}}, AddNode{8, Point{2, 1, 0}}, AddEdge{7, 1, {}}, RemoveNode{8}};
}

std::vector<Versions> SeedVersions() {
  std::vector<Versions> seeds;
  for (const std::string& json : ApiGraphs()) {
    const Graph graph = ReadGraphFiles({{"", json}}, {}, {}).value();
    seeds.push_back({graph, ApplyEdits(graph, EditsFor(graph), {}).value()});
  }
  return seeds;
}

// A triangle with one link, in the layout of format 1, which nothing writes any more.
std::string FormatOneTriangle() {
  store::ByteWriter out;
  const auto numbers = [&out](std::initializer_list<uint64_t> values) {
    for (const uint64_t value : values) out.Number(value);
  };
  const std::array<Point, 3> corners{{{0, 0, 0}, {4, 0, 0}, {0, 4, 1}}};
  numbers({2, 0, 1, 3});  // A waypoint image without area types, and three nodes with positions.
  for (const Point& position : corners) {
    out.Number(2);
    out.Position(position);
  }
  for (const Edge& edge : {Edge{0, 0, 1}, Edge{1, 2, 5}, Edge{2, 1, 6}}) {
    out.Number(1);
    store::WriteEdge(edge, out);
  }
  numbers({1, 0, 1, 3});  // A mesh with z up, and a polygon with three sides.
  for (const Point& corner : corners) {
    out.Position(corner);
    out.Number(0);
  }
  out.Number(1);  // A detail triangle.
  for (const Point& corner : corners) out.Position(corner);
  out.Number(2);  // The ends of the link.
  for (const Point& end : {corners[1], corners[2]}) {
    out.Position(end);
    numbers({0, 0, 0});
  }
  numbers({1, 0, 1, 0, 0, 1});  // The link's first stop, and a patch of the polygon.
  store::WriteEdge({0, 0, 3}, out);
  numbers({0, 0, 0, 0, 0, 0, 0});
  for (const Point& bound : {corners[0], corners[2]}) out.Position(bound);
  return out.Take();
}

// An image, and then differences.
Verdict RunImage(std::string_view input) {
  absl::StatusOr<Graph> graph;
  for (const absl::string_view part :
       absl::StrSplit(absl::string_view(input.data(), input.size()), kNextFile)) {
    const std::string packed = store::Pack({part.data(), part.size()});
    if (!graph.ok()) {
      graph = store::ReadImage(packed, SmallLimits().graph);
      if (!graph.ok()) return false;
    } else if (!store::ApplyDifference(packed, *graph).ok()) {
      return false;
    }
  }
  const absl::StatusOr<Graph> again = store::ReadImage(store::ImageOf(*graph), store::kNoLimits);
  if (!again.ok()) return absl::InternalError("a graph that was read cannot be stored");
  if (Download(*again) == Download(*graph)) return true;
  return absl::InternalError("a graph is stored as another");
}

std::string RecordOf(const Versions& versions) {
  store::Head head;
  head.name = "seed";
  head.version = head.step = 2;
  head.layer = head.origin = 1;
  store::ByteWriter out;
  out.Text(head.name);
  out.Number(head.version);
  out.Number(head.layer);
  out.Text(store::EncodeDetails(head));
  for (const uint64_t count_id_or_parent : {1U, 1U, 0U}) out.Number(count_id_or_parent);
  out.Text(store::ImageOf(versions.before));
  out.Number(1);
  out.Number(head.step);
  out.Text(store::DifferenceOf(versions.before, versions.after));
  out.Number(1);
  out.Text("key");
  out.Word(0);
  out.Number(head.step);
  return out.Take();
}

// The records of a backup.
Verdict RunBackup(std::string_view input) {
  store::ByteWriter out;
  out.Number(store::kFormatVersion);
  uint64_t place = 0;
  for (const std::string& record : std::vector<std::string>(
           absl::StrSplit(absl::StrCat(std::string(input), kNextFile), kNextFile))) {
    out.Text(record);
    out.Number(store::Checksum({place++}, record));
  }
  const auto writes = store::ReadBackup("waypost backup\n" + out.Take(), SmallLimits().graph);
  return writes.ok() ? true : CheckRefusal(writes.status());
}

}  // namespace

std::vector<Target> StoreTargets() {
  Target image{"stored_image", RunImage, {}};
  Target backup{"backup", RunBackup, {}};
  for (const Versions& versions : SeedVersions()) {
    image.seeds.push_back(
        store::Unpack(store::ImageOf(versions.before)).value() + kNextFile +
        store::Unpack(store::DifferenceOf(versions.before, versions.after)).value());
    backup.seeds.push_back(RecordOf(versions));
  }
  image.seeds.push_back(FormatOneTriangle());
  return {image, backup};
}

}  // namespace waypost::fuzz
