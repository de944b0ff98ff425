// Writes a RegionIndex to an archive, and reads it back.

#include <algorithm>

#include "common/status_macros.h"
#include "server/base/stable_hash.h"
#include "server/index/regions/region_index.h"

namespace waypost {
namespace {

enum class Kept : uint8_t { kNot, kEmpty, kTable };

// Of all that the tree depends on, and all that the leaves' fingerprints leave out.
uint64_t HashOfShape(const Mesh& mesh) {
  const Mesh::Content& content = mesh.content();
  uint64_t hash = StableHash(0, std::as_bytes(std::span(content.places)));
  hash = StableHash(hash, std::as_bytes(std::span(content.heights)));
  hash = StableHash(hash, std::as_bytes(std::span(content.sides)));
  for (const Mesh::Link& link : content.links) {
    hash = StableHashOf(hash, link.edge.from, link.edge.to, link.start.at.x, link.start.at.y,
                        link.end.at.x, link.end.at.y);
  }
  return hash;
}

}  // namespace

void RegionIndex::Save(const MeshView& view, ArchiveWriter& archive) const {
  archive(HashOfShape(view.mesh().uploaded()), unit_);
  RegionTree::Fields(tree(), archive);
  std::vector<bool> kept(tree().size());
  for (RegionId id = 0; id < tree().size(); ++id) {
    const RegionTree::Region& region = tree()[id];
    const auto is_cut = [&](PolygonId member) { return view.mesh().PatchOf(member) != nullptr; };
    // The ids of pieces do not outlast the program.
    kept[id] = table(id).own_layout() == nullptr &&
               (region.is_leaf() ? std::ranges::none_of(tree().members(region), is_cut)
                                 : kept[region.halves[0]] && kept[region.halves[1]]);
    const bool empty = EntryOf(id).table == RegionTable::Empty();
    archive(!kept[id] ? Kept::kNot : empty ? Kept::kEmpty : Kept::kTable);
    if (kept[id] && !empty) RegionTable::Fields(table(id), archive);
  }
}

absl::StatusOr<std::unique_ptr<const RegionIndex>> RegionIndex::Load(
    ArchiveReader& archive, const MeshView& view, const std::shared_ptr<Family>& family,
    const BuildControl& control) {
  if (archive.Take<uint64_t>() != HashOfShape(view.mesh().uploaded()))
    return absl::NotFoundError("it is of another mesh");
  std::unique_ptr<RegionIndex> index(new RegionIndex);
  index->family_ = family;
  archive(index->unit_);
  const MutexLock building(family->building_);
  const auto tree = std::make_shared<RegionTree>();
  RegionTree::Fields(*tree, archive);
  const auto tables = std::make_shared<Tables>();
  tables->tree = tree;
  tables->entries.resize(tree->size());
  for (Entry& entry : tables->entries) {
    const auto kept = archive.Take<Kept>();
    if (kept == Kept::kEmpty) entry.table = RegionTable::Empty();
    if (kept == Kept::kTable)
      entry.table = std::make_shared<const RegionTable>(RegionTable::Load(archive));
  }
  if (!archive.ok()) return absl::DataLossError("it cannot be read");
  // Halves must agree on the gates between them, so no stale table may go into a new one.
  for (RegionId id = 0; id < tree->size(); ++id) {
    auto& table = tables->entries[id].table;
    const RegionTree::Region& region = (*tree)[id];
    if (table != nullptr && region.is_leaf() &&
        table->fingerprint() != RegionTable::Fingerprint(view, *tree, id, index->unit_)) {
      table = nullptr;
    }
    if (table == nullptr && region.parent != kNoRegion)
      tables->entries[region.parent].table = nullptr;
  }
  RETURN_IF_ERROR(index->Complete(view, tables, control));
  return index;
}

}  // namespace waypost
