#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <utility>

#include "absl/status/statusor.h"

namespace waypost::store {

// The folder of a SQLite store, and the files beside the database:
//
//   lock          keeps other servers out
//   last-commit   the number of the last commit, by which a database that has lost some is noticed
//   reserve       disk space that is given up so that a full disk can still take a deletion
//
// One thread at a time may write.
class DataDirectory {
 public:
  // Creates the folder if need be, and closes the store's files to other users.
  static absl::StatusOr<std::unique_ptr<DataDirectory>> Open(const std::string& folder);
  ~DataDirectory();

  std::string database_file() const { return path_ / "waypost.db"; }
  std::string last_commit_file() const { return path_ / "last-commit"; }

  // 0 if none is known. It is noted after a commit is on the disk, so it is never ahead.
  uint64_t LastCommit() const;
  void NoteCommit(uint64_t sequence);

  uint64_t DatabaseBytes() const;
  uint64_t FreeBytes() const;

  // Takes as much as a deletion from the database may need, if the disk has that and as much again.
  void KeepReserve();
  void ReleaseReserve();

 private:
  explicit DataDirectory(std::filesystem::path path) : path_(std::move(path)) {}

  const std::filesystem::path path_;
  int lock_ = -1;
  int last_commit_ = -1;
  int reserve_ = -1;
  uint64_t reserved_bytes_ = 0;
};

}  // namespace waypost::store
