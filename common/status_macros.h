#pragma once

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

// Returns from the calling function if `expression` gives a failed absl::Status.
#define RETURN_IF_ERROR(expression)                                         \
  do {                                                                      \
    if (absl::Status failure = (expression); !failure.ok()) return failure; \
  } while (false)

// Moves the value of an absl::StatusOr into `target`, which may be a declaration, or returns its
// error from the calling function.
#define ASSIGN_OR_RETURN(target, expression) \
  WAYPOST_ASSIGN_OR_RETURN(WAYPOST_JOIN(status_or_, __LINE__), target, expression)

// NOLINTBEGIN(bugprone-macro-parentheses): a declaration cannot stand in parentheses.
#define WAYPOST_ASSIGN_OR_RETURN(holder, target, expression) \
  auto holder = (expression);                                \
  if (!holder.ok()) return std::move(holder).status();       \
  target = *std::move(holder)
// NOLINTEND(bugprone-macro-parentheses)
#define WAYPOST_JOIN(a, b) WAYPOST_JOIN_EXPANDED(a, b)
#define WAYPOST_JOIN_EXPANDED(a, b) a##b
