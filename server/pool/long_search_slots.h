#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "server/pool/fair_queue.h"
#include "server/pool/share_counts.h"
#include "server/search/scratch.h"

namespace waypost {

// Who has the few slots for searches that keep their scratch between slices. A slot is known by
// that scratch. Not thread-safe.
class LongSearchSlots {
 public:
  size_t taken() const { return slots_.size(); }

  void Take(const Scratch* scratch, uint64_t share) {
    slots_.push_back({scratch, share});
    held_.Add(share);
  }

  void Leave(const Scratch* scratch) {
    const auto slot = std::ranges::find(slots_, scratch, &Slot::scratch);
    held_.Remove(slot->share);
    slots_.erase(slot);
  }

  // A share in `waiting` that holds at least two slots fewer than this one's holder, and so has a
  // better claim to it. Only a holder's newest slot can be claimed, so its older searches end.
  std::optional<uint64_t> FindClaimant(const Scratch* scratch, const FairQueue& waiting) const {
    const auto slot = std::ranges::find(slots_, scratch, &Slot::scratch);
    const ClientId client = ClientOf(slot->share);
    const auto is_newest = [&](auto of_holder) {
      return std::none_of(slot + 1, slots_.end(), of_holder);
    };
    if (const uint64_t held = held_.OfClient(client);
        held > 1 && is_newest([&](const Slot& each) { return ClientOf(each.share) == client; })) {
      const auto poorer = [&](ClientId other) { return held_.OfClient(other) + 1 < held; };
      if (const std::optional<uint64_t> share = waiting.FindClient(poorer)) return share;
    }
    const uint64_t held = held_.OfShare(slot->share);
    if (held < 2 || !is_newest([&](const Slot& each) { return each.share == slot->share; })) {
      return std::nullopt;
    }
    return waiting.FindShare(client,
                             [&](uint64_t other) { return held_.OfShare(other) + 1 < held; });
  }

 private:
  struct Slot {
    const Scratch* scratch;
    uint64_t share;
  };

  std::vector<Slot> slots_;  // The oldest first.
  ShareCounts held_;
};

}  // namespace waypost
