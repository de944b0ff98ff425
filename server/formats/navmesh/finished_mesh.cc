#include "server/formats/navmesh/finished_mesh.h"

#include <algorithm>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "common/status_macros.h"
#include "server/formats/navmesh/baking/bake_options.h"
#include "server/formats/navmesh/baking/level_files.h"
#include "server/formats/navmesh/baking/level_warnings.h"
#include "server/formats/text.h"
#include "server/graph/navmesh/builder/mesh_builder.h"

namespace waypost::formats {
namespace {

// A scene may hold its navmesh beside what is seen. Gives whether each triangle is of the navmesh.
std::vector<bool> ChooseTriangles(const Level& level, const Upload& upload) {
  std::vector<bool> chosen(level.triangles.size());
  std::string name;
  for (size_t i = 0; i < level.parts.size(); ++i) {
    const std::vector<std::string>& groups = level.parts[i].groups;
    const auto group = std::ranges::find_if(groups, SuggestsNavmesh);
    if (group == groups.end()) continue;
    name = *group;
    for (size_t at = level.parts[i].first_triangle; at < level.EndOfPart(i); ++at)
      chosen[at] = true;
  }
  const auto count = static_cast<size_t>(std::ranges::count(chosen, true));
  if (count == 0) chosen.flip();
  if (count > 0 && count < chosen.size()) {
    upload.Warn("only the faces of objects named like ", Quote(name), " are taken, and ",
                chosen.size() - count, " other triangles are left out");
  }
  return chosen;
}

class FaceAdder {
 public:
  FaceAdder(const Level& level, UpAxis up_axis, const GraphLimits& limits)
      : level_(level), builder_(up_axis, limits) {}

  absl::Status AddAll(const std::vector<bool>& chosen) {
    auto face = level_.faces.begin();
    for (size_t i = 0; i < level_.triangles.size(); ++i) {
      if (face != level_.faces.end() && face->first_triangle == i) {
        const std::vector<int>& corners = face++->corners;
        if (chosen[i] && CheckConvex(SpotsOf(corners)).ok()) {
          RETURN_IF_ERROR(Add(corners, level_.area(i)));
          i += corners.size() - 3;
          continue;
        }
      }
      if (chosen[i]) RETURN_IF_ERROR(Add(level_.triangles[i], level_.area(i)));
    }
    return absl::OkStatus();
  }

  double MedianSide() {
    if (side_lengths_.empty()) return 0;
    const auto middle = side_lengths_.begin() + std::ssize(side_lengths_) / 2;
    std::ranges::nth_element(side_lengths_, middle);
    return *middle;
  }

  MeshBuilder& builder() { return builder_; }

 private:
  std::vector<Spot> SpotsOf(std::span<const int> corners) const {
    std::vector<Spot> spots;
    for (const int corner : corners) {
      const Spot spot = level_.spot(corner);
      if (spots.empty() || spot != spots.back()) spots.push_back(spot);
    }
    if (spots.size() > 1 && spots.front() == spots.back()) spots.pop_back();
    return spots;
  }

  absl::Status Add(std::span<const int> corners, uint8_t area) {
    const std::vector<Spot> spots = SpotsOf(corners);
    // A surface that is to be seen from both sides has each face twice.
    std::vector<std::array<float, 3>> sorted;
    for (const int corner : corners) sorted.push_back(level_.vertices[static_cast<size_t>(corner)]);
    std::ranges::sort(sorted);
    if (spots.size() < 3 || !seen_.insert(std::move(sorted)).second) return absl::OkStatus();
    side_lengths_.push_back(Distance(spots[0], spots[1]));
    return Prefixed(builder_.AddIndexedPolygon(spots, {.area = area}, {}), "face ", seen_.size(),
                    ": ");
  }

  const Level& level_;
  MeshBuilder builder_;
  absl::flat_hash_set<std::vector<std::array<float, 3>>> seen_;
  std::vector<double> side_lengths_;
};

absl::Status CheckMostlyFloor(const Level& level, const std::vector<bool>& chosen, UpAxis up_axis,
                              const Upload& upload) {
  const Slopes slopes = SlopesOf(level, chosen);
  if (slopes.up + slopes.down >= slopes.steep) return absl::OkStatus();
  const std::string advice =
      absl::StrCat("most faces are too steep for a navmesh; if ", up_axis == UpAxis::kY ? "z" : "y",
                   " is height, set file_options.up_axis to that, and if the file is a level, "
                   "leave out file_options.as_navmesh");
  constexpr double kLeastShareOfFloor = 0.02;
  if (slopes.up + slopes.down < kLeastShareOfFloor * slopes.steep) return Invalid(advice);
  upload.Warn(advice);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Graph> ReadFinishedMesh(const Upload& upload) {
  const v1::FileOptions& options = upload.options;
  if (options.has_bake() || !options.area_volumes().empty()) {
    return Invalid("file_options: ", options.has_bake() ? "bake" : "area_volumes",
                   " is for a level that is baked, so it cannot go with file_options.as_navmesh");
  }
  const absl::StatusOr<BakeOptions> marks = ReadBakeOptions(options);
  RETURN_IF_ERROR(Prefixed(marks.status(), "file_options: "));
  ASSIGN_OR_RETURN(const Level level, ParseLevel(upload, options, marks->up_axis));
  const std::vector<bool> chosen = ChooseTriangles(level, upload);
  RETURN_IF_ERROR(InFile(upload.file, CheckMostlyFloor(level, chosen, marks->up_axis, upload)));
  FaceAdder faces(level, marks->up_axis, upload.limits);
  RETURN_IF_ERROR(InFile(upload.file, faces.AddAll(chosen)));

  MeshBuilder& builder = faces.builder();
  builder.JoinEqualSides();
  // Along the borders of their tiles, engines leave sides that are up to a step above each other.
  constexpr double kHighestStep = 0.6;
  const double side = faces.MedianSide();
  builder.JoinNearSides(options.has_weld_distance() ? 0 : std::min(side / 4, kHighestStep));
  RETURN_IF_ERROR(
      builder.SetWeldDistance(options.has_weld_distance() ? options.weld_distance() : side / 100));
  for (const MeshLink& link : marks->links) RETURN_IF_ERROR(builder.AddLink(link));
  ASSIGN_OR_RETURN(const Graph graph, InFile(upload.file, std::move(builder).Build()));
  return ApplyEdits(graph, marks->edits, upload.limits, "file_options: named links");
}

}  // namespace waypost::formats
