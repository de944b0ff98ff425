#pragma once

// Velocities with which a crowd's members avoid each other, for one step.
//
// At a distance, two agents each take half of the change that keeps them apart (ORCA). That alone
// jams in a door, where nobody may go first, so close up one of them has the right of way and the
// other makes room. Last, the agents take their steps one after another, each only into space that
// is free, so that no two who are apart come closer than 93% of their radii together.
//
// Van den Berg, Guy, Lin and Manocha, "Reciprocal n-Body Collision Avoidance", 2011. Curtis, Zafar,
// Gutub and Manocha, "Right of Way: Asymmetric Agent Interactions in Crowds", 2013.

#include <span>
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
  enum class Stage : uint8_t { kNeighbours, kStreams, kChoose, kStep, kDone };

  void JoinStream(uint32_t body);
  uint32_t StreamOf(uint32_t body);
  // Whether `body` is to make room for `other`, which is at `offset` from it.
  bool GivesWay(uint32_t body, uint32_t other, Flat offset);
  Flat OffsetOf(uint32_t other, uint32_t body) const;
  void Choose(uint32_t body);
  void Step(uint32_t body);
  void StartLimits(const Body& body);

  std::span<const Body> bodies_;
  std::span<const VelocityLimit> walls_;
  const CrowdSettings& settings_;
  NeighbourFinder neighbours_;
  Stage stage_ = Stage::kNeighbours;
  size_t next_ = 0;
  std::vector<Flat> headings_;
  // A forest over the agents that walk together, whose roots are the first of each.
  std::vector<uint32_t> streams_;
  std::vector<Flat> choices_;
  // Zero until an agent has taken its step.
  std::vector<Flat> velocities_;
  std::vector<VelocityLimit> limits_;
};

}  // namespace waypost
