#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <utility>

#include "absl/functional/function_ref.h"
#include "server/index/archive.h"

namespace waypost {

// A folder with a file for the index of each graph, which servers may share. It is a cache: a file
// that cannot be written, is damaged, or comes from another build of the program is as none, and
// those that were used longest ago give way. Thread-safe.
class IndexFiles {
 public:
  // With an empty path, or no bytes, it keeps nothing.
  IndexFiles(std::filesystem::path folder, uint64_t most_bytes)
      : folder_(std::move(folder)), most_bytes_(most_bytes) {}

  bool enabled() const { return !folder_.empty() && most_bytes_ > 0; }

  // Calls `read` if the graph has a sound file. That may be of another version, or upload.
  void Read(const std::string& graph, absl::FunctionRef<void(ArchiveReader&)> read) const;
  // Replaces the graph's file by what `write` writes, about `bytes` of it, unless it gives false.
  void Write(const std::string& graph, uint64_t bytes,
             absl::FunctionRef<bool(ArchiveWriter&)> write) const;

 private:
  std::filesystem::path PathOf(const std::string& graph) const;
  // Gives whether there is room then.
  bool MakeRoom(uint64_t bytes, const std::filesystem::path& replaced) const;

  std::filesystem::path folder_;
  uint64_t most_bytes_;
};

}  // namespace waypost
