#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "waypost/v1/edit.pb.h"

namespace waypost::cli {

// Reads Edit messages in protobuf's JSON mapping: a list, or an object with the list as "edits".
absl::StatusOr<std::vector<v1::Edit>> ParseEditFile(const std::string& name,
                                                    std::string_view bytes);

}  // namespace waypost::cli
