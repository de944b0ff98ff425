// tinyobjloader reads a bad number as 0, takes indices on trust and can open the files that a level
// names. So it is given only the vertices and faces, each checked here first.
#include "server/formats/navmesh/baking/obj_parser.h"

#include <tiny_obj_loader.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/navmesh/baking/ear_clipping.h"
#include "server/formats/text.h"

namespace waypost::formats {
namespace {

// tinyobjloader counts them in a byte.
constexpr uint64_t kMaxFaceCorners = 255;

std::string_view WithoutComment(std::string_view line) { return line.substr(0, line.find('#')); }

bool IsSkipped(std::string_view keyword) {
  constexpr std::array<std::string_view, 39> kKeywords{
      "",      "vn",    "vt",     "vp",       "vw",       "g",          "o",         "s",
      "l",     "p",     "t",      "mg",       "mtllib",   "usemtl",     "maplib",    "usemap",
      "lod",   "bevel", "cstype", "c_interp", "d_interp", "shadow_obj", "trace_obj", "ctech",
      "stech", "deg",   "bmat",   "step",     "curv",     "curv2",      "surf",      "parm",
      "trim",  "hole",  "scrv",   "sp",       "end",      "con",        "call"};
  return std::ranges::find(kKeywords, keyword) != kKeywords.end();
}

class Checker {
 public:
  explicit Checker(const GraphLimits& limits) : limits_(limits) {}

  absl::Status Add(std::string_view statement) {
    const std::string_view keyword = TakeWord(statement);
    if (keyword == "v") return AddVertex(statement);
    if (keyword == "f") return AddFace(statement);
    if (keyword == "usemtl" || keyword == "g" || keyword == "o") Name(keyword, statement);
    if (IsSkipped(keyword)) return absl::OkStatus();
    return Invalid(Quote(keyword), " starts no statement of an OBJ file; correct or remove it");
  }

  std::stringstream& checked() { return checked_; }
  // Each counts faces, and not yet triangles.
  std::vector<Level::Part>& parts() { return parts_; }

 private:
  void Name(std::string_view keyword, std::string_view words) {
    // A line is copied for each part that it names.
    constexpr size_t kLongestNames = 512;
    std::string name(words.substr(0, kLongestNames));
    absl::StripAsciiWhitespace(&name);
    (keyword == "g" ? groups_ : keyword == "o" ? object_ : material_) = std::move(name);
    renamed_ = true;
  }

  void StartPart() {
    Level::Part& part = parts_.emplace_back(Level::Part{face_count_, material_, {}});
    if (!object_.empty()) part.groups.push_back(object_);
    // Some exporters take all of the line for one name.
    if (groups_.find(' ') != std::string::npos) part.groups.push_back(groups_);
    std::string_view words = groups_;
    for (std::string_view word = TakeWord(words); !word.empty(); word = TakeWord(words)) {
      part.groups.emplace_back(word);
    }
  }

  absl::Status AddVertex(std::string_view words) {
    RETURN_IF_ERROR(CheckCount("vertices", ++vertex_count_, limits_.max_nodes, "--max-nodes"));
    checked_ << 'v';
    for (const char* axis : {"x", "y", "z"}) {
      const std::string_view word = TakeWord(words);
      ASSIGN_OR_RETURN(const double value, ParseReal(axis, word));
      RETURN_IF_ERROR(CheckRange(axis, value, -kMaxMagnitude, kMaxMagnitude));
      checked_ << ' ' << word;
    }
    checked_ << '\n';
    return absl::OkStatus();
  }

  absl::Status AddFace(std::string_view words) {
    const auto known = static_cast<int64_t>(vertex_count_);
    uint64_t corners = 0;
    if (std::exchange(renamed_, false)) StartPart();
    ++face_count_;
    checked_ << 'f';
    for (std::string_view word = TakeWord(words); !word.empty(); word = TakeWord(words)) {
      word = word.substr(0, word.find('/'));
      const int64_t index = ToNumber<int64_t>(word).value_or(0);
      if (index == 0 || index > known || index < -known) {
        return Invalid("the face names vertex ", Quote(word), " but ", known,
                       " come before it; count them from 1, or back from -1");
      }
      checked_ << ' ' << word;
      ++corners;
    }
    checked_ << '\n';
    if (corners < 3 || corners > kMaxFaceCorners) {
      return Invalid("the face has ", corners, " corners but must have 3 to ", kMaxFaceCorners,
                     "; export the level as triangles");
    }
    triangle_count_ += corners - 2;
    return CheckCount("triangles", triangle_count_, limits_.max_edges, "--max-edges");
  }

  const GraphLimits& limits_;
  std::stringstream checked_;
  uint64_t vertex_count_ = 0;
  uint64_t triangle_count_ = 0;
  size_t face_count_ = 0;
  std::string material_;
  std::string groups_;
  std::string object_;
  bool renamed_ = false;
  std::vector<Level::Part> parts_;
};

absl::Status CheckLines(std::string_view text, Checker& checker) {
  std::string statement;
  for (LineReader lines(text); lines.Next();) {
    const std::string_view line = WithoutComment(lines.line());
    statement += line;
    // A backslash continues a statement, except in a name, where it may end a Windows path.
    if (line.ends_with('\\') && (statement.starts_with('f') || statement.starts_with('v'))) {
      statement.back() = ' ';
      continue;
    }
    RETURN_IF_ERROR(AtLine(lines.number(), checker.Add(statement)));
    statement.clear();
  }
  if (statement.empty()) return absl::OkStatus();
  return Invalid("the last line is continued but nothing follows; copy the file again");
}

}  // namespace

bool IsObj(std::string_view text) {
  for (LineReader lines(text); lines.Next();) {
    std::string_view words = WithoutComment(lines.line());
    const std::string_view keyword = TakeWord(words);
    if (!IsSkipped(keyword)) {
      const std::string_view x = TakeWord(words);
      return keyword == "v" && std::ranges::any_of(x, IsDigit);
    }
  }
  return false;
}

absl::StatusOr<Level> ParseObj(std::string_view text, UpAxis up_axis, const GraphLimits& limits) {
  Checker checker(limits);
  RETURN_IF_ERROR(CheckLines(text, checker));
  tinyobj::attrib_t attributes;
  std::vector<tinyobj::shape_t> shapes;
  std::vector<tinyobj::material_t> materials;
  std::string warning;
  std::string error;
  // Its own triangulation drops parts of faces, depending on where the origin lies.
  if (!tinyobj::LoadObj(&attributes, &shapes, &materials, &warning, &error, &checker.checked(),
                        /*readMatFn=*/nullptr, /*triangulate=*/false,
                        /*default_vcols_fallback=*/false)) {
    return Invalid("the level cannot be read: ", Quote(error), "; export it again");
  }

  Level level;
  const std::vector<float>& xyz = attributes.vertices;
  for (size_t i = 0; i < xyz.size(); i += 3) {
    level.vertices.push_back({xyz[i], xyz[i + 1], xyz[i + 2]});
    if (up_axis == UpAxis::kZ) level.vertices.back() = {xyz[i + 1], xyz[i + 2], xyz[i]};
  }
  level.parts = std::move(checker.parts());
  auto part = level.parts.begin();
  size_t face = 0;
  for (const tinyobj::shape_t& shape : shapes) {
    auto next = shape.mesh.indices.begin();
    for (const size_t count : shape.mesh.num_face_vertices) {
      std::vector<int> corners(count);
      for (int& corner : corners) corner = next++->vertex_index;
      if (part != level.parts.end() && part->first_triangle == face)
        part++->first_triangle = level.triangles.size();
      ++face;
      if (count > 3) level.faces.push_back({level.triangles.size(), corners});
      AddFace(std::move(corners), level);
    }
  }
  return level;
}

}  // namespace waypost::formats
