#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "server/runtime/fair_queue.h"
#include "server/runtime/holdings.h"
#include "server/search/scratch.h"

namespace waypost {

// Who has the few places for searches that keep their scratch between slices. A place is known by
// that scratch. Not thread-safe.
class LongPlaces {
 public:
  size_t taken() const { return places_.size(); }

  void Take(const Scratch* scratch, uint64_t share) {
    places_.push_back({scratch, share});
    held_.Add(share);
  }

  void Leave(const Scratch* scratch) {
    const auto place = std::ranges::find(places_, scratch, &Place::scratch);
    held_.Remove(place->share);
    places_.erase(place);
  }

  // A share in `waiting` that holds at least two places fewer than this one's holder, and so has a
  // better claim to it. Only a holder's newest place can be claimed, so its older searches end.
  std::optional<uint64_t> FindClaimant(const Scratch* scratch, const FairQueue& waiting) const {
    const auto place = std::ranges::find(places_, scratch, &Place::scratch);
    const ClientId client = ClientOf(place->share);
    const auto is_newest = [&](auto of_holder) {
      return std::none_of(place + 1, places_.end(), of_holder);
    };
    if (const uint64_t held = held_.OfClient(client);
        held > 1 && is_newest([&](const Place& each) { return ClientOf(each.share) == client; })) {
      const auto poorer = [&](ClientId other) { return held_.OfClient(other) + 1 < held; };
      if (const std::optional<uint64_t> share = waiting.FindClient(poorer)) return share;
    }
    const uint64_t held = held_.OfShare(place->share);
    if (held < 2 || !is_newest([&](const Place& each) { return each.share == place->share; })) {
      return std::nullopt;
    }
    return waiting.FindShare(client,
                             [&](uint64_t other) { return held_.OfShare(other) + 1 < held; });
  }

 private:
  struct Place {
    const Scratch* scratch;
    uint64_t share;
  };

  std::vector<Place> places_;  // The oldest first.
  Holdings held_;
};

}  // namespace waypost
