#include "client/cli/input/files.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>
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

absl::Status WriteWholeFile(const std::string& path, const std::string& bytes) {
  std::ofstream out(path, std::ios::binary);
  if (out << bytes) out.close();
  return out ? absl::OkStatus() : absl::ErrnoToStatus(errno, "cannot write " + path);
}

absl::Status CheckWritable(const std::string& path) {
  std::error_code ignored;
  // Opening a pipe would wait for its reader, and closing it would end the reading.
  if (std::filesystem::is_fifo(path, ignored)) return absl::OkStatus();
  const bool existed = std::filesystem::exists(path, ignored);
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0) return absl::ErrnoToStatus(errno, "cannot write " + path);
  close(file);
  if (!existed) std::filesystem::remove(std::filesystem::canonical(path, ignored), ignored);
  return absl::OkStatus();
}

}  // namespace waypost::cli
