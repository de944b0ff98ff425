#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <functional>
#include <tuple>

#include "server/graph/edit.h"
#include "server/store/backup.h"
#include "server/store/image/graph_image.h"
#include "server/store/image/mesh_parts.h"
#include "server/store/packing.h"
#include "server/store/reader.h"
#include "tests/support/public_data.h"
#include "tests/support/server_process.h"

namespace waypost::testing {
namespace {

// Two squares side by side in a tile each, and a ramp that leaves by their common side.
Mesh::Content ForkedContent() {
  Mesh::Content content;
  content.up_axis = UpAxis::kY;
  content.weld_distance = 0.25;
  content.tiles = {{-3, 7, 0, 0.5, 0}, {-2, 7, 1, 0.75, 1}};
  content.places = {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {8, 0}, {8, 4}, {7.1, 2}};
  content.heights = {0, 0, 0, 0, 0, 0, 3};
  // From, to, twin, polygon, and whether it ends the outline, is a branch and forks.
  content.sides = {{0, 1, kNoSide, 0},    {1, 2, 8, 0, 0, 0, 1},  {2, 3, kNoSide, 0},
                   {3, 0, kNoSide, 0, 1}, {1, 2, 11, 0, 0, 1, 1}, {1, 4, kNoSide, 1},
                   {4, 5, kNoSide, 1},    {5, 2, kNoSide, 1},     {2, 1, 1, 1, 1, 0, 1},
                   {1, 6, kNoSide, 2},    {6, 2, kNoSide, 2},     {2, 1, 4, 2, 1, 0, 1}};
  content.polygons = {{0, 0}, {5, 1}, {9, 0}, {12}};
  content.details = {{0, 0}, {1, 12}, {1, 12}, {1, 12}};
  content.detail_points = {{{2, 2}, 0.3}};
  content.detail_corners = {0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4};
  content.terrains = {{}, {7, kSwim, 2.5, true}};
  const Mesh::Link rope{{0, 2, 5, kGrapple, 9}, {{1, 1}, 0.15}, {{6, 2}, 2}, true};
  content.links = {rope, store::WayBack(rope, 8), {{1, 0, 2}, {{7, 1}, 0}, {{0, 1}, 0}}};
  return content;
}

Graph NavmeshFrom(Mesh::Content content) {
  return Navmesh(store::MakeMesh(std::move(content)), AreaTable());
}

Graph WithPaintAndDoor(const Graph& graph) {
  const std::vector<Edit> edits = {PaintPolygons{{{1, -1, 1}, {2, 1, 2}}, {}, 4, 3, {}},
                                   PutDoor{"gate", true, {{}, {}, {{{1, -1, 5}, {3, 9, 7}}}}}};
  return ApplyEdits(graph, edits, {}).value();
}

void ExpectSameContent(const Mesh::Content& a, const Mesh::Content& b) {
  const auto same = [](const auto& these, const auto& those, auto fields) {
    return std::ranges::equal(these, those, {}, fields, fields);
  };
  EXPECT_EQ(a.up_axis, b.up_axis);
  EXPECT_EQ(a.weld_distance, b.weld_distance);
  EXPECT_TRUE(same(a.tiles, b.tiles, [](const Mesh::Tile& t) {
    return std::tie(t.column, t.row, t.layer, t.climb, t.first_polygon);
  }));
  EXPECT_TRUE(a.places == b.places && a.heights == b.heights);
  EXPECT_TRUE(same(a.sides, b.sides, [](const Mesh::Side& s) {
    return std::array<uint32_t, 8>{s.from,         s.to,     s.twin,  s.polygon,
                                   s.ends_outline, s.branch, s.forks, s.folds};
  }));
  EXPECT_TRUE(same(a.polygons, b.polygons, [](const Mesh::Content::Polygon& p) {
    return std::array<uint32_t, 3>{p.first_side, p.terrain, p.linked};
  }));
  EXPECT_TRUE(same(a.details, b.details, [](const Mesh::Content::Detail& d) {
    return std::tie(d.first_point, d.first_byte);
  }));
  EXPECT_TRUE(a.detail_points == b.detail_points && a.detail_corners == b.detail_corners);
  EXPECT_TRUE(a.terrains == b.terrains);
  EXPECT_TRUE(same(a.links, b.links, [](const Mesh::Link& link) {
    return std::tie(link.edge, link.start, link.end, link.two_way);
  }));
}

void ExpectRoundTrip(const Graph& graph) {
  const std::string image = store::ImageOf(graph);
  const Graph read = store::ReadImage(image, {}).value();
  const auto& before = std::get<Navmesh>(graph);
  const auto& after = std::get<Navmesh>(read);
  ExpectSameContent(before.mesh().content(), after.mesh().content());
  for (PolygonId polygon = 0; polygon < before.node_count(); ++polygon) {
    EXPECT_TRUE(after.state(polygon) == before.state(polygon)) << polygon;
  }
  EXPECT_EQ(after.areas_used(), before.areas_used());
  EXPECT_TRUE(store::ImageOf(read) == image);
}

TEST(MeshImageTest, KeepsTilesBranchesDetailLinksAndEdits) {
  ExpectRoundTrip(NavmeshFrom(ForkedContent()));
  ExpectRoundTrip(WithPaintAndDoor(NavmeshFrom(ForkedContent())));
}

TEST(MeshImageTest, KeepsLongArraysOfFloatsAndDoubles) {
  Mesh::Content content = ForkedContent();
  constexpr uint32_t kPoints = 250'000;
  for (uint32_t i = 0; i < kPoints; ++i) {
    content.detail_points.push_back({{i * 0.25, -0.5 * i}, i == 150'000 ? 0.1 : 1});
  }
  content.detail_corners.insert(content.detail_corners.end(), {0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 3, 0});
  content.details.back() = {1 + kPoints, 24};
  ExpectRoundTrip(NavmeshFrom(content));
}

TEST(MeshImageTest, DifferenceLeadsToAnEditAndBack) {
  const Graph uploaded = NavmeshFrom(ForkedContent());
  const Graph edited = WithPaintAndDoor(uploaded);
  Graph graph = uploaded;
  ASSERT_EQ(store::ApplyDifference(store::DifferenceOf(uploaded, edited), graph), absl::OkStatus());
  EXPECT_TRUE(store::ImageOf(graph) == store::ImageOf(edited));
  EXPECT_EQ(&std::get<Navmesh>(graph).mesh(), &std::get<Navmesh>(uploaded).mesh());
  EXPECT_LT(store::DifferenceOf(edited, edited).size(), 24);

  ASSERT_EQ(store::ApplyDifference(store::DifferenceOf(edited, uploaded), graph), absl::OkStatus());
  EXPECT_TRUE(std::get<Navmesh>(graph).edited_states().empty());
  EXPECT_TRUE(std::get<Navmesh>(graph).doors().shut_places.empty());
}

TEST(MeshImageTest, RefusesContentThatIsNotSound) {
  using Content = Mesh::Content;
  const std::vector<std::function<void(Content&)>> faults = {
      [](Content& c) { c.tiles.clear(); },
      [](Content& c) { c.tiles[1].first_polygon = 4; },
      [](Content& c) { c.weld_distance = -1; },
      [](Content& c) { c.heights[3] = 1e16; },
      [](Content& c) { c.detail_points[0].at.x = std::nan(""); },
      [](Content& c) { c.detail_corners[2] = 5; },
      [](Content& c) { c.terrains[1].cost = 0; },
      [](Content& c) { c.links[2].edge.cost = kInfinity; },
      [](Content& c) { c.links[1].edge.cost = -1; },
      [](Content& c) { c.sides[4].forks = 0; },
      [](Content& c) { c.sides[0].folds = 1; },
      [](Content& c) { c.sides[0].twin = 8; },
      [](Content& c) { c.sides[c.sides[0].twin = 2].twin = 0; },
      [](Content& c) { c.sides[4].twin = c.sides[11].twin = kNoSide; },
  };
  for (size_t i = 0; i < faults.size(); ++i) {
    Content content = ForkedContent();
    faults[i](content);
    EXPECT_TRUE(
        absl::IsDataLoss(store::ReadImage(store::ImageOf(NavmeshFrom(content)), {}).status()))
        << i;
  }
}

// Follows every index, so that the sanitizers see any that is out of range.
void ExpectUsable(const Mesh& mesh) {
  for (PolygonId polygon = 0; polygon < mesh.polygon_count(); ++polygon) {
    ASSERT_GE(mesh.outline(polygon).size(), 3);
    ASSERT_LT(mesh.terrain(polygon), mesh.content().terrains.size());
    ASSERT_TRUE(std::isfinite(mesh.Clamp(polygon, {1e3, 1}).height));
    for (const SideId id : mesh.sides(polygon)) {
      const Mesh::Side& side = mesh.side(id);
      ASSERT_TRUE(side.branch != 0 || mesh.end(id) == mesh.start(mesh.Next(id)));
      ASSERT_NE(mesh.neighbour(id), polygon);
      ASSERT_TRUE(side.twin == kNoSide || mesh.side(side.twin).twin == id);
    }
  }
}

void ExpectDamageIsHarmless(const std::string& image, size_t stride) {
  const std::string bytes = store::Unpack(image).value();
  for (size_t i = 0; i < bytes.size(); i += stride) {
    ASSERT_FALSE(store::ReadImage(store::Pack(bytes.substr(0, i)), {}).ok()) << i;
    for (const int bits : {0x01, 0x04, 0x40, 0x80}) {
      std::string changed = bytes;
      changed[i] = static_cast<char>(changed[i] ^ bits);
      const absl::StatusOr<Graph> graph = store::ReadImage(store::Pack(changed), {});
      if (!graph.ok() || !std::holds_alternative<Navmesh>(*graph)) continue;
      ASSERT_NO_FATAL_FAILURE(ExpectUsable(std::get<Navmesh>(*graph).mesh())) << i;
      ASSERT_EQ(store::ReadImage(store::ImageOf(*graph), {}).status(), absl::OkStatus()) << i;
    }
  }
}

TEST(MeshImageTest, ChangedByteIsRefusedOrLeavesASoundMesh) {
  ExpectDamageIsHarmless(store::ImageOf(WithPaintAndDoor(NavmeshFrom(ForkedContent()))), 1);
}

constexpr char kOldNavmeshes[] = WAYPOST_SOURCE_DIR "/tests/operations/format-1-navmeshes/";

TEST(MeshImageTest, ChangedByteOfFormatOneIsRefusedOrLeavesASoundMesh) {
  const TemporaryFolder folder;
  std::filesystem::copy(std::string(kOldNavmeshes) + "waypost.db", folder.path());
  const auto database = store::OpenSqlite(folder.path()).value();
  const auto connection = database->Connect().value();
  store::Reader reader(*connection);
  const store::Head head = reader.FindHead("hills").value().value();
  ExpectDamageIsHarmless(reader.ReadLayer(head.layer).value().bytes, 97);
}

TEST(MeshImageTest, RefusesAMeshPastTheLimitsInEitherFormat) {
  const std::string image = store::ImageOf(NavmeshFrom(ForkedContent()));
  const std::string old_backup = ReadFile(std::string(kOldNavmeshes) + "backup.waypost");
  for (const auto& [limits, flag] : {std::pair(GraphLimits{.max_nodes = 2}, "--max-nodes"),
                                     std::pair(GraphLimits{.max_edges = 10}, "--max-edges")}) {
    for (const absl::Status& status : {store::ReadImage(image, limits).status(),
                                       store::ReadBackup(old_backup, limits).status()}) {
      EXPECT_TRUE(absl::IsResourceExhausted(status)) << status;
      EXPECT_THAT(std::string(status.message()), ::testing::HasSubstr(flag));
    }
  }
}

}  // namespace
}  // namespace waypost::testing
