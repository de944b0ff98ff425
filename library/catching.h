#pragma once

#include <exception>
#include <new>

#include "absl/status/status.h"

namespace waypost::library {

// Gives what `work` gives, or what `fail` makes of the code and message of its exception. One that
// left a thread or a C function of the library's would end the caller's process.
template <typename Work, typename Fail>
auto Catching(Work work, Fail fail) -> decltype(work()) {
  try {
    return work();
  } catch (const std::bad_alloc&) {
    return fail(absl::StatusCode::kResourceExhausted, "there is too little memory");
  } catch (const std::exception& error) {
    return fail(absl::StatusCode::kInternal, error.what());
  }
}

// Its error is always INTERNAL, so that it is never taken for a server's refusal.
template <typename Work>
absl::Status Catching(Work work) {
  return Catching(work, [](absl::StatusCode /*code*/, const char* message) {
    return absl::InternalError(message);
  });
}

}  // namespace waypost::library
