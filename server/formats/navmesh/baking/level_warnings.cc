#include "server/formats/navmesh/baking/level_warnings.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace waypost::formats {
namespace {

using LevelTriangle = std::array<int, 3>;
using LevelVertex = std::array<float, 3>;

const LevelVertex& CornerOf(const Level& level, const LevelTriangle& triangle, size_t corner) {
  return level.vertices[static_cast<size_t>(triangle[corner % 3])];
}

Spot SpotOfVertex(const LevelVertex& vertex) {
  return ToSpot({vertex[0], vertex[1], vertex[2]}, UpAxis::kY);
}

// The height of its normal, and the normal's length, which is twice its area.
std::pair<double, double> NormalOf(const Level& level, const LevelTriangle& triangle) {
  const Spot first = level.spot(triangle[0]);
  const Spot a = level.spot(triangle[1]);
  const Spot b = level.spot(triangle[2]);
  const double up = Turn(first.at, a.at, b.at);
  const Flat aside =
      (a.at - first.at) * (b.height - first.height) - (b.at - first.at) * (a.height - first.height);
  return {up, std::sqrt(up * up + Dot(aside, aside))};
}

// The height of its unit normal: 1 for a level floor, -1 for a ceiling, and NaN without area.
double Facing(const Level& level, const LevelTriangle& triangle) {
  const auto [up, size] = NormalOf(level, triangle);
  return size == 0 ? std::nan("") : up / size;
}

double LeastFacingOfFloor(const BakeSettings& settings) {
  return std::cos(settings.agent_slope * (std::numbers::pi / 180));
}

// Faces that are wound alike run along the side that they share in opposite directions. A ceiling
// that runs along a floor's side in the same direction continues that floor.
std::optional<std::string> FlippedFloors(const Level& level, const BakeSettings& settings,
                                         UpAxis up_axis) {
  const double least_facing = LeastFacingOfFloor(settings);
  struct Floors {
    bool along = false;
    bool against = false;
  };
  absl::flat_hash_map<std::pair<LevelVertex, LevelVertex>, Floors> sides;
  const auto for_each_side = [&](double sign, auto visit) {
    for (const LevelTriangle& triangle : level.triangles) {
      for (size_t i = sign * Facing(level, triangle) >= least_facing ? 0 : 3; i < 3; ++i) {
        visit(CornerOf(level, triangle, i), CornerOf(level, triangle, i + 1));
      }
    }
  };
  for_each_side(-1, [&](const LevelVertex& a, const LevelVertex& b) { sides[{a, b}]; });
  for_each_side(1, [&](const LevelVertex& a, const LevelVertex& b) {
    if (const auto same = sides.find({a, b}); same != sides.end()) same->second.along = true;
    if (const auto other = sides.find({b, a}); other != sides.end()) other->second.against = true;
  });
  std::optional<std::string> warning;
  for_each_side(-1, [&](const LevelVertex& a, const LevelVertex& b) {
    // A floor that has both faces is no hole.
    if (const Floors& floors = sides[{a, b}]; warning || !floors.along || floors.against) return;
    // Nor is a detail that is too small to stand on.
    if (Distance(SpotOfVertex(a), SpotOfVertex(b)) < settings.agent_radius) return;
    const Point at = ToPoint(Between(SpotOfVertex(a), SpotOfVertex(b), 0.5), up_axis);
    warning = absl::StrCat("a floor faces down, and is a hole in the navmesh, beside ", at.x, ",",
                           at.y, ",", at.z, "; flip its faces, so that their corners go ",
                           "anticlockwise as seen from above");
  });
  return warning;
}

// Any level loses floor to margins, ledges and clutter, but seldom over two thirds of it.
std::optional<std::string> LostFloors(const Level& level, const BakeSettings& settings,
                                      const Mesh& baked) {
  constexpr double kLeastUsualShare = 0.25;
  const double least_facing = LeastFacingOfFloor(settings);
  double floors = 0;
  for (const LevelTriangle& triangle : level.triangles) {
    const auto [up, size] = NormalOf(level, triangle);
    if (up >= least_facing * size) floors += up;
  }
  double kept = 0;
  for (PolygonId polygon = 0; polygon < baked.polygon_count(); ++polygon) {
    const Flat centre = baked.Centre(polygon);
    for (const SideId side : baked.outline(polygon)) {
      kept += Turn(centre, baked.start(side).at, baked.end(side).at);
    }
  }
  if (kept >= kLeastUsualShare * floors) return std::nullopt;
  return absl::StrCat("an agent ", 2 * settings.agent_radius, " wide and ", settings.agent_height,
                      " high can stand on only ", std::ceil(100 * kept / floors),
                      "% of the floors; if yours is smaller, upload with its --agent-radius and ",
                      "--agent-height, and a smaller --voxel-size (the fields of bake in the API)");
}

std::optional<std::string> BakedAgain(const Level& level) {
  const auto is_navmesh = [](const Level::Part& part) {
    return std::ranges::any_of(part.groups, SuggestsNavmesh);
  };
  if (std::ranges::none_of(level.parts, is_navmesh)) return std::nullopt;
  return "an object is named as a navmesh, which baking would narrow a second time; to take its "
         "faces as they are, set file_options.as_navmesh";
}

}  // namespace

Slopes SlopesOf(const Level& level, const std::vector<bool>& chosen) {
  Slopes slopes;
  for (size_t i = 0; i < level.triangles.size(); ++i) {
    if (!chosen.empty() && !chosen[i]) continue;
    const auto [up, size] = NormalOf(level, level.triangles[i]);
    (std::abs(up) < size / 2 ? slopes.steep : up > 0 ? slopes.up : slopes.down) += size / 2;
  }
  return slopes;
}

bool SuggestsNavmesh(std::string_view name) {
  std::string letters = absl::AsciiStrToLower(std::string(name));
  std::erase_if(letters, [](char c) { return c < 'a' || c > 'z'; });
  return absl::StrContains(letters, "navmesh") || absl::StrContains(letters, "navigationmesh");
}

// Solids and rooms have as much facing down as up, so only a level that is open above tells.
std::optional<std::string> WrongWayUp(const Level& level, UpAxis up_axis) {
  const Slopes slopes = SlopesOf(level);
  if (slopes.down > 2 * slopes.up && slopes.down > slopes.steep / 10) {
    return "most floors face down, as their corners go clockwise as seen from above; to turn them "
           "over, set file_options.flip_faces";
  }
  Level turned{level.vertices, level.triangles};
  for (LevelVertex& vertex : turned.vertices) {
    std::ranges::rotate(vertex, vertex.begin() + (up_axis == UpAxis::kY ? 1 : 2));
  }
  // Walls look both ways along an axis, and floors only one.
  const Slopes other = SlopesOf(turned);
  if (other.up - other.down <= 2 * (slopes.up + slopes.down)) return std::nullopt;
  return absl::StrCat("most faces look along ", up_axis == UpAxis::kY ? "z" : "y",
                      "; if that is height, set file_options.up_axis to it");
}

// Bare terrain may be coarse in any unit, but a level with walls or steps has smaller faces.
std::optional<std::string> WrongScale(const Level& level, const BakeSettings& settings) {
  constexpr double kMostUsualSide = 40;
  constexpr double kMostFacingOfWall = 0.1;
  if (settings.agent_height != BakeSettings().agent_height) return std::nullopt;
  std::vector<double> sides;
  bool has_walls = false;
  for (const LevelTriangle& triangle : level.triangles) {
    has_walls = has_walls || std::abs(Facing(level, triangle)) < kMostFacingOfWall;
    sides.push_back(Distance(SpotOfVertex(CornerOf(level, triangle, 0)),
                             SpotOfVertex(CornerOf(level, triangle, 1))));
  }
  if (!has_walls) return std::nullopt;
  const auto middle = sides.begin() + std::ssize(sides) / 2;
  std::ranges::nth_element(sides, middle);
  if (*middle <= kMostUsualSide * settings.agent_height) return std::nullopt;
  return absl::StrCat(
      "the level's faces are typically ", std::round(*middle), " long, but the agent is ",
      settings.agent_height, " high, so a step may have become a wall; if the level is in ",
      "centimetres, upload with --agent-radius 60 --agent-height 200 --agent-climb 90 ",
      "--voxel-size 30 --voxel-height 20 (the fields of bake in the API)");
}

std::vector<std::string> WarningsAbout(const Level& level, const BakeSettings& settings,
                                       const Mesh& baked) {
  const UpAxis up_axis = baked.up_axis();
  std::vector<std::string> warnings;
  for (const auto& warning : {WrongWayUp(level, up_axis), FlippedFloors(level, settings, up_axis),
                              WrongScale(level, settings), BakedAgain(level)}) {
    if (warning) warnings.push_back(*warning);
  }
  // The others name a likelier cause.
  if (const auto lost = warnings.empty() ? LostFloors(level, settings, baked) : std::nullopt)
    warnings.push_back(*lost);
  return warnings;
}

}  // namespace waypost::formats
