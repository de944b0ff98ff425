#pragma once

#include <cstdint>
#include <deque>
#include <list>
#include <memory>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/runtime/job.h"

namespace waypost {

// A queue of jobs in which the callers' shares take turns.
class FairQueue {
 public:
  bool empty() const { return turns_.empty(); }

  void Push(std::unique_ptr<Job> job) {
    const auto [line, added] = lines_.try_emplace(job->caller().share);
    if (added) turns_.push_back(line->first);
    line->second.push_back(std::move(job));
  }

  std::unique_ptr<Job> Pop() {
    const auto line = lines_.find(turns_.front());
    turns_.pop_front();
    std::unique_ptr<Job> job = std::move(line->second.front());
    line->second.pop_front();
    if (line->second.empty()) {
      lines_.erase(line);
    } else {
      turns_.push_back(line->first);
    }
    return job;
  }

  // Moves the jobs that `matches` holds for to `taken`.
  template <typename Matches>
  void TakeIf(Matches matches, std::vector<std::unique_ptr<Job>>& taken) {
    std::erase_if(turns_, [&](uint64_t share) {
      auto& line = lines_[share];
      for (std::unique_ptr<Job>& job : line) {
        if (matches(*job)) taken.push_back(std::move(job));
      }
      line.remove(nullptr);
      return line.empty() && lines_.erase(share) != 0;
    });
  }

 private:
  absl::flat_hash_map<uint64_t, std::list<std::unique_ptr<Job>>> lines_;
  std::deque<uint64_t> turns_;
};

}  // namespace waypost
