#pragma once

// Turns the polygons that any planner has picked into the cheapest line near them. Over ground of
// one cost that is a Straightener's work. Where the cost changes the line bends as light does, by
// Snell's law: its cost is convex in the places where it crosses the borders, so those are slid to
// their best, in turn with straightening what lies between.
//
// Mitchell and Papadimitriou, "The Weighted Region Problem", 1991.

#include <array>
#include <span>
#include <vector>

#include "server/search/navmesh/straightener.h"

namespace waypost {

// It keeps its memory from one route to the next.
class RoutePuller {
 public:
  // The ends lie on the route's first and last polygons, and the agent can take all of its steps.
  // The result may cross other polygons, but takes the same links.
  TautRoute Pull(const MeshView& view, const Route& route, Flat start, Flat end);

  // For any caller's own lines.
  LineTracer& tracer() { return tracer_; }

 private:
  static constexpr size_t kSamples = 5;
  // A turn on a border, while it is slid.
  struct Crossing {
    Gate gate;
    double share = 0;
    // Of the ground after it.
    double unit_cost = 0;
    // For each place tried, the best of those on the border before.
    std::array<uint8_t, kSamples> before{};
  };

  bool EntersByLink(const TautRoute& taut, size_t turn) const;
  bool IsOnBorder(const TautRoute& taut, size_t turn) const;
  // Keeps the turns that are no mere bends, and straightens the line between them.
  TautRoute Straightened(const TautRoute& rough);
  // Moves each stretch that runs along a border to the cheaper polygon there.
  TautRoute OnCheaperSides(const TautRoute& taut) const;
  // A change to the line gives whether that made it cheaper, and left it fit to walk.
  bool SlideBorders(TautRoute& taut);
  bool DropTurns(TautRoute& taut);
  double SlideRun(const TautRoute& taut, size_t first, std::span<TurningPoint> turns);
  double JoinTurns(Flat start, double unit_cost, std::span<TurningPoint> turns, Flat end) const;
  bool TryDrop(const TautRoute& taut, size_t from, size_t to, TautRoute& better);

  const MeshView* view_ = nullptr;
  Straightener straightener_;
  LineTracer tracer_;
  int64_t budget_ = 0;
  TautRoute rough_;
  std::vector<Crossing> run_;
};

}  // namespace waypost
