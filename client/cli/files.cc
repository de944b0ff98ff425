#include "client/cli/files.h"

#include <array>
#include <cerrno>
#include <fstream>

namespace waypost::cli {

absl::StatusOr<std::string> ReadWholeFile(const std::string& path) {
  std::ifstream in(path, std::ios::binary);
  std::string bytes;
  for (std::array<char, 1 << 16> chunk{}; in;) {
    in.read(chunk.data(), chunk.size());
    bytes.append(chunk.data(), static_cast<size_t>(in.gcount()));
  }
  if (!in.eof()) return absl::ErrnoToStatus(errno, path);
  return bytes;
}

}  // namespace waypost::cli
