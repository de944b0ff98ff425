#pragma once

// What the store needs of a database. SQLite and PostgreSQL take the same SQL through this.
//
// Errors are RESOURCE_EXHAUSTED for a full disk, DATA_LOSS for damaged pages, and otherwise
// UNAVAILABLE.

#include <chrono>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"

namespace waypost::store {

struct Blob {
  std::string_view bytes;
};
// For a BIGINT, TEXT or BYTEA. Values reach SQL in no other way, so they stay values.
using Parameter = std::variant<uint64_t, std::string_view, Blob>;

// A column of a result. The member that does not suit its type is empty.
struct Field {
  uint64_t number = 0;
  std::string bytes;
};
using Row = std::vector<Field>;
using Rows = std::vector<Row>;

// Closing it rolls back its transaction. Not thread-safe.
class DatabaseConnection {
 public:
  enum class Purpose : uint8_t {
    // Sees the database as it was at one moment.
    kRead,
    kWrite,
    // Writes, and excludes others who set up.
    kSetUp,
  };

  virtual ~DatabaseConnection() = default;

  virtual absl::Status Begin(Purpose purpose) = 0;
  // `sql` is a literal, with $1, $2 and so on for the parameters.
  virtual absl::StatusOr<Rows> Query(const char* sql,
                                     std::initializer_list<Parameter> parameters = {}) = 0;
  absl::Status Run(const char* sql, std::initializer_list<Parameter> parameters = {}) {
    return Query(sql, parameters).status();
  }
  virtual absl::StatusOr<bool> HasTable(std::string_view name) = 0;

  // Commits the write that took this sequence number.
  virtual absl::Status Commit(uint64_t /*sequence*/) { return Run("COMMIT"); }
  // Gives back to the disk what refused writes took. With `for_deletion`, it also gives up the
  // space that it keeps for that. Call it outside a transaction.
  virtual void FreeSpace(bool /*for_deletion*/) {}
  // What an operator should know of how the database could lose writes; empty if nothing.
  virtual absl::StatusOr<std::string> DescribeRisk() { return std::string(); }

  // As Store::Checkpoint.
  virtual absl::Status Checkpoint() { return absl::OkStatus(); }

  // Wakes the connections that are in AwaitNews, once the transaction commits.
  virtual absl::Status Announce() { return absl::OkStatus(); }
  // Waits for an announcement, or for `limit`. It may return early. Only for a shared database.
  virtual absl::Status AwaitNews(std::chrono::milliseconds /*limit*/) { return absl::OkStatus(); }
};

// Thread-safe.
class Database {
 public:
  virtual ~Database() = default;

  // "sqlite" or "postgresql".
  virtual const char* kind() const = 0;
  // Where it is, without any password.
  virtual const std::string& location() const = 0;
  // Whether other servers may write to it.
  virtual bool shared() const = 0;
  virtual absl::StatusOr<std::unique_ptr<DatabaseConnection>> Connect() = 0;
};

// Names the store in an error, and for damage the way back.
inline absl::Status CannotOpen(const std::string& location, const absl::Status& cause) {
  return {cause.code(), absl::StrCat("cannot open the store at ", location, ": ", cause.message(),
                                     absl::IsDataLoss(cause)
                                         ? "; to recover, put back a whole copy of it, or start "
                                           "with an empty store and run \"waypost restore BACKUP\""
                                         : "")};
}

// Creates the folder if need be, and keeps other servers out of it. Fails with DATA_LOSS if the
// database there lacks writes that were acknowledged.
absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& folder);
// Fails with INVALID_ARGUMENT, which never quotes the URL.
absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url);

}  // namespace waypost::store
