#pragma once

// What this process may use of the machine, allowing for its control group.

#include <cstdint>
#include <filesystem>

namespace waypost {

// Both look for `proc` and `sys` under `root`.
uint64_t AvailableMemory(const std::filesystem::path& root = "/");
// Those that it may run on, or fewer under a quota, which is rounded up.
uint32_t AvailableCores(const std::filesystem::path& root = "/");

}  // namespace waypost
