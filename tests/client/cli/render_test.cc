#include <filesystem>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "client/cli/picture/palette.h"
#include "tests/client/cli/pictures.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

namespace palette = cli::palette;
using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::IsSupersetOf;
using ::testing::Not;
using ::testing::SizeIs;

// The same picture in both formats. The SVG tells where the map lies in the PNG.
struct Rendering {
  // The colour at a share of the map's width and height, from its top left.
  uint32_t At(double across, double down) const {
    return png.At(svg.Number("/svg/svg/@x") + across * svg.Number("/svg/svg/@width"),
                  svg.Number("/svg/svg/@y") + down * svg.Number("/svg/svg/@height"));
  }

  Markup svg;
  PngImage png;
};

class RenderTest : public CommandTest {
 protected:
  std::string File(const std::string& name) const { return folder_.path() / name; }

  Rendering Render(const std::string& words) const {
    for (const char* name : {"map.svg", "map.png"}) Output("render " + words + " -o " + File(name));
    return {Markup(File("map.svg")), PngImage(Must(cli::ReadWholeFile(File("map.png"))))};
  }
};

TEST_F(RenderTest, PaintsCellsAndThePathWhereTheyAre) {
  Must(client_.UploadGraph("bend", DrawGrid({".#...",  //
                                             ".#...",  //
                                             "....."})));
  const Rendering map = Render("bend --from 0,0 --to 4,2 --planner astar --no-cache");
  const auto cell = [&](int x, int y) { return map.At((x + 0.5) / 5, (y + 0.5) / 3); };
  EXPECT_EQ(cell(0, 0), palette::kStart);
  EXPECT_EQ(cell(1, 0), palette::kWall);
  EXPECT_EQ(cell(3, 0), palette::kGround);
  EXPECT_EQ(cell(0, 1), palette::kPath);
  EXPECT_EQ(cell(2, 2), palette::kPath);
  EXPECT_THAT(map.svg.All("//g[@class='path']/path/@d"), Contains("M16 16L16 80L144 80"));
  EXPECT_THAT(map.svg.All("//text"), Contains(HasSubstr("found, cost 6")));
  EXPECT_EQ(map.png.width(), map.svg.Number("/svg/@width"));

  EXPECT_EQ(Render("bend --flip").At(0.3, 0.9), palette::kWall);
  const Rendering corner = Render("bend --view 1,1,2,2 --size 100");
  EXPECT_EQ(corner.svg.Number("/svg/svg/@width"), 100);
  EXPECT_EQ(corner.At(0.25, 0.25), palette::kWall);
  EXPECT_EQ(corner.At(0.25, 0.75), palette::kGround);
}

TEST_F(RenderTest, TintsOnlyTheCellsThatWereExpanded) {
  Must(client_.UploadGraph("lane", DrawGrid({".........."})));
  const std::string trip = "lane --from 3,0 --to 5,0 --planner dijkstra";
  EXPECT_EQ(Render(trip).At(0.25, 0.5), palette::kGround);
  const Rendering map = Render(trip + " --expanded");
  EXPECT_NE(map.At(0.25, 0.5), palette::kGround);
  EXPECT_EQ(map.At(0.95, 0.5), palette::kGround);
  EXPECT_THAT(Render("keep --from node:1 --to node:4 --planner dijkstra --expanded")
                  .svg.All("//g[@class='expanded']/circle"),
              Not(IsEmpty()));
}

TEST_F(RenderTest, ShowsTheAreasDoorsAndNodesOfWaypoints) {
  Output("edit keep --door gate=3-4 --shut-door gate --door hatch=4-5");
  const Rendering map = Render("keep");
  EXPECT_THAT(map.svg.All("//g[@class='node']/circle"), SizeIs(8));
  EXPECT_THAT(map.svg.All("//text"), IsSupersetOf({"moat (area 2, cost 2, needs swim)", "gate",
                                                   "shut door", "open door"}));
  // The gate is at the greatest y, which is the top.
  EXPECT_EQ(map.At(53.6 / 67.2, 3.6 / 37.2), palette::kDoor);
  EXPECT_THAT(Render("keep --from node:3 --to node:4 --open-door gate").svg.All("//text"),
              Not(Contains("shut door")));
}

TEST_F(RenderTest, TakesTheFlatterAxisOfWaypointsForHeight) {
  Output("upload yard " + folder_.Write("yard.json", R"({"waypoints": {"nodes": [
      {"id": 1, "position": {}}, {"id": 2, "position": {"x": 50, "y": 2, "z": 40}}]}})"));
  EXPECT_THAT(Render("yard").svg.All("//text"), Contains(HasSubstr("heights 0 to 2")));
}

TEST_F(RenderTest, ShowsOneFloorOfANavmesh) {
  v1::Graph tower = DrawMesh({"..."}, v1::UP_AXIS_Y);
  v1::NavmeshPolygon roof = tower.navmesh().polygons(0);
  for (v1::Point& corner : *roof.mutable_corners()) corner.set_y(5);
  roof.set_area(1);
  *tower.mutable_navmesh()->add_polygons() = roof;
  Must(client_.UploadGraph("tower", tower));
  Output("edit tower --door gate=25,0,5 --shut-door gate");

  const Rendering ground = Render("tower --floor -1,1");
  const Rendering top = Render("tower --floor 4,6");
  EXPECT_EQ(ground.At(0.2, 0.5), palette::kGround);
  EXPECT_THAT(ground.svg.All("//g[@class='shut-door']/path"), SizeIs(1));
  EXPECT_NE(top.At(0.2, 0.5), palette::kGround);
  EXPECT_THAT(top.svg.All("//g[@class='other-floor']/path"), SizeIs(3));
  EXPECT_THAT(top.svg.All("//g[@class='shut-door']"), IsEmpty());
  EXPECT_EQ(Render("tower").At(0.2, 0.5), top.At(0.2, 0.5));
  EXPECT_THAT(Waypost("render tower --floor 8,9 -o " + File("none.png")),
              Fails(1, "heights from 0 to 5"));
}

TEST_F(RenderTest, KeepsNamesAsText) {
  const std::string script = "</text><script>alert(\"&'\")</script>]]>";
  v1::Graph graph = DrawGrid({"...."});
  graph.add_area_types()->set_name(script + "\xEF\xBF\xBF");
  v1::Door& door = *graph.add_doors();
  door.set_name(script);
  door.add_cells()->set_x(2);
  Must(client_.UploadGraph("trap", graph));
  const Rendering map = Render("trap");
  EXPECT_THAT(map.svg.All("//script"), IsEmpty());
  EXPECT_THAT(map.svg.All("//text"), IsSupersetOf({script, script + "?"}));
}

TEST_F(RenderTest, KeepsTheFilesOfLargeGraphsSmall) {
  std::vector rows(4096, std::string(4096, '.'));
  for (std::string& row : rows) row.replace(2048, 2048, 2048, '#');
  Must(client_.UploadGraph("wide", DrawGrid(rows)));
  const Rendering wide = Render("wide --size 1024");
  EXPECT_EQ(wide.svg.Number("/svg/svg/@width"), 1024);
  EXPECT_EQ(wide.At(0.49, 0.9), palette::kGround);
  EXPECT_EQ(wide.At(0.51, 0.9), palette::kWall);
  EXPECT_LT(wide.svg.text().size(), 100'000);

  Must(client_.UploadGraph("plain", DrawMesh(std::vector(150, std::string(150, '.')))));
  const Rendering plain = Render("plain --size 200 --from 5,5 --to 900,400");
  EXPECT_THAT(plain.svg.All("//g[@class='polygon']"), IsEmpty());
  EXPECT_THAT(plain.svg.All("//g[@class='path']"), SizeIs(1));
  const std::string image = plain.svg.All("//image/@href").at(0);
  std::string bytes;
  ASSERT_TRUE(absl::Base64Unescape(image.substr(image.find(',') + 1), &bytes));
  EXPECT_EQ(PngImage(bytes).width(), 400);
}

TEST_F(RenderTest, CutsOffShapesThatReachFarOutOfView) {
  Must(client_.UploadGraph("lane", DrawGrid({".........."})));
  const Rendering map = Render("lane --from 0,0 --to 1,0 --obstacle box:4.5,-1e15,1e15,1e15");
  EXPECT_EQ(map.At(0.35, 0.5), palette::kGround);
  EXPECT_NE(map.At(0.95, 0.5), palette::kGround);
}

TEST_F(RenderTest, RefusesWhatItCannotDrawAndLeavesFilesAlone) {
  Output("upload techs @techs.csv");
  const std::string out = " -o " + File("new.png");
  EXPECT_THAT(Waypost("render harbor -o map.jpg"), Fails(2, ".png or .svg"));
  EXPECT_THAT(Waypost("render harbor --expanded" + out), Fails(2, "both --from and --to"));
  EXPECT_THAT(Waypost("render harbor --view 1,1,1,5" + out), Fails(2, "opposite corners"));
  EXPECT_THAT(Waypost("render harbor --view 500,0,600,9" + out), Fails(1, "none of the graph"));
  EXPECT_THAT(Waypost("render harbor --floor 0,1" + out), Fails(1, "no floors"));
  EXPECT_THAT(Waypost("render techs" + out), Fails(1, "no positions"));
  EXPECT_THAT(Waypost("render harbor -o " + File("lost/map.png")), Fails(1, "cannot write"));
  EXPECT_FALSE(std::filesystem::exists(File("new.png")));
  const std::string old = folder_.Write("old.png", "kept");
  EXPECT_THAT(Waypost("render nowhere -o " + old), Fails(1, "NOT_FOUND"));
  EXPECT_EQ(Must(cli::ReadWholeFile(old)), "kept");
}

TEST_F(RenderTest, APathThatDoublesBackIsDrawnBesideItself) {
  const std::string nodes =
      folder_.Write("nodes.csv", "id,x,y,z\n1,0,0,0\n2,10,0,2\n3,0,0,4\n4,0,5,4");
  Output("upload ramp " + nodes + " " + folder_.Write("edges.csv", "from,to\n1,2\n2,3\n3,4"));
  EXPECT_THAT(Render("ramp --from node:2 --to node:4").svg.All("//g[@class='path-again']"),
              IsEmpty());
  const Rendering map = Render("ramp --from node:1 --to node:4");
  std::vector<uint32_t> across;
  for (int row = 0; row < 2000; ++row) across.push_back(map.At(0.35, row / 2000.0));
  EXPECT_THAT(across, IsSupersetOf({palette::kPath, palette::kPathAgain}));
}

TEST_F(RenderTest, AHexagonalMapIsTheWayUpThatTiledHasIt) {
  Output("upload hex " +
         folder_.Write("hex.tmx", R"(<map orientation="hexagonal" width="1" height="3"
      tilewidth="32" tileheight="32" hexsidelength="16"><layer name="collision">
      <data encoding="csv">0,0,0</data></layer></map>)"));
  const Markup svg = Render("hex --from node:0 --to node:2").svg;
  EXPECT_LT(svg.Number("/svg/svg//g[@class='start']/circle/@cy"),
            svg.Number("/svg/svg//g[@class='goal']/circle/@cy"));
}

}  // namespace
}  // namespace waypost::testing
