#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <utility>

#include "tests/support/blocking_engine.h"
#include "tests/support/worlds.h"

namespace waypost::testing {

using Nearest = SpatialQuery::Nearest;
using Raycast = SpatialQuery::Raycast;
using Advance = SpatialQuery::Advance;
using Wander = SpatialQuery::Wander;
using Flee = SpatialQuery::Flee;
using Reach = SpatialQuery::Reach;

MATCHER_P(IsAt, point, "") {
  *result_listener << "which is " << arg.x << ", " << arg.y << ", " << arg.z;
  return Distance(arg, point) < 1e-5;
}

inline Point Along(const Point& a, const Point& b, double share) {
  return {a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share, a.z + (b.z - a.z) * share};
}

// The least distance from a segment to any of the threats.
inline double Berth(const Point& a, const Point& b, const std::vector<Point>& threats) {
  double least = kInfinity;
  for (const Point& threat : threats) {
    const double length = Distance(a, b);
    const double to_a = Distance(a, threat);
    const double to_b = Distance(b, threat);
    const double share = length == 0 ? 0 : 0.5 + (to_a * to_a - to_b * to_b) / 2 / length / length;
    least = std::min(least, Distance(Along(a, b, std::clamp(share, 0.0, 1.0)), threat));
  }
  return least;
}

inline std::future<absl::StatusOr<SpatialReply>> AskLater(Engine& engine, const SpatialQuery& query,
                                                          const Caller& caller = {},
                                                          Clock::time_point inline_until = {}) {
  return Later<SpatialReply>(
      [&](const auto& done) { engine.QuerySpace(query, caller, inline_until, done); });
}

// An engine with one graph, and a query about it that tests fill in.
class SpatialFixture : public ::testing::Test {
 protected:
  void Put(Graph graph) {
    query.graph = "world";
    engine.Put("world", std::move(graph)).value();
  }
  void Change(Edit edit) {
    EditRequest request;
    request.name = "world";
    request.edits = {std::move(edit)};
    engine.Edit(request).value();
  }
  absl::StatusOr<SpatialReply> Try(const Location& origin, SpatialQuery::Question question) {
    query.origin = origin;
    query.question = std::move(question);
    return AskLater(engine, query, {}, Clock::time_point::max()).get();
  }
  SpatialReply From(const Location& origin, SpatialQuery::Question question) {
    return Try(origin, std::move(question)).value();
  }
  Point End(const Location& origin, SpatialQuery::Question question) {
    return From(origin, std::move(question)).point.value().position;
  }

  Engine engine;
  SpatialQuery query;
};

}  // namespace waypost::testing
