#pragma once

#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "tests/bench/track.h"
#include "tests/support/navmesh/detour_peer.h"

namespace waypost::bench {

inline constexpr char kBenchMesh[] = "meshes/scene_mp_2p_01.mesh";

struct MeshTrip {
  Point start;
  Point goal;
  double shortest = 0;
};

inline std::vector<MeshTrip> ReadMeshTrips(const std::string& name) {
  std::istringstream lines(ReadData(name));
  std::string word;
  lines >> word >> word;
  std::vector<MeshTrip> trips;
  for (MeshTrip trip; lines >> word >> word >> word >> word >> trip.start.x >> trip.start.y >>
                      trip.goal.x >> trip.goal.y >> trip.shortest;) {
    trips.push_back(trip);
  }
  return trips;
}

// Two look-ups of the nearest polygon, the corridor and the straight path. Gives its length, or
// nothing if it stops short.
inline std::optional<double> AskDetour(testing::DetourPeer& detour, const MeshTrip& trip) {
  const auto place = [&detour](const Point& point) {
    return detour.Nearest(ToPoint(ToSpot(point, UpAxis::kZ), UpAxis::kY), 0.1).value();
  };
  return detour.PathLength(place(trip.start), place(trip.goal));
}

}  // namespace waypost::bench
