#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "waypost/v1/graph_service.pb.h"
#include "waypost/v1/path_service.pb.h"
#include "waypost/v1/steering.pb.h"

namespace waypost {

// Agents that walk to their goals and avoid each other. It keeps what Steer does not: each agent's
// place, velocity and path. It finds a new path for one that has lost its own, draws lots among
// those that are stuck, and lets those with one goal gather round it. Not thread-safe.
//
//   waypost::Crowd crowd(client, settings);  // Or a Mirror.
//   const size_t orc = crowd.Add(Xyz(3, 4), /*radius=*/0.4, /*max_speed=*/3);
//   crowd.SetGoal(orc, Xyz(60, 20));
//   ...
//   absl::Status stepped = crowd.Step();  // Once a tick.
class Crowd {
 public:
  enum class State : uint8_t {
    kIdle,
    kWalking,
    kArrived,
    // It has no way to its goal, and goes as near as it can. It tries again after each edit.
    kUnreachable,
    // It took no part in the last step; see `error`.
    kFailed,
  };

  // `settings` has all but the agents. `server` must outlive the crowd.
  template <typename Server>
  Crowd(Server& server, v1::SteerQuery settings)
      : describe_([&server](const std::string& graph) { return server.DescribeGraph(graph); }),
        find_paths_([&server](const v1::PathBatch& batch) { return server.FindPaths(batch); }),
        steer_([&server](const v1::SteerQuery& query) { return server.Steer(query); }),
        query_(std::move(settings)) {
    query_.clear_agents();
  }

  // Gives its number, which counts from 0. Priorities above 65,535 count as that.
  size_t Add(const v1::Point& position, double radius, double max_speed, uint32_t priority = 0);
  // The last agent takes its number.
  void Remove(size_t agent);
  void SetGoal(size_t agent, const v1::Point& goal, double stop_distance = 0);
  void ClearGoal(size_t agent);
  // For a teleport, a knockback, or a correction by the game's own physics. One that has arrived,
  // and is moved by more than its radius and half its height, walks back.
  void SetPosition(size_t agent, const v1::Point& position);
  void SetMaxSpeed(size_t agent, double max_speed);

  // Moves everyone by the settings' `time_step`. If it fails, nobody has moved.
  absl::Status Step();

  size_t size() const { return members_.size(); }
  // Its position, velocity and next corners.
  const v1::CrowdAgent& agent(size_t agent) const { return query_.agents(static_cast<int>(agent)); }
  State state(size_t agent) const { return members_[agent].state; }
  const absl::Status& error(size_t agent) const { return members_[agent].error; }

 private:
  struct Corner {
    v1::Point at;
    // It is reached by a link, and not by a walk.
    bool link = false;
  };
  struct Member {
    // Starts for its goal anew, if it has one.
    void SetOut();

    std::optional<v1::Point> goal;
    double stop_distance = 0;
    // The next is last.
    std::vector<Corner> corners;
    bool needs_path = false;
    bool reaches_goal = false;
    // The version that its path was found on.
    uint64_t version = 0;
    // Seconds since it got that, and for which it has waited at a link.
    double waited = 0;
    double at_link = 0;
    uint32_t priority = 0;
    // Where it was when its progress was last looked at, and the seconds since.
    v1::Point checkpoint;
    double unchecked = 0;
    // The checks in a row that have found it stuck.
    int stuck = 0;
    bool has_arrived = false;
    // It has stopped short of a goal that others have too.
    bool gathered = false;
    State state = State::kIdle;
    absl::Status error;
  };
  // Those that have arrived, so that one who looks for a gathering need not look at everyone.
  struct Arrivals {
    void Add(size_t agent, const v1::CrowdAgent& shown);

    std::multimap<double, size_t> by_x;
    double largest_radius = 0;
  };

  v1::CrowdAgent& At(size_t agent) { return *query_.mutable_agents(static_cast<int>(agent)); }
  absl::Status FindPaths();
  v1::PathQuery QueryFor(size_t agent) const;
  void TakePath(size_t agent, const v1::PathResult& result);
  void ShowCorners(size_t agent);
  void TakeStep(size_t agent, const v1::Steering& step, uint64_t version);
  void CrossLink(size_t agent);
  void CheckProgress(size_t agent);
  // Whether it is within so many times the reach of the largest gathering that there could be.
  bool IsNearGoal(size_t agent, double gatherings) const;
  Arrivals& CurrentArrivals();
  bool TouchesGathering(size_t agent);

  std::function<absl::StatusOr<v1::GraphInfo>(const std::string&)> describe_;
  std::function<absl::StatusOr<v1::PathBatchReply>(const v1::PathBatch&)> find_paths_;
  std::function<absl::StatusOr<v1::SteerReply>(const v1::SteerQuery&)> steer_;
  v1::SteerQuery query_;
  std::vector<Member> members_;
  // It is not seeded, so that the same crowd walks the same way.
  std::minstd_rand lots_;
  size_t stuck_ = 0;
  // Made when a step first needs it.
  std::optional<Arrivals> arrivals_;
  // 0 on a navmesh; unknown until the first step.
  std::optional<double> cell_size_;
};

}  // namespace waypost
