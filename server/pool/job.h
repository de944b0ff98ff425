#pragma once

#include <cstdint>
#include <utility>

#include "absl/status/status.h"
#include "server/pool/caller.h"
#include "server/search/scratch.h"

namespace waypost {

// Work that a PlannerPool runs in slices, on one thread at a time.
class Job {
 public:
  enum class Progress : uint8_t {
    // It has answered its caller.
    kDone,
    // It can go on with the same scratch, or with another after Restart.
    kPaused,
    // It needs no scratch, and is to be run again when it is no longer blocked().
    kBlocked,
  };

  // What the pool notes of a job that it queues.
  struct Standing {
    Clock::time_point arrival;
    // It may be pushed out of a full queue.
    bool refusable = false;
  };

  explicit Job(Caller caller) : caller_(std::move(caller)) {}
  virtual ~Job() = default;

  const Caller& caller() const { return caller_; }
  const Standing& standing() const { return standing_; }
  void set_standing(const Standing& standing) { standing_ = standing; }

  // Works until it is done, or a little after `pause_at`.
  virtual Progress Run(Scratch& scratch, Clock::time_point pause_at) = 0;
  // Forgets what it kept in the scratch.
  virtual void Restart() = 0;
  // Whoever makes this false calls PlannerPool::Unblock.
  virtual bool blocked() const { return false; }
  // Answers its caller with an error.
  virtual void Fail(absl::Status status) = 0;

 private:
  Caller caller_;
  Standing standing_;
};

}  // namespace waypost
