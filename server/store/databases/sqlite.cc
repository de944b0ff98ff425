#include <fcntl.h>
#include <sqlite3.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "common/status_macros.h"
#include "server/store/database.h"
#include "server/store/databases/data_directory.h"

namespace waypost::store {
namespace {

absl::Status DiskFull() {
  return absl::ResourceExhaustedError(
      "the store's disk is full; delete a graph, or free some space");
}

class SqliteConnection final : public DatabaseConnection {
 public:
  explicit SqliteConnection(DataDirectory& directory) : directory_(directory) {}
  ~SqliteConnection() override {
    for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
    sqlite3_close(handle_);
  }

  absl::Status Open(const std::string& file) {
    constexpr int kFlags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;

    if (sqlite3_open_v2(file.c_str(), &handle_, kFlags, nullptr) != SQLITE_OK) return Failure();
    sqlite3_busy_timeout(handle_, kBusyMillis);
    // To set this is a write, which a reader must not make.
    ASSIGN_OR_RETURN(const Rows pages, Query("PRAGMA page_count", {}));
    if (pages.at(0).at(0).number == 0) RETURN_IF_ERROR(Run("PRAGMA auto_vacuum = INCREMENTAL"));
    RETURN_IF_ERROR(Run("PRAGMA journal_mode = WAL"));
    // Each commit is synced.
    RETURN_IF_ERROR(Run("PRAGMA synchronous = FULL"));
    // To overwrite what is deleted would take as much room in the log as the graph itself.
    RETURN_IF_ERROR(Run("PRAGMA secure_delete = FAST"));
    return Run("PRAGMA journal_size_limit = 16777216");
  }

  // The number of the last commit; 0 if there are no tables. It leaves every file as it is.
  absl::StatusOr<uint64_t> Inspect(const std::string& file) {
    if (sqlite3_open_v2(file.c_str(), &handle_, SQLITE_OPEN_READWRITE, nullptr) != SQLITE_OK)
      return Failure();
    sqlite3_db_config(handle_, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
    ASSIGN_OR_RETURN(const bool has_tables, HasTable("waypost_store"));
    return has_tables ? Number("SELECT sequence FROM waypost_store") : 0;
  }

  absl::Status Begin(Purpose purpose) override {
    if (purpose == Purpose::kRead) return Run("BEGIN");
    RETURN_IF_ERROR(Run("BEGIN IMMEDIATE"));
    ASSIGN_OR_RETURN(const uint64_t pages, Number("PRAGMA page_count"));
    bytes_before_ = pages * kPageBytes;
    return absl::OkStatus();
  }

  absl::StatusOr<Rows> Query(const char* sql, std::initializer_list<Parameter> values) override {
    sqlite3_stmt*& statement = statements_[sql];
    if (statement == nullptr &&
        sqlite3_prepare_v2(handle_, absl::StrReplaceAll(sql, {{"$", "?"}}).c_str(), -1, &statement,
                           nullptr) != SQLITE_OK) {
      return Failure();
    }
    const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_reset)> reset(statement, sqlite3_reset);
    int index = 0;
    for (const Parameter& value : values) {
      if (Bind(statement, ++index, value) != SQLITE_OK) return Failure();
    }
    Rows rows;
    int result = SQLITE_OK;
    errno = 0;
    while ((result = sqlite3_step(statement)) == SQLITE_ROW) rows.push_back(RowOf(statement));
    if (result != SQLITE_DONE) return Failure();
    return rows;
  }

  absl::StatusOr<bool> HasTable(std::string_view name) override {
    ASSIGN_OR_RETURN(const Rows rows, Query("SELECT 1 FROM sqlite_master WHERE name = $1", {name}));
    return !rows.empty();
  }

  absl::Status Commit(uint64_t sequence) override {
    // A commit that could never be moved from the log into the database would keep the disk full.
    ASSIGN_OR_RETURN(const uint64_t pages, Number("PRAGMA page_count"));
    if (const uint64_t bytes = pages * kPageBytes; bytes > bytes_before_) {
      errno = 0;
      if (const int code = sqlite3_db_cacheflush(handle_); code != SQLITE_OK && code != SQLITE_BUSY)
        return Failure(code);
      if (bytes - std::min(bytes, directory_.DatabaseBytes()) > directory_.FreeBytes())
        return DiskFull();
    }
    RETURN_IF_ERROR(Run("COMMIT"));
    directory_.NoteCommit(sequence);
    // The write stands even if this fails.
    Shrink().IgnoreError();
    return absl::OkStatus();
  }

  void FreeSpace(bool for_deletion) override {
    EmptyLog(kBriefMillis).IgnoreError();
    if (for_deletion) directory_.ReleaseReserve();
    // A database that is vacuumed within each commit moves as many pages as a deletion frees.
    if (Number("PRAGMA auto_vacuum").value_or(0) == 1)
      Run("PRAGMA auto_vacuum = INCREMENTAL").IgnoreError();
    if (!for_deletion) directory_.KeepReserve();
  }

  absl::Status Checkpoint() override {
    RETURN_IF_ERROR(EmptyLog(0));
    // Nothing can be lost with the log now. So an older copy that takes this file's place was
    // meant.
    directory_.NoteCommit(std::min<uint64_t>(directory_.LastCommit(), 1));
    return absl::OkStatus();
  }

 private:
  static constexpr int kBusyMillis = 10'000;
  static constexpr int kBriefMillis = 200;
  // SQLite's default, which every store has.
  static constexpr uint64_t kPageBytes = 4096;

  absl::StatusOr<uint64_t> Number(const char* sql) {
    ASSIGN_OR_RETURN(const Rows rows, Query(sql, {}));
    return rows.empty() ? 0 : rows[0].at(0).number;
  }

  // Moves the log into the database, and cuts it to nothing.
  absl::Status EmptyLog(int patience_millis) {
    sqlite3_busy_timeout(handle_, patience_millis);
    const absl::StatusOr<uint64_t> busy = Number("PRAGMA wal_checkpoint(TRUNCATE)");
    sqlite3_busy_timeout(handle_, kBusyMillis);
    RETURN_IF_ERROR(busy.status());
    return *busy == 0 ? absl::OkStatus() : absl::UnavailableError("SQLite: the log is being read");
  }

  // Gives the pages that deletions have freed back to the disk, in steps for which it has room.
  absl::Status Shrink() {
    constexpr uint64_t kFewPages = 64;
    ASSIGN_OR_RETURN(uint64_t free_pages, Number("PRAGMA freelist_count"));
    while (free_pages >= kFewPages) {
      // Each page that is moved goes through the log, with those that point to it.
      const uint64_t step =
          std::clamp<uint64_t>(directory_.FreeBytes() / (4 * kPageBytes), 1, free_pages);
      const std::string vacuum = absl::StrCat("PRAGMA incremental_vacuum(", step, ")");
      if (sqlite3_exec(handle_, vacuum.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK)
        return Failure();
      RETURN_IF_ERROR(EmptyLog(kBriefMillis));
      ASSIGN_OR_RETURN(const uint64_t left, Number("PRAGMA freelist_count"));
      if (std::exchange(free_pages, left) <= left) break;
    }
    directory_.KeepReserve();
    return absl::OkStatus();
  }
  static int Bind(sqlite3_stmt* statement, int index, const Parameter& value) {
    // SQLite takes a null pointer for NULL.
    const auto data = [](std::string_view bytes) { return bytes.empty() ? "" : bytes.data(); };
    if (const auto* number = std::get_if<uint64_t>(&value)) {
      return sqlite3_bind_int64(statement, index, static_cast<int64_t>(*number));
    }
    if (const auto* text = std::get_if<std::string_view>(&value)) {
      return sqlite3_bind_text64(statement, index, data(*text), text->size(), nullptr, SQLITE_UTF8);
    }
    const std::string_view bytes = std::get<Blob>(value).bytes;
    return sqlite3_bind_blob64(statement, index, data(bytes), bytes.size(), nullptr);
  }

  static Row RowOf(sqlite3_stmt* statement) {
    Row row(static_cast<size_t>(sqlite3_column_count(statement)));
    int column = 0;
    for (Field& field : row) {
      if (sqlite3_column_type(statement, column) == SQLITE_INTEGER) {
        field.number = static_cast<uint64_t>(sqlite3_column_int64(statement, column));
      } else if (const void* bytes = sqlite3_column_blob(statement, column)) {
        field.bytes.assign(static_cast<const char*>(bytes),
                           static_cast<size_t>(sqlite3_column_bytes(statement, column)));
      }
      ++column;
    }
    return row;
  }

  absl::Status Failure() const { return Failure(sqlite3_errcode(handle_)); }
  absl::Status Failure(int result) const {
    const int cause = errno;
    const int code = result & 0xff;
    if (code == SQLITE_FULL ||
        (code == SQLITE_IOERR && (cause == ENOSPC || cause == EDQUOT || cause == EFBIG))) {
      return DiskFull();
    }
    const std::string message = absl::StrCat("SQLite: ", sqlite3_errmsg(handle_));
    return code == SQLITE_CORRUPT || code == SQLITE_NOTADB ? absl::DataLossError(message)
                                                           : absl::UnavailableError(message);
  }

  DataDirectory& directory_;
  sqlite3* handle_ = nullptr;
  // The size of the database when the write under way began.
  uint64_t bytes_before_ = 0;
  absl::flat_hash_map<const void*, sqlite3_stmt*> statements_;
};

class SqliteDatabase final : public Database {
 public:
  explicit SqliteDatabase(std::unique_ptr<DataDirectory> directory)
      : directory_(std::move(directory)) {}

  const char* kind() const override { return "sqlite"; }
  const std::string& location() const override { return file_; }
  bool shared() const override { return false; }

  absl::StatusOr<std::unique_ptr<DatabaseConnection>> Connect() override {
    auto connection = std::make_unique<SqliteConnection>(*directory_);
    RETURN_IF_ERROR(connection->Open(file_));
    return connection;
  }

 private:
  const std::unique_ptr<DataDirectory> directory_;
  const std::string file_ = directory_->database_file();
};

// A new database gets its name only once it has a header, so an empty file is always damage.
absl::Status CreateDatabase(DataDirectory& directory) {
  const std::string draft = directory.database_file() + ".new";
  // SQLite gives its log the database's permissions.
  const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
  if (file >= 0) {
    close(file);
    RETURN_IF_ERROR(SqliteConnection(directory).Open(draft));
    if (std::rename(draft.c_str(), directory.database_file().c_str()) == 0) return absl::OkStatus();
  }
  return absl::FailedPreconditionError(std::generic_category().message(errno));
}

absl::Status CheckOrCreate(DataDirectory& directory) {
  constexpr uint64_t kHeaderBytes = 100;
  const std::string file = directory.database_file();
  const uint64_t acknowledged = directory.LastCommit();
  const std::string to_go_on =
      absl::StrCat(" (to go on with what is there, delete ", directory.last_commit_file(), ")");
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored)) {
    if (acknowledged == 0) return CreateDatabase(directory);
    return absl::DataLossError("it is gone, though it has had writes" + to_go_on);
  }
  // SQLite would take such a file for a new one, and delete its log.
  if (directory.DatabaseBytes() < kHeaderBytes) {
    return absl::DataLossError(
        absl::StrCat("it has been cut to ", directory.DatabaseBytes(), " bytes"));
  }
  absl::StatusOr<uint64_t> stored = SqliteConnection(directory).Inspect(file);
  if (absl::IsResourceExhausted(stored.status())) {
    directory.ReleaseReserve();
    stored = SqliteConnection(directory).Inspect(file);
  }
  if (!stored.ok() || *stored >= acknowledged) return stored.status();
  return absl::DataLossError(
      absl::StrCat("it ends at commit ", *stored, ", but commit ", acknowledged,
                   " was acknowledged, so its log waypost.db-wal was cut or lost", to_go_on));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& folder) {
  ASSIGN_OR_RETURN(std::unique_ptr<DataDirectory> directory, DataDirectory::Open(folder));
  const absl::Status whole = CheckOrCreate(*directory);
  if (!whole.ok()) return CannotOpen(directory->database_file(), whole);
  return std::make_unique<SqliteDatabase>(std::move(directory));
}

}  // namespace waypost::store
