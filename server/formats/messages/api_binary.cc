// A parsed message can be thirty times the size of its bytes. So the two outer levels are walked
// here, and only one item, such as a row or an edge, is parsed at a time and held to the limits.
#include "server/formats/messages/api_binary.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/unknown_field_set.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "common/status_macros.h"
#include "server/formats/messages/assemblers.h"
#include "server/formats/messages/graph_proto.h"

namespace waypost::formats {
namespace {

enum WireType : uint32_t { kVarint = 0, kFixed64 = 1, kLengthDelimited = 2 };
constexpr int kWireTypeBits = 3;

constexpr uint32_t MessageTag(int field_number) {
  return static_cast<uint32_t>(field_number) << kWireTypeBits | kLengthDelimited;
}

constexpr uint32_t kAreaTypeTag = MessageTag(v1::Graph::kAreaTypesFieldNumber);
constexpr uint32_t kGridTag = MessageTag(v1::Graph::kGridFieldNumber);
constexpr uint32_t kWaypointsTag = MessageTag(v1::Graph::kWaypointsFieldNumber);
constexpr uint32_t kNavmeshTag = MessageTag(v1::Graph::kNavmeshFieldNumber);
constexpr uint32_t kDoorTag = MessageTag(v1::Graph::kDoorsFieldNumber);
constexpr uint32_t kObstacleTag = MessageTag(v1::Graph::kObstaclesFieldNumber);
constexpr uint32_t kNamedLinkTag = MessageTag(v1::Graph::kNamedLinksFieldNumber);
constexpr uint32_t kPaintedAreaTag = MessageTag(v1::Graph::kPaintedAreasFieldNumber);
constexpr uint32_t kTimetableTag = MessageTag(v1::Graph::kTimetablesFieldNumber);
constexpr uint32_t kRowTag = MessageTag(v1::Grid::kRowsFieldNumber);
constexpr uint32_t kLinkTag = MessageTag(v1::Grid::kLinksFieldNumber);
constexpr uint32_t kNodeTag = MessageTag(v1::WaypointGraph::kNodesFieldNumber);
constexpr uint32_t kEdgeTag = MessageTag(v1::WaypointGraph::kEdgesFieldNumber);
constexpr uint32_t kYDownTag = v1::WaypointGraph::kYDownFieldNumber << kWireTypeBits | kVarint;
constexpr uint32_t kPolygonTag = MessageTag(v1::Navmesh::kPolygonsFieldNumber);
constexpr uint32_t kMeshLinkTag = MessageTag(v1::Navmesh::kLinksFieldNumber);
constexpr uint32_t kJoinTag = MessageTag(v1::Navmesh::kJoinsFieldNumber);

constexpr bool IsGraphTag(uint32_t tag) {
  return tag == kAreaTypeTag || tag == kGridTag || tag == kWaypointsTag || tag == kNavmeshTag ||
         tag == kDoorTag || tag == kObstacleTag || tag == kNamedLinkTag || tag == kPaintedAreaTag ||
         tag == kTimetableTag;
}

// More than the widest row can take.
constexpr size_t kMaxItemBytes = size_t{16} * kMaxGridSide;

struct Field {
  uint32_t tag = 0;
  std::string_view whole;
  std::string_view payload;
};

// The first field of `bytes`, unless it is malformed or runs past their end.
std::optional<Field> FirstField(std::string_view bytes) {
  constexpr size_t kMaxPrefixBytes = 15;
  google::protobuf::io::CodedInputStream input(
      reinterpret_cast<const uint8_t*>(bytes.data()),
      static_cast<int>(std::min(bytes.size(), kMaxPrefixBytes)));
  const uint32_t tag = input.ReadTag();
  const uint32_t type = tag % (1 << kWireTypeBits);
  uint64_t size = sizeof(double);
  if (tag == 0 || type > kLengthDelimited) return std::nullopt;
  if (type != kFixed64 && !input.ReadVarint64(&size)) return std::nullopt;
  if (type == kVarint) size = 0;
  const auto prefix = static_cast<size_t>(input.CurrentPosition());
  if (size > bytes.size() - prefix) return std::nullopt;
  return Field{tag, bytes.substr(0, prefix + size), bytes.substr(prefix, size)};
}

class Reader {
 public:
  explicit Reader(const Upload& upload) : upload_(upload), assembler_(upload.limits) {}

  absl::StatusOr<Graph> Read() && {
    // Fields may come in any order, so the singular ones get a pass of their own.
    const std::string_view bytes = upload_.file.bytes;
    RETURN_IF_ERROR(ForEachField(bytes, &Reader::ScanGraphField));
    if (header_.has_grid()) {
      RETURN_IF_ERROR(CheckRowCount(row_count_, header_.grid().height()));
      ApplyGridOptions(upload_.options, *header_.mutable_grid());
      RETURN_IF_ERROR(assembler_.Add(header_));
    }
    RETURN_IF_ERROR(assembler_.Add(mesh_header_));
    if (upload_.options.has_weld_distance()) {
      RETURN_IF_ERROR(assembler_.Weld(upload_.options.weld_distance()));
    }
    RETURN_IF_ERROR(ForEachField(bytes, &Reader::AddGraphField));
    return std::move(assembler_).Finish(upload_.warnings);
  }

 private:
  absl::Status ForEachField(std::string_view bytes, absl::Status (Reader::*visit)(const Field&)) {
    while (!bytes.empty()) {
      const std::optional<Field> field = FirstField(bytes);
      if (!field) return Refuse(bytes, "is cut short or damaged; copy the file again");
      RETURN_IF_ERROR((this->*visit)(*field));
      bytes.remove_prefix(field->whole.size());
    }
    return absl::OkStatus();
  }

  absl::Status ScanGraphField(const Field& field) {
    if (!IsGraphTag(field.tag)) return RefuseUnknown(field.whole);
    if (field.tag == kNavmeshTag) {
      mesh_header_.mutable_navmesh();
      return ForEachField(field.payload, &Reader::ScanMeshField);
    }
    if (field.tag != kGridTag) return absl::OkStatus();
    header_.mutable_grid();
    return ForEachField(field.payload, &Reader::ScanGridField);
  }

  absl::Status ScanGridField(const Field& field) {
    if (field.tag == kRowTag) ++row_count_;
    if (field.tag == kRowTag || field.tag == kLinkTag) return absl::OkStatus();
    return Merge(field.whole, *header_.mutable_grid());
  }

  absl::Status ScanMeshField(const Field& field) {
    if (field.tag == kPolygonTag || field.tag == kMeshLinkTag || field.tag == kJoinTag) {
      return absl::OkStatus();
    }
    return Merge(field.whole, *mesh_header_.mutable_navmesh());
  }

  absl::Status AddGraphField(const Field& field) {
    if (field.tag == kAreaTypeTag) return AddItem(field, *part_.mutable_area_types());
    if (field.tag == kDoorTag) return AddItem(field, *part_.mutable_doors());
    if (field.tag == kObstacleTag) return AddItem(field, *part_.mutable_obstacles());
    if (field.tag == kNamedLinkTag) return AddItem(field, *part_.mutable_named_links());
    if (field.tag == kPaintedAreaTag) return AddItem(field, *part_.mutable_painted_areas());
    if (field.tag == kTimetableTag) return AddItem(field, *part_.mutable_timetables());
    if (field.tag == kNavmeshTag) return ForEachField(field.payload, &Reader::AddMeshField);
    return ForEachField(field.payload,
                        field.tag == kGridTag ? &Reader::AddGridField : &Reader::AddWaypointsField);
  }

  absl::Status AddGridField(const Field& field) {
    if (field.tag == kRowTag) return AddItem(field, *part_.mutable_grid()->mutable_rows());
    if (field.tag == kLinkTag) return AddItem(field, *part_.mutable_grid()->mutable_links());
    return absl::OkStatus();
  }

  absl::Status AddWaypointsField(const Field& field) {
    if (field.tag == kNodeTag) return AddItem(field, *part_.mutable_waypoints()->mutable_nodes());
    if (field.tag == kEdgeTag) return AddItem(field, *part_.mutable_waypoints()->mutable_edges());
    if (field.tag != kYDownTag) return RefuseUnknown(field.whole);
    v1::Graph part;
    RETURN_IF_ERROR(Merge(field.whole, *part.mutable_waypoints()));
    return assembler_.Add(part);
  }

  absl::Status AddMeshField(const Field& field) {
    v1::Navmesh& mesh = *part_.mutable_navmesh();
    if (field.tag == kPolygonTag) return AddItem(field, *mesh.mutable_polygons());
    if (field.tag == kMeshLinkTag) return AddItem(field, *mesh.mutable_links());
    if (field.tag == kJoinTag) return AddItem(field, *mesh.mutable_joins());
    return absl::OkStatus();
  }

  // `items` is an empty field of `part_`.
  template <typename Items>
  absl::Status AddItem(const Field& field, Items& items) {
    RETURN_IF_ERROR(Merge(field.payload, *items.Add()));
    RETURN_IF_ERROR(assembler_.Add(part_));
    items.Clear();
    return absl::OkStatus();
  }

  absl::Status Merge(std::string_view bytes, google::protobuf::Message& message) const {
    if (bytes.size() > kMaxItemBytes) return Refuse(bytes, "is larger than any item of a graph");
    google::protobuf::io::CodedInputStream input(reinterpret_cast<const uint8_t*>(bytes.data()),
                                                 static_cast<int>(bytes.size()));
    if (!message.MergeFromCodedStream(&input) || !input.ConsumedEntireMessage()) {
      return Refuse(bytes, "is damaged; copy the file again");
    }
    // The form has no signature, so an unknown field is the one sign of some other message.
    if (!message.GetReflection()->GetUnknownFields(message).empty()) return RefuseUnknown(bytes);
    return absl::OkStatus();
  }

  absl::Status RefuseUnknown(std::string_view place) const {
    return Refuse(place,
                  "has an unknown field; it is damaged, another message or from a newer Waypost");
  }

  absl::Status Refuse(std::string_view place, const char* fault) const {
    return Invalid("read as a binary waypost.v1.Graph, the data at byte ",
                   place.data() - upload_.file.bytes.data(), " ", fault);
  }

  const Upload& upload_;
  GraphAssembler assembler_;
  v1::Graph header_;
  v1::Graph mesh_header_;
  v1::Graph part_;
  uint64_t row_count_ = 0;
};

}  // namespace

bool IsApiBinary(std::string_view bytes) {
  return !bytes.empty() && IsGraphTag(static_cast<unsigned char>(bytes[0]));
}

absl::StatusOr<Graph> ReadApiBinary(const Upload& upload) {
  return InFile(upload.file, Reader(upload).Read());
}

}  // namespace waypost::formats
