#include "server/store/image/mesh_tiles.h"

#include <memory>
#include <string>

#include "common/status_macros.h"
#include "server/store/image/mesh_content.h"
#include "server/store/image/mesh_placements.h"

namespace waypost::store {
namespace {

void WriteSigned(int32_t value, ByteWriter& out) { out.Number(static_cast<uint32_t>(value)); }
int32_t ReadSigned(ByteReader& in) { return static_cast<int32_t>(in.Below()); }

void WriteTilePlace(const TilePlace& place, ByteWriter& out) {
  for (const int32_t value : {place.column, place.row, place.layer}) WriteSigned(value, out);
}
TilePlace ReadTilePlace(ByteReader& in) { return {ReadSigned(in), ReadSigned(in), ReadSigned(in)}; }

}  // namespace

void WriteTileSource(const TileSource& source, ByteWriter& out) {
  out.Number(static_cast<uint64_t>(source.kind));
  for (const double value : {source.origin.x, source.origin.y, source.size.x, source.size.y,
                             source.border_slack, source.bottom, source.top}) {
    out.Real(value);
  }
  out.Flag(source.map_number.has_value());
  out.Number(source.map_number.value_or(0));
  out.Text(source.options);
  out.Number(source.geometry.size());
  for (const auto& [cell, triangles] : source.geometry) {
    WriteSigned(cell.first, out);
    WriteSigned(cell.second, out);
    out.Text(*triangles);
  }
  out.Number(source.links.size());
  for (const auto& [owner, link] : source.links) {
    out.Flag(owner.has_value());
    if (owner) WriteTilePlace(*owner, out);
    WriteMeshLink(link, out);
  }
}

TileSource ReadTileSource(ByteReader& in) {
  TileSource source;
  source.kind = in.Below<TileSource::Kind>(static_cast<uint64_t>(TileSource::Kind::kLevel) + 1);
  for (double* value : {&source.origin.x, &source.origin.y, &source.size.x, &source.size.y,
                        &source.border_slack, &source.bottom, &source.top}) {
    *value = in.Within(-kMaxMagnitude, kMaxMagnitude);
  }
  const bool numbered = in.Flag();
  if (const uint32_t number = in.Below(); numbered) source.map_number = number;
  source.options = in.Text();
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    const std::pair cell{ReadSigned(in), ReadSigned(in)};
    source.geometry[cell] = std::make_shared<const std::string>(in.Text());
  }
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    source.links.push_back(
        {in.Flag() ? std::optional(ReadTilePlace(in)) : std::nullopt, ReadMeshLink(in)});
  }
  return source;
}

void WriteTileUpdate(const TileUpdate& update, ByteWriter& out) {
  out.Number(update.removed.size());
  for (const TilePlace& place : update.removed) WriteTilePlace(place, out);
  WriteTileSource(update.source, out);
  out.Flag(update.added != nullptr);
  if (update.added != nullptr) WriteMesh(*update.added, out);
}

absl::StatusOr<TileUpdate> ReadTileUpdate(ByteReader& in, const GraphLimits& limits) {
  TileUpdate update;
  for (size_t left = in.Count(); left > 0 && in.ok(); --left)
    update.removed.push_back(ReadTilePlace(in));
  update.source = ReadTileSource(in);
  if (in.Flag()) {
    ASSIGN_OR_RETURN(update.added, ReadMesh(in, limits));
  }
  return update;
}

}  // namespace waypost::store
