#include "server/graph/navmesh/patches/patch.h"

#include <algorithm>
#include <bit>
#include <new>
#include <tuple>

#include "absl/container/inlined_vector.h"

namespace waypost {
namespace {

uint32_t SideCountOf(const PatchDraft& draft, size_t piece) {
  const size_t end =
      piece + 1 < draft.pieces.size() ? draft.pieces[piece + 1].first_side : draft.sides.size();
  return static_cast<uint32_t>(end - draft.pieces[piece].first_side);
}

uint32_t SlotsFor(uint32_t sides) { return (sides + kSidesPerSlot - 1) / kSidesPerSlot; }

}  // namespace

uint64_t PatchDraft::Digest() const {
  uint64_t hash = 0;
  const auto add = [&hash](uint64_t value) {
    hash = (hash ^ value) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 29;
  };
  for (const Side& side : sides) {
    for (const double value : {side.start.x, side.start.y, side.end.x, side.end.y}) {
      add(std::bit_cast<uint64_t>(value));
    }
    add(uint64_t{side.twin} << 32 | side.source);
    add(side.dead_end ? 1 : 0);
  }
  for (const auto& [first_side, outline_count, state] : pieces) {
    add(uint64_t{first_side} << 32 | outline_count);
    add(uint64_t{state.traits.area} << 32 | state.traits.needs);
    add(std::bit_cast<uint64_t>(state.traits.cost));
    add((state.shut ? 2 : 0) + (state.traits.blocked ? 1 : 0));
  }
  return hash;
}

void Patch::Free::operator()(const Patch* patch) const {
  ::operator delete(const_cast<Patch*>(patch));
}

Patch::Owned Patch::Make(const PatchDraft& draft, const Mesh& mesh, PolygonId origin,
                         PiecePool& pool) {
  const PolygonState uploaded{mesh.content().terrains[mesh.terrain(origin)]};
  Patch head;
  head.digest_ = draft.Digest();
  // Each side's id, less that of the patch's first.
  absl::InlinedVector<SideId, 32> numbers;
  for (size_t i = 0; i < draft.pieces.size(); ++i) {
    const uint32_t count = SideCountOf(draft, i);
    if (count > UINT16_MAX) throw std::bad_alloc();
    for (uint32_t k = 0; k < count; ++k) numbers.push_back(head.slot_count_ * kSidesPerSlot + k);
    head.slot_count_ += SlotsFor(count);
    head.record_count_ += 2 * count - draft.pieces[i].outline_count;
    head.state_count_ += draft.pieces[i].state != uploaded ? 1 : 0;
  }
  absl::InlinedVector<uint32_t, 16> leading_out;
  for (uint32_t i = 0; i < draft.sides.size(); ++i) {
    if (draft.sides[i].source != kNoSide) leading_out.push_back(i);
  }
  std::ranges::sort(leading_out, {}, [&](uint32_t i) {
    return std::pair(draft.sides[i].source, draft.sides[i].stretch);
  });
  head.border_count_ = static_cast<uint32_t>(leading_out.size());
  absl::InlinedVector<uint32_t, 32> border_of(draft.sides.size());

  auto* patch =
      new (::operator new(BlockBytes(head.record_count_, head.border_count_, head.state_count_)))
          Patch(head);
  Owned owned(patch);
  if (head.slot_count_ > 0) patch->first_slot_ = pool.Take(head.slot_count_);
  const SideId first_id = mesh.side_count() + patch->first_slot_ * kSidesPerSlot;
  auto* record = reinterpret_cast<PieceSide*>(patch + 1);
  auto* borders = reinterpret_cast<Border*>(record + head.record_count_);
  auto* states = reinterpret_cast<PolygonState*>(borders + head.border_count_);
  for (uint32_t i = 0; i < leading_out.size(); ++i) {
    new (borders + i)
        Border{draft.sides[leading_out[i]].source, first_id + numbers[leading_out[i]]};
    border_of[leading_out[i]] = i;
  }

  uint32_t slot = patch->first_slot_;
  uint32_t state_count = 0;
  for (size_t i = 0; i < draft.pieces.size(); ++i) {
    const auto& [first, outline_count, state] = draft.pieces[i];
    const uint32_t count = SideCountOf(draft, i);
    uint32_t terrain = mesh.terrain(origin);
    if (state != uploaded) {
      new (states + state_count) PolygonState(state);
      terrain = Piece::kOwnState | state_count++;
    }
    const PolygonId id = mesh.polygon_count() + slot;
    for (const uint32_t end = slot + SlotsFor(count); slot < end; ++slot) {
      Piece& piece = pool[slot];
      piece.origin.store(origin, std::memory_order_relaxed);
      std::tie(piece.sides, piece.patch, piece.id, piece.terrain) =
          std::tuple(record, patch, id, terrain);
      piece.side_count = static_cast<uint16_t>(count);
      piece.outline_count = static_cast<uint16_t>(outline_count);
    }
    for (uint32_t k = first; k < first + count; ++k) {
      const PatchDraft::Side& side = draft.sides[k];
      const bool leads_out = side.source != kNoSide;
      const SideId inner = side.twin == kNoNode ? kNoSide : first_id + numbers[side.twin];
      new (record++) PieceSide{side.start,
                               leads_out ? PieceSide::kLookUp : inner,
                               border_of[k] & PieceSide::kMostBorders,
                               leads_out,
                               side.forks,
                               side.folds,
                               side.dead_end};
    }
    for (uint32_t k = first + outline_count; k < first + count; ++k) {
      new (record++) PieceSide{draft.sides[k].end};
    }
  }
  return owned;
}

std::shared_ptr<const Patch> Patch::MakeShared(const PatchDraft& draft, const Mesh& mesh,
                                               PolygonId origin,
                                               const std::shared_ptr<PiecePool>& pool) {
  return {Make(draft, mesh, origin, *pool).release(), [pool](const Patch* patch) {
            if (patch->slot_count_ > 0) pool->Return(patch->first_slot_, patch->slot_count_);
            Free()(patch);
          }};
}

}  // namespace waypost
