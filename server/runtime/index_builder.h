#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

#include "server/runtime/engine_options.h"
#include "server/runtime/line.h"
#include "server/runtime/profile.h"

namespace waypost {

// Brings the indexes of a shelf up to its latest scene, by the least work that does. Thread-safe,
// for one call at a time on each shelf.
class IndexBuilder {
 public:
  // What is left to do.
  enum class Sequel : uint8_t { kNothing, kAgainWhenQuiet, kLandmarks };

  explicit IndexBuilder(IndexOptions options) : options_(std::move(options)) {}

  // Updates component labels, and landmarks or the hierarchy. `asker`, if it lives, has its scene
  // made first. A hierarchy that is exact but provisional is built anew only if edits are `quiet`.
  Sequel Update(Line& line, Shelf& shelf, const std::weak_ptr<Profile>& asker, bool landmarks,
                bool quiet);

  // Whether the shelf's hierarchy could be changed in part to be exact for `target`.
  static bool Reweight(Shelf& shelf, const Shelf::Latest& target, uint64_t max_work);

  // For a profile whose hierarchy is local: one that is exact for it, or null. The shelf keeps that
  // if there is room. Unlike the others, calls of this may overlap.
  std::shared_ptr<const Hierarchy> ReweightLocally(const Profile& profile, uint64_t step,
                                                   uint64_t max_work);

  uint64_t budget_bytes() const { return options_.budget_bytes; }
  // The indexes that instances have to themselves share one budget.
  bool HasRoomForInstance() const { return *instance_bytes_ < options_.budget_bytes; }

 private:
  Sequel UpdateHierarchy(Line& line, Shelf& shelf, const Shelf::Latest& target, bool quiet);
  // Gives the state reached.
  template <typename Index, typename Build>
  IndexState BuildInto(Built<Index> Stock::*slot, const Line& line, Shelf& shelf,
                       const Shelf::Latest& target, Build build);
  // Counts an instance's index against the budget for as long as the shelf keeps it.
  void Charge(Shelf& shelf);

  IndexOptions options_;
  std::shared_ptr<std::atomic<uint64_t>> instance_bytes_ =
      std::make_shared<std::atomic<uint64_t>>(0);
};

}  // namespace waypost
