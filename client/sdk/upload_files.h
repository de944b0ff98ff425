#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "client/sdk/upload_sink.h"

namespace waypost::sdk {

// The size of the files together, or 0 if one is a pipe. Fails if one is missing or a folder.
absl::StatusOr<uint64_t> MeasureFiles(const std::vector<std::filesystem::path>& files);

// Reads the files into `sink`, one chunk at a time.
absl::Status SendFiles(const std::vector<std::filesystem::path>& files, UploadSink sink);

}  // namespace waypost::sdk
