#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "server/base/status_macros.h"
#include "server/store/database.h"

namespace waypost::store {
namespace {

class SqliteConnection final : public DatabaseConnection {
 public:
  ~SqliteConnection() override {
    for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
    sqlite3_close(handle_);
  }

  absl::Status Open(const std::string& file) {
    constexpr int kFlags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    constexpr int kBusyMillis = 10'000;
    if (sqlite3_open_v2(file.c_str(), &handle_, kFlags, nullptr) != SQLITE_OK) return Failure();
    sqlite3_busy_timeout(handle_, kBusyMillis);
    // To set this is a write, which a reader must not make.
    ASSIGN_OR_RETURN(const Rows pages, Query("PRAGMA page_count", {}));
    if (pages.at(0).at(0).number == 0) RETURN_IF_ERROR(Run("PRAGMA auto_vacuum = FULL"));
    RETURN_IF_ERROR(Run("PRAGMA journal_mode = WAL"));
    // Each commit is synced.
    RETURN_IF_ERROR(Run("PRAGMA synchronous = FULL"));
    return Run("PRAGMA journal_size_limit = 16777216");
  }

  absl::Status Begin(Purpose purpose) override {
    return Run(purpose == Purpose::kRead ? "BEGIN" : "BEGIN IMMEDIATE");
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

  absl::Status Checkpoint() override {
    sqlite3_busy_timeout(handle_, 0);
    return Run("PRAGMA wal_checkpoint(TRUNCATE)");
  }

 private:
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

  absl::Status Failure() const {
    const int cause = errno;
    const int code = sqlite3_errcode(handle_);
    if (code == SQLITE_FULL ||
        (code == SQLITE_IOERR && (cause == ENOSPC || cause == EDQUOT || cause == EFBIG))) {
      return absl::ResourceExhaustedError("the store's disk is full; free some space");
    }
    const std::string message = absl::StrCat("SQLite: ", sqlite3_errmsg(handle_));
    return code == SQLITE_CORRUPT || code == SQLITE_NOTADB ? absl::DataLossError(message)
                                                           : absl::UnavailableError(message);
  }

  sqlite3* handle_ = nullptr;
  absl::flat_hash_map<const void*, sqlite3_stmt*> statements_;
};

class SqliteDatabase final : public Database {
 public:
  SqliteDatabase(std::string file, int lock) : file_(std::move(file)), lock_(lock) {}
  ~SqliteDatabase() override { close(lock_); }

  const char* kind() const override { return "sqlite"; }
  const std::string& location() const override { return file_; }
  bool shared() const override { return false; }

  absl::StatusOr<std::unique_ptr<DatabaseConnection>> Connect() override {
    auto connection = std::make_unique<SqliteConnection>();
    RETURN_IF_ERROR(connection->Open(file_));
    return connection;
  }

 private:
  const std::string file_;
  const int lock_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& folder) {
  if (folder.find("://") != std::string::npos) {
    return absl::InvalidArgumentError("--data-dir is a URL; give a database's URL with --store");
  }
  std::error_code error;
  // SQLite would take a relative path that starts with "file:" for a URL.
  const std::filesystem::path path = std::filesystem::absolute(folder, error);
  if (!error) std::filesystem::create_directories(path, error);
  // The kernel lets go of this lock however the server ends.
  const int lock = error ? -1 : open((path / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644);
  if (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) == 0) {
    return std::make_unique<SqliteDatabase>(path / "waypost.db", lock);
  }
  if (!error) error.assign(errno, std::generic_category());
  if (lock >= 0) close(lock);
  if (error == std::errc::operation_would_block) {
    return absl::FailedPreconditionError(
        absl::StrCat("the data directory ", path.string(),
                     " is in use by another server; stop that one, or give another --data-dir"));
  }
  return absl::FailedPreconditionError(absl::StrCat("cannot use the data directory \"", folder,
                                                    "\": ", error.message(),
                                                    "; give another --data-dir, or --in-memory"));
}

}  // namespace waypost::store
