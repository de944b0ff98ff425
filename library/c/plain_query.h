#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "absl/status/status.h"
#include "library/mirror_parts.h"
#include "server/catalog/versions/snapshot.h"
#include "waypost/waypost.h"

namespace waypost::library {

// The C interface's questions about one graph, for one kind of agent. It holds on to the view of
// the graph until any graph changes, so that the smallest take no lock and no memory. The methods
// are as the functions of waypost.h. For one thread at a time.
class PlainQuery {
 public:
  // `options` has the graph, and no ends.
  PlainQuery(std::shared_ptr<Mirror> mirror, PathQuery options);

  // Takes the mirror's version of the graph, and checks the options against it.
  absl::Status Refresh() { return generation_ == parts_.generation() ? absl::OkStatus() : Pin(); }

  absl::Status Nearest(const waypost_point& origin, waypost_answer& answer);
  absl::Status Height(const waypost_place& origin, waypost_answer& answer);
  absl::Status Slide(const waypost_place& origin, const waypost_point& target,
                     waypost_answer& answer);
  absl::Status WallDistance(const waypost_place& origin, double max_distance,
                            waypost_answer& answer);
  absl::Status Raycast(const waypost_point& origin, const waypost_point& target,
                       waypost_answer& answer);
  absl::Status FindPath(const waypost_point& start, const waypost_point& goal,
                        std::span<waypost_corner> corners, waypost_path& path);
  absl::Status Steer(const waypost_crowd_settings& settings,
                     std::span<const waypost_crowd_agent> agents, std::span<waypost_steering> steps,
                     waypost_header& header);

 private:
  absl::Status Pin();
  // Calls `find(surface, position)`, which gives the outcome and fills in the rest of the answer.
  template <typename Find>
  absl::Status OnSurface(const char* question, const waypost_point& origin, waypost_answer& answer,
                         Find find);
  // A query with those of the options that every kind takes.
  template <typename Query>
  Query WithCommonOptions() const;

  const std::shared_ptr<Mirror> mirror_;
  MirrorParts& parts_;
  const PathQuery options_;
  // The mirror's, when `pinned_` was taken.
  uint64_t generation_ = 0;
  Pinned pinned_;
  const View* view_ = nullptr;
};

}  // namespace waypost::library
