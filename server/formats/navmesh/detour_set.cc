#include "server/formats/navmesh/detour_set.h"

#include <algorithm>
#include <array>
#include <utility>

#include "common/status_macros.h"
#include "server/formats/navmesh/records.h"
#include "server/formats/navmesh/tile_stitcher.h"
#include "server/formats/navmesh/tile_updates.h"

namespace waypost::formats {
namespace {

struct SetHeader {
  uint32_t signature;
  uint32_t version;
  uint32_t tile_count;
  dtNavMeshParams params;
};
static_assert(sizeof(SetHeader) == 40);

// A tile follows its reference and its size. A 64-bit compiler pads the wide form.
struct Prefix {
  size_t bytes;
  size_t size_index;
};
constexpr std::array kPrefixes{Prefix{8, 1}, Prefix{12, 2}, Prefix{16, 2}};

// The flags of Recast's demo.
enum Flag : uint16_t {
  kWalkFlag = 1,
  kSwimFlag = 2,
  kDoorFlag = 4,
  kJumpFlag = 8,
  kDisabledFlag = 16
};

PolygonTraits DemoLegend(uint16_t flags, uint8_t area) {
  // No filter of Detour's passes a polygon without flags.
  PolygonTraits traits{.area = area, .blocked = flags == 0 || (flags & kDisabledFlag) != 0};
  if ((flags & kSwimFlag) != 0) traits.needs |= kSwim;
  if ((flags & kDoorFlag) != 0) traits.needs |= kDoor;
  if ((flags & kJumpFlag) != 0) traits.needs |= kJump;
  return traits;
}

PolygonTraits AnyFlagLegend(uint16_t flags, uint8_t area) {
  PolygonTraits traits = DemoLegend(flags, area);
  if ((flags & kWalkFlag) != 0) traits.needs = 0;
  const auto* several = std::ranges::find(kAlternatives, traits.needs, &Alternatives::any_of);
  if (several != kAlternatives.end()) traits.needs = several->need;
  return traits;
}

// Removes the first tile from `rest`.
absl::Status AddTile(std::string_view& rest, TileStitcher& stitcher) {
  for (const auto [bytes, size_index] : kPrefixes) {
    if (!HasAt(rest, bytes, kTileSignature)) continue;
    const uint32_t size = *RecordAt<uint32_t>(rest, size_index);
    rest.remove_prefix(bytes);
    if (size > rest.size()) {
      return Invalid("its size is ", size, " bytes but the file ends after ", rest.size(),
                     "; copy the file again");
    }
    ASSIGN_OR_RETURN(const DetourTile tile, DetourTile::Parse(rest.substr(0, size)));
    rest.remove_prefix(size);
    return stitcher.Add(tile);
  }
  return Invalid("no tile starts here, so the file is cut short or damaged; copy it again");
}

absl::StatusOr<Graph> ReadSet(const Upload& upload) {
  const std::string_view bytes = upload.file.bytes;
  const std::optional<SetHeader> header = RecordAt<SetHeader>(bytes);
  if (!header) return Invalid("the file ends inside the Detour set's header; copy it again");
  if (header->version != 1) {
    return Invalid("the Detour set has version ", header->version,
                   " but only 1 is read; save it as Recast's own demo does");
  }
  TileStitcher stitcher(UpAxis::kY, upload.options.any_flag() ? AnyFlagLegend : DemoLegend,
                        upload.limits);
  std::string_view rest = bytes.substr(sizeof(SetHeader));
  for (uint32_t i = 0; i < header->tile_count; ++i) {
    const size_t offset = bytes.size() - rest.size();
    RETURN_IF_ERROR(Prefixed(AddTile(rest, stitcher), "tile ", i, " at byte ", offset, ": "));
  }
  if (!rest.empty()) {
    return Invalid(rest.size(), " bytes follow the last of ", header->tile_count,
                   " tiles; copy the file again or correct its count");
  }
  return std::move(stitcher).Finish(
      upload.options, SourceOfTiles(TileSource::Kind::kDetourSet, header->params, upload.options));
}

}  // namespace

bool IsDetourSet(std::string_view bytes) { return bytes.starts_with("TESM"); }

absl::StatusOr<Graph> ReadDetourSet(const Upload& upload) {
  return InFile(upload.file, ReadSet(upload));
}

absl::StatusOr<GraphUpdate> ReadDetourSetUpdate(const Upload& upload, const Navmesh& navmesh) {
  v1::FileOptions options;
  const TileSource& old = *navmesh.tile_source();
  if (old.kind == TileSource::Kind::kDetourSet && !options.ParseFromString(old.options))
    options.Clear();
  if (upload.options.any_flag() && !options.any_flag()) {
    return Invalid(
        "file_options: any_flag was not set for the navmesh's other tiles; leave it out");
  }
  options.MergeFrom(upload.options);
  return UpdateOf(ReadDetourSet({upload.file, nullptr, options, upload.limits}));
}

}  // namespace waypost::formats
