#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/functional/function_ref.h"
#include "waypost/options.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost::sdk {

// The content put in one message; well under gRPC's default limit of 4 MiB.
inline constexpr size_t kMessageBytes = size_t{1} << 20;

// Sends one message of an upload, which carries `content_bytes` of the whole. Returns false if the
// call has ended, and no more should be sent.
using UploadSink = absl::FunctionRef<bool(const v1::UploadGraphRequest&, uint64_t content_bytes)>;

inline v1::UploadGraphRequest FirstMessage(const std::string& name, const UploadOptions& options) {
  v1::UploadGraphRequest first;
  v1::UploadHeader& header = *first.mutable_header();
  header.set_name(name);
  if (options.expected_version) header.set_expected_version(*options.expected_version);
  if (options.file_options.ByteSizeLong() > 0)
    *header.mutable_file_options() = options.file_options;
  if (options.update) *header.mutable_update() = *options.update;
  return first;
}

}  // namespace waypost::sdk
