#include "server/store/databases/data_directory.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <system_error>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace waypost::store {
namespace {

namespace fs = std::filesystem;

// A deletion writes about one page for every 500 that it frees.
constexpr uint64_t kLeastReserveBytes = 512 << 10;
constexpr uint64_t kDatabaseBytesPerReserved = 128;

int OpenOwnFile(const fs::path& file) {
  return open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
}

}  // namespace

absl::StatusOr<std::unique_ptr<DataDirectory>> DataDirectory::Open(const std::string& folder) {
  if (folder.find("://") != std::string::npos) {
    return absl::InvalidArgumentError("--data-dir is a URL; give a database's URL with --store");
  }
  std::error_code error;
  // SQLite would take a relative path that starts with "file:" for a URL.
  const fs::path path = fs::absolute(folder, error);
  if (!error && fs::create_directories(path, error))
    fs::permissions(path, fs::perms::owner_all, error);
  std::unique_ptr<DataDirectory> directory(new DataDirectory(path));
  // The kernel lets go of this lock however the server ends.
  const bool opened = !error && (directory->lock_ = OpenOwnFile(path / "lock")) >= 0 &&
                      flock(directory->lock_, LOCK_EX | LOCK_NB) == 0 &&
                      (directory->last_commit_ = OpenOwnFile(directory->last_commit_file())) >= 0 &&
                      (directory->reserve_ = OpenOwnFile(path / "reserve")) >= 0;
  if (!opened && !error) error.assign(errno, std::generic_category());
  if (error == std::errc::operation_would_block) {
    return absl::FailedPreconditionError(
        absl::StrCat("the data directory ", path.string(),
                     " is in use by another server; stop that one, or give another --data-dir"));
  }
  if (error) {
    return absl::FailedPreconditionError(absl::StrCat("cannot use the data directory \"", folder,
                                                      "\": ", error.message(),
                                                      "; give another --data-dir, or --in-memory"));
  }
  // The group keeps its rights, since an operator may have given them to a backup program.
  for (const char* suffix : {"", "-wal", "-shm"}) {
    fs::permissions(directory->database_file() + suffix, fs::perms::others_all,
                    fs::perm_options::remove, error);
  }
  return directory;
}

DataDirectory::~DataDirectory() {
  for (const int file : {reserve_, last_commit_, lock_}) {
    if (file >= 0) close(file);
  }
}

uint64_t DataDirectory::LastCommit() const {
  std::array<char, 32> text{};
  uint64_t sequence = 0;
  if (const ssize_t size = pread(last_commit_, text.data(), text.size(), 0); size > 0) {
    std::from_chars(text.data(), text.data() + size, sequence);
  }
  return sequence;
}

void DataDirectory::NoteCommit(uint64_t sequence) {
  // It need not be synced, nor even succeed: an older number only makes the check weaker.
  const std::string text = absl::StrFormat("%020d\n", sequence);
  std::ignore = pwrite(last_commit_, text.data(), text.size(), 0);
}

uint64_t DataDirectory::DatabaseBytes() const {
  std::error_code error;
  const uint64_t bytes = fs::file_size(database_file(), error);
  return error ? 0 : bytes;
}

uint64_t DataDirectory::FreeBytes() const {
  std::error_code ignored;  // What cannot be told is given as the largest number.
  return fs::space(path_, ignored).available;
}

void DataDirectory::KeepReserve() {
  const uint64_t wanted = kLeastReserveBytes + DatabaseBytes() / kDatabaseBytesPerReserved;
  if (wanted <= reserved_bytes_ + reserved_bytes_ / 8 || FreeBytes() / 2 < wanted) return;
  if (posix_fallocate(reserve_, 0, static_cast<off_t>(wanted)) == 0) reserved_bytes_ = wanted;
}

void DataDirectory::ReleaseReserve() {
  if (ftruncate(reserve_, 0) == 0) reserved_bytes_ = 0;
}

}  // namespace waypost::store
