#include "server/access/secret_file.h"

#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "absl/strings/str_cat.h"

namespace waypost {

absl::StatusOr<std::string> ReadSecretFile(const std::string& flag, const std::string& path) {
  constexpr size_t kMaxBytes = 16 << 20;
  const auto failure = [&](const std::string& cause) {
    return absl::InvalidArgumentError(absl::StrCat(flag, " ", path, ": ", cause));
  };
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  for (std::array<char, 4096> chunk{}; file;) {
    file.read(chunk.data(), chunk.size());
    bytes.append(chunk.data(), static_cast<size_t>(file.gcount()));
    if (bytes.size() > kMaxBytes)
      return failure("it is over 16 MiB, so it is another kind of file");
  }
  if (!file.eof()) return failure(std::generic_category().message(errno));
  return bytes;
}

}  // namespace waypost
