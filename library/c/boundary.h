// What all functions of the C interface share.
#pragma once

#include <memory>
#include <string_view>

#include "absl/status/status.h"
#include "google/protobuf/message.h"
#include "library/catching.h"
#include "waypost/mirror.h"
#include "waypost/waypost.h"

// NOLINTNEXTLINE(readability-identifier-naming): C knows it by this name.
struct waypost_mirror {
  std::shared_ptr<waypost::Mirror> shared;
};

namespace waypost::library {

// Keeps the message for waypost_last_error, and gives the code.
int Fail(absl::StatusCode code, std::string_view message) noexcept;

// Runs the body of a function, which gives an absl::Status, and lets no exception out.
template <typename Body>
int Guarded(Body body) noexcept {
  return Catching(
      [&] {
        const absl::Status status = body();
        return status.ok()
                   ? 0
                   : Fail(status.code(), {status.message().data(), status.message().size()});
      },
      Fail);
}

absl::Status NullArgument();

template <typename... Pointers>
absl::Status CheckGiven(const Pointers*... pointers) {
  return ((pointers != nullptr) && ...) ? absl::OkStatus() : NullArgument();
}

// Null is an empty message. The error starts with `what`.
absl::Status ReadJson(const char* what, const char* json, google::protobuf::Message& message);

}  // namespace waypost::library
