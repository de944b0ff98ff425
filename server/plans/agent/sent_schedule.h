#pragma once

#include <cmath>
#include <vector>

#include "server/planners/path_query.h"

namespace waypost {

// The timed path that an agent was last sent.
class SentSchedule {
 public:
  SentSchedule() = default;
  explicit SentSchedule(const PathReply& reply) : points_(reply.points), moments_(reply.moments) {}

  double arrival() const { return moments_.empty() ? kInfinity : moments_.back().arrival; }
  // Whether a new path is only the rest of this one, at the same times.
  bool Covers(const PathReply& reply) const {
    constexpr double kSameTime = 1e-6;
    if (reply.moments.empty() || reply.moments.size() > moments_.size()) return false;
    const size_t passed = moments_.size() - reply.moments.size();
    // The new one starts wherever the agent is.
    for (size_t i = reply.moments.size() > 1 ? 1 : 0; i < reply.moments.size(); ++i) {
      const Moment& sent = moments_[passed + i];
      if (reply.points[i].position != points_[passed + i].position ||
          std::abs(reply.moments[i].arrival - sent.arrival) > kSameTime ||
          std::abs(reply.moments[i].wait - sent.wait) > kSameTime) {
        return false;
      }
    }
    return true;
  }

 private:
  std::vector<PathPoint> points_;
  std::vector<Moment> moments_;
};

}  // namespace waypost
