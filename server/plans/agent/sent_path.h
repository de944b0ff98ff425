#pragma once

#include <memory>
#include <utility>

#include "server/plans/agent/sent_line.h"
#include "server/search/incremental/chase.h"

namespace waypost {

// What is left of the path that an agent was last sent. Each call takes the view of the last Carry,
// or the first.
class SentPath {
 public:
  // No path.
  SentPath() = default;
  // `line` may be null.
  SentPath(Corridor corridor, std::unique_ptr<SentLine> line)
      : corridor_(std::move(corridor)), line_(std::move(line)) {}

  bool empty() const { return corridor_.route.empty() && line_ == nullptr; }
  NodeId end() const { return line_ != nullptr ? line_->end() : corridor_.route.back().node; }
  // As SentLine::slack.
  double slack() const { return line_ != nullptr ? line_->slack() : 1; }

  // Drops the part before `node`. Gives false if the path does not pass it.
  bool Advance(const View& view, NodeId node);
  // Says where the agent is on its node.
  void SetPosition(Flat position) {
    if (line_ != nullptr) line_->SetPosition(position);
  }

  // Infinite if it cannot be walked.
  double Cost(const View& view);

  // Moves on to another version, where no new path between its ends costs less than
  // `cheapest_new`. `nodes_changed` is as in Delta.
  void Carry(const View& before, const View& after, bool nodes_changed, double cheapest_new);

  // As SentLine::Retrace. The planner's route is dropped.
  bool Retrace(const View& before, const View& after, const Place& start) {
    corridor_ = {};
    return line_ != nullptr && line_->Retrace(before, after, start);
  }

  // The planner's route. It is empty once the line has led the agent off it.
  const Corridor& corridor(const View& view);

 private:
  Corridor corridor_;
  // Whether the agent has moved since the corridor's cost and floor were set.
  bool advanced_ = false;
  std::unique_ptr<SentLine> line_;
};

}  // namespace waypost
