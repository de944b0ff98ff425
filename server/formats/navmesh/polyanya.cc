#include "server/formats/navmesh/polyanya.h"

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/formats/navmesh/welding.h"
#include "server/formats/text.h"
#include "server/graph/navmesh/builder/mesh_builder.h"

namespace waypost::formats {
namespace {

// The format is a stream of words: a record may take several lines, or share one.
class WordReader {
 public:
  explicit WordReader(std::string_view text) : lines_(text) {}

  // Empty at the end of the text.
  std::string_view Next() {
    if (rest_.empty() && lines_.Next()) rest_ = lines_.line();
    return TakeWord(rest_);
  }
  uint64_t line() const { return lines_.number(); }

  absl::StatusOr<double> Real(const char* field) {
    ASSIGN_OR_RETURN(const std::string_view word, Expect(field));
    return ParseReal(field, word);
  }

  absl::StatusOr<int64_t> Whole(const char* field, int64_t min, int64_t max) {
    ASSIGN_OR_RETURN(const std::string_view word, Expect(field));
    const std::optional<int64_t> number = ToNumber<int64_t>(word);
    if (number && *number >= min && *number <= max) return *number;
    return Invalid(field, " is ", Quote(word), " but must be a whole number from ", min, " to ",
                   max);
  }

 private:
  absl::StatusOr<std::string_view> Expect(const char* field) {
    const std::string_view word = Next();
    if (!word.empty()) return word;
    return Invalid("the file ends before ", field, "; copy it again or correct its counts");
  }

  LineReader lines_;
  std::string_view rest_;
};

class PolyanyaReader {
 public:
  explicit PolyanyaReader(const Upload& upload)
      : words_(upload.file.bytes), limits_(upload.limits), builder_(UpAxis::kZ, upload.limits) {}

  absl::StatusOr<Graph> Read(const v1::FileOptions& options) && {
    const absl::Status read = ReadRecords();
    RETURN_IF_ERROR(AtLine(words_.line(), read));
    RETURN_IF_ERROR(JoinNeighbours());
    RETURN_IF_ERROR(ApplyWeldOption(options, builder_));
    return std::move(builder_).Build();
  }

 private:
  // A side that the file says can be crossed. Polygons are numbered as in the file, but from 0.
  struct Crossing {
    uint32_t polygon = 0;
    uint32_t neighbour = 0;
    std::pair<uint32_t, uint32_t> vertices;  // The lower first.
    uint32_t side = 0;

    auto key() const { return std::tie(polygon, neighbour, vertices); }
  };
  struct Record {
    uint64_t line = 0;
    PolygonId id = kNoNode;  // None unless it is walkable.
  };

  int64_t first_index() const { return format_ == 2 ? 0 : 1; }

  absl::Status ReadRecords() {
    constexpr auto kMost = static_cast<int64_t>(kMaxElements);
    words_.Next();
    ASSIGN_OR_RETURN(format_, words_.Whole("the format", 2, 3));
    ASSIGN_OR_RETURN(vertex_count_, words_.Whole("the number of vertices", 3, kMost));
    ASSIGN_OR_RETURN(polygon_count_, words_.Whole("the number of polygons", 1, kMost));
    RETURN_IF_ERROR(CheckCount("vertices", static_cast<uint64_t>(vertex_count_), limits_.max_edges,
                               "--max-edges"));
    RETURN_IF_ERROR(CheckCount("polygons", static_cast<uint64_t>(polygon_count_), limits_.max_nodes,
                               "--max-nodes"));
    for (int64_t i = 0; i < vertex_count_; ++i) RETURN_IF_ERROR(ReadVertex());
    for (int64_t i = 0; i < polygon_count_; ++i) RETURN_IF_ERROR(ReadPolygon());
    const std::string_view extra = words_.Next();
    if (extra.empty()) return absl::OkStatus();
    return Invalid(Quote(extra), " follows the last of ", polygon_count_,
                   " polygons; remove it or correct the counts");
  }

  absl::Status ReadVertex() {
    Point& vertex = vertices_.emplace_back();
    ASSIGN_OR_RETURN(vertex.x, words_.Real("a vertex's x"));
    ASSIGN_OR_RETURN(vertex.y, words_.Real("a vertex's y"));
    RETURN_IF_ERROR(CheckPoint("vertex", vertex));
    if (format_ == 3) return absl::OkStatus();
    ASSIGN_OR_RETURN(const int64_t count,
                     words_.Whole("the number of polygons at a vertex", 0, 2 * polygon_count_));
    for (int64_t i = 0; i < count; ++i) {
      RETURN_IF_ERROR(words_.Whole("a polygon at a vertex", -1, polygon_count_ - 1).status());
    }
    return absl::OkStatus();
  }

  absl::Status ReadPolygon() {
    int64_t walkable = 1;
    if (format_ == 3) {
      ASSIGN_OR_RETURN(walkable, words_.Whole("a polygon's walkable flag", 0, 1));
    }
    ASSIGN_OR_RETURN(const int64_t count,
                     words_.Whole("a polygon's number of vertices", 3, MeshBuilder::kMaxCorners));
    const auto polygon = static_cast<uint32_t>(records_.size());
    records_.push_back({words_.line(), walkable == 1 ? builder_.polygon_count() : kNoNode});

    std::vector<uint32_t> indices;
    std::vector<Point> corners;
    for (int64_t i = 0; i < count; ++i) {
      ASSIGN_OR_RETURN(const int64_t index, words_.Whole("a polygon's vertex", first_index(),
                                                         vertex_count_ - 1 + first_index()));
      indices.push_back(static_cast<uint32_t>(index - first_index()));
      corners.push_back(vertices_[indices.back()]);
    }
    const auto sides = static_cast<uint32_t>(count);
    for (uint32_t i = 0; i < sides; ++i) {
      // Format 3 negates a neighbour that lies behind a wall.
      ASSIGN_OR_RETURN(const int64_t neighbour,
                       words_.Whole("a polygon's neighbour", format_ == 2 ? -1 : -polygon_count_,
                                    polygon_count_ - 1 + first_index()));
      if (walkable == 0 || neighbour < first_index()) continue;
      // Neighbour i lies across the side that ends at vertex i.
      const uint32_t side = (i + sides - 1) % sides;
      crossings_.push_back({polygon, static_cast<uint32_t>(neighbour - first_index()),
                            std::minmax(indices[side], indices[i]), side});
    }
    return walkable == 1 ? builder_.AddPolygon(corners) : absl::OkStatus();
  }

  absl::Status JoinNeighbours() {
    std::ranges::stable_sort(crossings_, {}, &Crossing::key);
    for (const Crossing& crossing : crossings_) {
      const Record& own = records_[crossing.polygon];
      const Record& other = records_[crossing.neighbour];
      if (other.id == kNoNode) continue;
      const Crossing wanted{crossing.neighbour, crossing.polygon, crossing.vertices};
      const auto back = std::ranges::lower_bound(crossings_, wanted.key(), {}, &Crossing::key);
      if (back == crossings_.end() || back->key() != wanted.key()) {
        return Invalid("line ", own.line, ": the polygon has the one on line ", other.line,
                       " as a neighbour, but that does not name it across the same two vertices; ",
                       "correct one of them");
      }
      RETURN_IF_ERROR(
          AtLine(own.line, builder_.AddJoin({own.id, crossing.side, other.id, back->side})));
    }
    return absl::OkStatus();
  }

  WordReader words_;
  const GraphLimits& limits_;
  MeshBuilder builder_;
  int64_t format_ = 0;
  int64_t vertex_count_ = 0;
  int64_t polygon_count_ = 0;
  std::vector<Point> vertices_;
  std::vector<Record> records_;
  std::vector<Crossing> crossings_;
};

}  // namespace

bool IsPolyanyaMesh(std::string_view text) {
  WordReader words(text);
  return EqualsIgnoreCase(words.Next(), "mesh") && ToNumber<int>(words.Next()).has_value();
}

absl::StatusOr<Graph> ReadPolyanyaMesh(const Upload& upload) {
  return InFile(upload.file, PolyanyaReader(upload).Read(upload.options));
}

}  // namespace waypost::formats
