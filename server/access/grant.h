#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace waypost {

// What an RPC or an HTTP route asks of its caller.
enum class Need : uint8_t {
  // For the graphs that the request names.
  kRead,
  kWrite,
  // For what spans graphs, so no caller with a prefix is admitted.
  kReadAll,
  kWriteAll,
};

// What a token allows. The default allows everything.
struct Rights {
  std::string client;  // The token's name, which is fit for logs.
  bool read_only = false;
  std::string prefix;

  bool operator==(const Rights&) const = default;
};

// The rights of a caller, for as long as its token stands. Refusals are PERMISSION_DENIED, and
// never depend on which graphs exist. Thread-safe.
class Grant {
 public:
  enum class State : uint8_t { kCurrent, kChanged, kRevoked };

  explicit Grant(Rights rights) : rights_(std::move(rights)) {}

  const Rights& rights() const { return rights_; }
  const std::string& prefix() const { return rights_.prefix; }
  bool Covers(const std::string& graph) const { return graph.starts_with(rights_.prefix); }

  absl::Status Check(Need need) const;
  absl::Status CheckGraph(const std::string& graph) const;
  // The prefix of the names that start with `prefix` and are covered. Fails if there can be none.
  absl::StatusOr<std::string> Narrow(const std::string& prefix) const;

  // For calls that last: UNAUTHENTICATED once the token is gone, and UNAVAILABLE once its rights
  // have changed, since a new call may then succeed.
  absl::Status CheckCurrent() const;
  void set_state(State state) { state_ = state; }

 private:
  absl::Status OutOfReach(const std::string& what) const;

  const Rights rights_;
  std::atomic<State> state_ = State::kCurrent;
};

}  // namespace waypost
