#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

namespace waypost::testing {

// The folder of public benchmark files that WAYPOST_DATA names; empty if it names none.
inline std::filesystem::path PublicData() {
  const char* folder = std::getenv("WAYPOST_DATA");  // NOLINT(concurrency-mt-unsafe)
  return folder == nullptr ? "" : folder;
}

inline std::string ReadFile(const std::filesystem::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

}  // namespace waypost::testing

#define SKIP_WITHOUT_PUBLIC_DATA()              \
  if (::waypost::testing::PublicData().empty()) \
  GTEST_SKIP() << "set WAYPOST_DATA to the folder of public benchmark files"
