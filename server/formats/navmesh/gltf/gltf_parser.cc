#include "server/formats/navmesh/gltf/gltf_parser.h"

#include <algorithm>
#include <climits>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/formats/navmesh/gltf/gltf_document.h"
#include "server/formats/navmesh/gltf/transform.h"
#include "server/formats/text.h"

namespace waypost::formats {
namespace gltf {
namespace {

enum Mode : uint8_t { kTriangles = 4, kStrip = 5, kFan = 6 };

// What an absent member stands for, and so how many numbers it has.
struct Property {
  const char* member;
  const char* attribute;
  std::vector<double> identity;
};
std::array<Property, 3> NodeProperties() {
  return {{{"translation", "TRANSLATION", {0, 0, 0}},
           {"rotation", "ROTATION", {0, 0, 0, 1}},
           {"scale", "SCALE", {1, 1, 1}}}};
}

absl::Status ReadNumbers(const Json& node, const char* key, std::vector<double>& numbers) {
  const Json& list = MemberOf(node, key);
  if (list.is_null()) return absl::OkStatus();
  if (!list.is_array() || list.size() != numbers.size() ||
      !std::ranges::all_of(list, &Json::is_number)) {
    return Invalid(key, " must have ", numbers.size(), " numbers; export the file again");
  }
  for (size_t i = 0; i < numbers.size(); ++i) numbers[i] = list[i].get<double>();
  return absl::OkStatus();
}

absl::StatusOr<Transform> TransformOf(const Json& node) {
  if (node.contains("matrix")) {
    std::vector<double> numbers(16);
    RETURN_IF_ERROR(ReadNumbers(node, "matrix", numbers));
    Transform map;
    for (size_t i = 0; i < 12; ++i) map.columns[i / 3][i % 3] = numbers[i / 3 * 4 + i % 3];
    return map;
  }
  std::array<Property, 3> parts = NodeProperties();
  for (Property& part : parts) RETURN_IF_ERROR(ReadNumbers(node, part.member, part.identity));
  return Transform::Of(parts[0].identity, parts[1].identity, parts[2].identity);
}

std::string NameOf(const Json& item) {
  constexpr size_t kLongestName = 128;
  const auto* name = MemberOf(item, "name").get_ptr<const std::string*>();
  return name == nullptr ? "" : name->substr(0, kLongestName);
}

class SceneReader {
 public:
  SceneReader(Document& document, UpAxis up_axis, const GraphLimits& limits)
      : document_(document), up_axis_(up_axis), limits_(limits) {}

  absl::StatusOr<Level> Read() && {
    ASSIGN_OR_RETURN(const std::vector<Json> roots, Roots());
    for (const Json& root : roots) RETURN_IF_ERROR(AddNode(root, {}, 0));
    if (level_.triangles.empty()) return Invalid("the scene has no triangles; export its meshes");
    return std::move(level_);
  }

 private:
  // Without scenes, all nodes that are no other's children.
  absl::StatusOr<std::vector<Json>> Roots() const {
    const Json& root = document_.root();
    std::set<double> indexes;
    const auto for_each_index = [](const Json& list, auto visit) {
      for (const Json& index : list) visit(index.is_number() ? index.get<double>() : -1);
    };
    if (!MemberOf(root, "scenes").empty()) {
      ASSIGN_OR_RETURN(const uint64_t chosen, WholeOf(root, "scene", 0));
      ASSIGN_OR_RETURN(const Json* scene, document_.Item("scenes", chosen));
      for_each_index(MemberOf(*scene, "nodes"), [&](double index) { indexes.insert(index); });
    } else {
      const Json& nodes = MemberOf(root, "nodes");
      for (size_t i = 0; i < nodes.size(); ++i) indexes.insert(static_cast<double>(i));
      for (const Json& node : nodes) {
        for_each_index(MemberOf(node, "children"), [&](double index) { indexes.erase(index); });
      }
    }
    return std::vector<Json>(indexes.begin(), indexes.end());
  }

  absl::Status AddNode(const Json& index, const Transform& outer, size_t depth) {
    constexpr size_t kMostDepth = 256;
    const absl::StatusOr<const Json*> found = document_.Item("nodes", index);
    RETURN_IF_ERROR(Prefixed(found.status(), depth == 0 ? "the scene: " : "a node's children: "));
    const Json& node = **found;
    const auto at = [number = static_cast<uint64_t>(index.get<double>())](
                        const absl::Status& status) { return AtItem("nodes", number, status); };
    if (!seen_.insert(&node).second || depth > kMostDepth) {
      return at(Invalid("it has two parents, or lies over ", kMostDepth,
                        " levels deep; export the file again"));
    }
    const absl::StatusOr<Transform> own = TransformOf(node);
    RETURN_IF_ERROR(at(own.status()));
    const Transform map = outer * *own;
    names_.push_back(NameOf(node));
    if (node.contains("mesh")) RETURN_IF_ERROR(at(AddMesh(node, map)));
    for (const Json& child : MemberOf(node, "children"))
      RETURN_IF_ERROR(AddNode(child, map, depth + 1));
    names_.pop_back();
    return absl::OkStatus();
  }

  // One for each copy of the node's mesh.
  absl::StatusOr<std::vector<Transform>> Instances(const Json& node) {
    const Json& attributes =
        MemberOf(MemberOf(MemberOf(node, "extensions"), "EXT_mesh_gpu_instancing"), "attributes");
    constexpr uint64_t kMostInstances = 1 << 20;
    const std::array<Property, 3> parts = NodeProperties();
    std::array<std::vector<double>, 3> given;
    size_t count = 1;
    for (size_t i = 0; i < parts.size(); ++i) {
      if (!attributes.contains(parts[i].attribute)) continue;
      const size_t width = parts[i].identity.size();
      ASSIGN_OR_RETURN(given[i],
                       Take(MemberOf(attributes, parts[i].attribute), width, kMostInstances));
      count = std::max(count, given[i].size() / width);
    }
    std::vector<Transform> maps;
    for (size_t copy = 0; copy < count; ++copy) {
      const auto part = [&](size_t i) -> std::span<const double> {
        const size_t width = parts[i].identity.size();
        if (given[i].size() < (copy + 1) * width) return parts[i].identity;
        return std::span(given[i]).subspan(copy * width, width);
      };
      maps.push_back(Transform::Of(part(0), part(1), part(2)));
    }
    return maps;
  }

  absl::Status AddMesh(const Json& node, const Transform& map) {
    ASSIGN_OR_RETURN(const Json* mesh, document_.Item("meshes", MemberOf(node, "mesh")));
    ASSIGN_OR_RETURN(std::vector<Transform> maps, Instances(node));
    for (Transform& each : maps) each = map * each;
    for (const Json& primitive : MemberOf(*mesh, "primitives")) {
      // Few nodes and primitives can make very many pairs.
      constexpr uint64_t kWorkOfPrimitive = 256;
      work_ += kWorkOfPrimitive;
      RETURN_IF_ERROR(CheckCount("parts and corners", work_, MostWork(), "--max-edges"));
      ASSIGN_OR_RETURN(const uint64_t mode, WholeOf(primitive, "mode", kTriangles));
      if (mode < kTriangles || mode > kFan ||
          !MemberOf(primitive, "attributes").contains("POSITION"))
        continue;
      StartPart(*mesh, primitive);
      RETURN_IF_ERROR(AddPrimitive(primitive, static_cast<Mode>(mode), maps));
    }
    return absl::OkStatus();
  }

  void StartPart(const Json& mesh, const Json& primitive) {
    constexpr size_t kMostGroups = 8;
    const absl::StatusOr<const Json*> material =
        document_.Item("materials", MemberOf(primitive, "material"));
    Level::Part part{
        level_.triangles.size(), material.ok() ? NameOf(**material) : "", {NameOf(mesh)}};
    for (auto name = names_.rbegin(); name != names_.rend() && part.groups.size() < kMostGroups;
         ++name) {
      if (!name->empty()) part.groups.push_back(*name);
    }
    std::erase(part.groups, "");
    level_.parts.push_back(std::move(part));
  }

  absl::Status AddPrimitive(const Json& primitive, Mode mode, std::span<const Transform> maps) {
    ASSIGN_OR_RETURN(const std::vector<double> xyz,
                     Take(MemberOf(MemberOf(primitive, "attributes"), "POSITION"), 3));
    const size_t count = xyz.size() / 3;
    std::vector<double> corners(count);
    std::iota(corners.begin(), corners.end(), 0);
    if (primitive.contains("indices")) {
      ASSIGN_OR_RETURN(corners, Take(MemberOf(primitive, "indices"), 1));
    }
    if (!std::ranges::all_of(corners,
                             [&](double i) { return i >= 0 && i < static_cast<double>(count); })) {
      return Invalid("a triangle names a vertex past the mesh's ", count,
                     "; export the file again");
    }
    if (corners.size() < 3) return absl::OkStatus();
    for (const Transform& map : maps) {
      const size_t first = level_.vertices.size();
      RETURN_IF_ERROR(CheckCount("vertices", first + count,
                                 std::min<uint64_t>(limits_.max_nodes, INT_MAX), "--max-nodes"));
      for (size_t i = 0; i < xyz.size(); i += 3)
        RETURN_IF_ERROR(AddVertex(map.Apply({xyz[i], xyz[i + 1], xyz[i + 2]})));
      const auto vertex = [&](size_t i) {
        return static_cast<int>(first + static_cast<size_t>(corners[i]));
      };
      for (size_t i = 2; i < corners.size(); i += mode == kTriangles ? 3 : 1) {
        RETURN_IF_ERROR(
            CheckCount("triangles", level_.triangles.size() + 1, limits_.max_edges, "--max-edges"));
        std::array triangle{vertex(mode == kFan ? 0 : i - 2), vertex(i - 1), vertex(i)};
        if (map.mirrors() != (mode == kStrip && i % 2 == 1)) std::swap(triangle[1], triangle[2]);
        level_.triangles.push_back(triangle);
      }
    }
    return absl::OkStatus();
  }

  absl::Status AddVertex(const Transform::Vector& at) {
    RETURN_IF_ERROR(CheckPoint("a vertex", {at[0], at[1], at[2]}));
    const size_t turn = up_axis_ == UpAxis::kZ ? 1 : 0;
    std::array<float, 3>& vertex = level_.vertices.emplace_back();
    for (size_t i = 0; i < 3; ++i) vertex[i] = static_cast<float>(at[(i + turn) % 3]);
    return absl::OkStatus();
  }

  uint64_t MostWork() const {
    return 4096 + 3 * std::min(limits_.max_edges, kMaxElements) + limits_.max_nodes;
  }
  absl::StatusOr<std::vector<double>> Take(const Json& accessor, size_t width,
                                           uint64_t most = UINT64_MAX) {
    ASSIGN_OR_RETURN(std::vector<double> numbers,
                     document_.Read(accessor, width, std::min(most, MostWork() - work_)));
    work_ += numbers.size() / width;
    return numbers;
  }

  Document& document_;
  const UpAxis up_axis_;
  const GraphLimits& limits_;
  Level level_;
  std::set<const Json*> seen_;
  // Of the node at hand and those above it.
  std::vector<std::string> names_;
  uint64_t work_ = 0;
};

}  // namespace
}  // namespace gltf

bool IsGlb(std::string_view bytes) { return bytes.starts_with("glTF"); }

bool IsGltfJson(std::string_view text) { return HasJsonMember(text, {"asset", "accessors"}); }

absl::StatusOr<Level> ParseGltf(const Upload& upload, UpAxis up_axis) {
  ASSIGN_OR_RETURN(gltf::Document document,
                   gltf::Document::Parse(upload.file.bytes, upload.assets));
  return gltf::SceneReader(document, up_axis, upload.limits).Read();
}

}  // namespace waypost::formats
