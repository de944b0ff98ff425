#pragma once

// Velocities with which a crowd's members avoid each other, for one step.
//
// At a distance, two agents each take half of the change that keeps them apart (ORCA). That alone
// jams in a door, where nobody may go first. So close up, the agents choose one after another, in
// the order of their right of way, and each keeps clear of those who have chosen. One that is in
// another's way inherits its right of way, and chooses next, so a push spreads until it finds room.
// Last, they take their steps in the opposite order, each only into space that is free, so that no
// two who are apart come closer than 93% of their radii together.
//
// Van den Berg, Guy, Lin and Manocha, "Reciprocal n-Body Collision Avoidance", 2011. Okumura,
// Machida, Défago and Tamura, "Priority Inheritance with Backtracking", 2019.

#include <span>
#include <utility>
#include <vector>

#include "server/base/clock.h"
#include "server/search/steering/body.h"
#include "server/search/steering/neighbours.h"

namespace waypost {

class Avoidance {
 public:
  // The arguments must outlive it.
  Avoidance(std::span<const Body> bodies, std::span<const VelocityLimit> walls,
            const CrowdSettings& settings);

  // Gives false if it paused.
  bool Continue(Clock::time_point pause_at);
  Flat velocity(size_t body) const { return velocities_[body]; }

 private:
  enum class Stage : uint8_t { kNeighbours, kChoose, kStep, kDone };
  enum class Turn : uint8_t { kLater, kWaiting, kChosen };

  // Gives the one who is to choose now, and whether that is because it is pushed.
  std::pair<uint32_t, bool> NextToChoose();
  // Whether `body` follows `other`, and so lets it choose first.
  bool Follows(uint32_t body, uint32_t other) const;
  std::span<const Neighbour> NearestOf(uint32_t body) const;
  Flat OffsetOf(uint32_t other, uint32_t body) const;
  double RoomBetween(const Body& a, const Body& b) const;
  Flat WishOf(uint32_t body) const;
  // Whether they are far enough apart, and alike enough, for each to do half.
  bool SharesAvoidance(const Body& own, const Neighbour& near) const;
  VelocityLimit KeepClear(uint32_t body, uint32_t other, Flat theirs, double seconds) const;
  VelocityLimit PushGently(uint32_t body, const Neighbour& near) const;
  void Choose(uint32_t body, bool pushed);
  void NotePushed(uint32_t body);
  void Step(uint32_t body);
  void StartLimits(const Body& body);

  std::span<const Body> bodies_;
  std::span<const VelocityLimit> walls_;
  const CrowdSettings& settings_;
  NeighbourFinder neighbours_;
  Stage stage_ = Stage::kNeighbours;
  size_t next_ = 0;
  std::vector<Flat> headings_;
  // The bodies by their right of way, with the first last.
  std::vector<uint32_t> ranking_;
  std::vector<Turn> turns_;
  // Each follows the next.
  std::vector<uint32_t> followers_;
  std::vector<uint32_t> pushed_;
  size_t next_pushed_ = 0;
  std::vector<uint32_t> chosen_;
  std::vector<Flat> choices_;
  // Zero until an agent has taken its step.
  std::vector<Flat> velocities_;
  std::vector<VelocityLimit> limits_;
};

}  // namespace waypost
