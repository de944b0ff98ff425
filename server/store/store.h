#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/store/combiner.h"
#include "server/store/database.h"
#include "server/store/migration.h"
#include "server/store/reader.h"
#include "server/store/records.h"

namespace waypost::store {

// Durable graphs in either kind of database. It holds none of them in memory. Thread-safe.
class Store {
 public:
  // Sets up an empty database, and migrates one in an older format, of which it tells `notify`. One
  // in a newer format is refused and left as it is.
  static absl::StatusOr<std::shared_ptr<Store>> Open(std::unique_ptr<Database> database,
                                                     const Notify& notify = nullptr);
  explicit Store(std::unique_ptr<Database> database) : database_(std::move(database)) {}

  const Database& database() const { return *database_; }

  // `read` sees the store as it was at one moment, after every commit that has returned.
  absl::Status Read(absl::FunctionRef<absl::Status(Reader&)> read);
  // As Read, on a connection of its own, for a reader that may take long.
  absl::Status ReadAtLength(absl::FunctionRef<absl::Status(Reader&)> read);
  // Stores all the writes or none, and updates their heads. Callers that come while a commit is
  // under way share the next. ABORTED means that the store was not as a write needs. After
  // UNAVAILABLE they may or may not be stored.
  absl::Status Commit(std::span<Write> writes);
  // Waits until a server may have committed, or for `limit`. For one thread.
  absl::Status AwaitNews(std::chrono::milliseconds limit);

  // Leaves a local database whole in its one file, so that a copy of that alone loses nothing.
  absl::Status Checkpoint();

  uint64_t commits() const { return commits_; }

 private:
  using Connection = std::unique_ptr<DatabaseConnection>;
  struct Waiting {
    std::span<Write> writes;
    absl::Status status = {};
  };
  static constexpr int kReaders = 8;

  absl::Status SetUp(const Notify& notify);
  // Begins on `connection`, or on a new one if that is null or has died while idle.
  absl::Status Begin(Connection& connection, DatabaseConnection::Purpose purpose);
  absl::Status ReadOn(Connection& connection, absl::FunctionRef<absl::Status(Reader&)> read);
  void CommitGroup(std::span<Waiting* const> group);
  absl::Status TryCommit(std::span<Waiting* const> group);

  const std::unique_ptr<Database> database_;
  std::atomic<uint64_t> commits_ = 0;
  Connection listener_;
  Combiner<Waiting> committers_;
  Connection writer_;  // For the thread that serves a group.

  std::mutex mutex_;
  std::condition_variable reader_left_;
  int readers_ = 0;
  std::vector<Connection> idle_readers_;
};

}  // namespace waypost::store
