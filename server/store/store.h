#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "common/mutex.h"
#include "server/store/combiner.h"
#include "server/store/database.h"
#include "server/store/journal.h"
#include "server/store/migration.h"
#include "server/store/reader.h"
#include "server/store/records.h"

namespace waypost::store {

// Durable graphs in either kind of database. It holds none of them in memory. Thread-safe.
class Store final : public Journal {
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
  // Callers that come while a commit is under way share the next.
  absl::Status Commit(std::span<Write> writes) override;
  absl::StatusOr<std::vector<EditKey>> FindKeys(uint64_t history,
                                                std::span<const std::string> keys) override;
  // Waits until a server may have committed, or for `limit`. For one thread.
  absl::Status AwaitNews(std::chrono::milliseconds limit);

  // Leaves a local database whole in its one file, so that a copy of that alone loses nothing.
  absl::Status Checkpoint();

  uint64_t commits() const { return commits_; }
  // When this rises, the database may have been failed over, though no call has failed. Its numbers
  // may then stand for other writes than before.
  uint64_t lost_connections() const { return lost_connections_; }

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
  absl::Status CommitOrRollBack(std::span<Waiting* const> group);
  absl::Status TryCommit(std::span<Waiting* const> group);

  const std::unique_ptr<Database> database_;
  std::atomic<uint64_t> commits_ = 0;
  std::atomic<uint64_t> lost_connections_ = 0;
  Connection listener_;
  Combiner<Waiting> committers_;
  Connection writer_;  // For the thread that serves a group.

  Mutex mutex_;
  CondVar reader_left_;
  int readers_ ABSL_GUARDED_BY(mutex_) = 0;
  std::vector<Connection> idle_readers_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost::store
