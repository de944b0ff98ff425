#include "server/store/store.h"

#include <algorithm>
#include <new>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/store/schema.h"
#include "server/store/transaction.h"

namespace waypost::store {

absl::StatusOr<std::shared_ptr<Store>> Store::Open(std::unique_ptr<Database> database,
                                                   const Notify& notify) {
  auto store = std::make_shared<Store>(std::move(database));
  const absl::Status status = store->SetUp(notify);
  if (!status.ok()) return CannotOpen(store->database().location(), status);
  return store;
}

absl::Status Store::SetUp(const Notify& notify) {
  RETURN_IF_ERROR(Begin(writer_, DatabaseConnection::Purpose::kSetUp));
  ASSIGN_OR_RETURN(const uint64_t format, SetUpTables(*writer_));
  RETURN_IF_ERROR(writer_->Run("COMMIT"));
  if (format != kFormatVersion) RETURN_IF_ERROR(Migrate(*writer_, format, notify));
  writer_->FreeSpace(/*for_deletion=*/false);
  ASSIGN_OR_RETURN(const std::string risk, writer_->DescribeRisk());
  if (notify && !risk.empty()) notify(true, risk);
  return absl::OkStatus();
}

absl::Status Store::Begin(Connection& connection, DatabaseConnection::Purpose purpose) {
  if (connection != nullptr) {
    if (connection->Begin(purpose).ok()) return absl::OkStatus();
    ++lost_connections_;
    connection = nullptr;
  }
  ASSIGN_OR_RETURN(connection, database_->Connect());
  return connection->Begin(purpose);
}

absl::Status Store::ReadOn(Connection& connection,
                           absl::FunctionRef<absl::Status(Reader&)> read) try {
  RETURN_IF_ERROR(Begin(connection, DatabaseConnection::Purpose::kRead));
  Reader reader(*connection);
  RETURN_IF_ERROR(read(reader));
  // SQLite refuses to commit once it has met a damaged page.
  return connection->Run("ROLLBACK");
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("the server has too little memory to read from the store");
}

absl::Status Store::Read(absl::FunctionRef<absl::Status(Reader&)> read) {
  Connection connection;
  {
    MutexLock lock(mutex_);
    reader_left_.Wait(
        mutex_, [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return readers_ < kReaders; });
    ++readers_;
    if (!idle_readers_.empty()) {
      connection = std::move(idle_readers_.back());
      idle_readers_.pop_back();
    }
  }
  absl::Status status = ReadOn(connection, read);
  if (absl::IsUnavailable(status)) ++lost_connections_;
  const MutexLock lock(mutex_);
  if (status.ok()) idle_readers_.push_back(std::move(connection));
  --readers_;
  reader_left_.NotifyOne();
  return status;
}

absl::Status Store::ReadAtLength(absl::FunctionRef<absl::Status(Reader&)> read) {
  Connection connection;
  return ReadOn(connection, read);
}

absl::Status Store::Commit(std::span<Write> writes) {
  Waiting mine{writes};
  committers_.Join(mine, [this](std::span<Waiting* const> group) { CommitGroup(group); });
  return mine.status;
}

absl::StatusOr<std::vector<EditKey>> Store::FindKeys(uint64_t history,
                                                     std::span<const std::string> keys) {
  std::vector<EditKey> found;
  RETURN_IF_ERROR(Read([&](Reader& reader) -> absl::Status {
    for (const std::string& key : keys) {
      ASSIGN_OR_RETURN(std::optional<EditKey> earlier, reader.FindKey(history, key));
      if (earlier) found.push_back(*std::move(earlier));
    }
    return absl::OkStatus();
  }));
  return found;
}

void Store::CommitGroup(std::span<Waiting* const> group) {
  absl::Status status = CommitOrRollBack(group);
  if (absl::IsResourceExhausted(status)) {
    // A deletion is the way out of a full disk, so it gets the reserve and another try.
    const bool deletes =
        group.size() == 1 && std::ranges::all_of(group[0]->writes, &Write::removes);
    if (writer_ == nullptr) writer_ = database_->Connect().value_or(nullptr);
    if (writer_ != nullptr) writer_->FreeSpace(deletes);
    if (deletes) status = CommitOrRollBack(group);
  }
  if (status.ok()) return;
  for (Waiting* const& member : group) {
    member->status = status;
    // An upload that does not fit on the disk need not take small edits with it.
    if (group.size() > 1 && !absl::IsUnavailable(status)) CommitGroup({&member, 1});
  }
}

absl::Status Store::CommitOrRollBack(std::span<Waiting* const> group) {
  absl::Status status = TryCommit(group);
  if (!status.ok() && writer_ != nullptr &&
      (absl::IsUnavailable(status) || !writer_->Run("ROLLBACK").ok())) {
    writer_ = nullptr;
  }
  return status;
}

absl::Status Store::TryCommit(std::span<Waiting* const> group) try {
  RETURN_IF_ERROR(Begin(writer_, DatabaseConnection::Purpose::kWrite));
  Transaction transaction(*writer_);
  RETURN_IF_ERROR(transaction.Start());
  std::vector<std::optional<std::vector<Head>>> results(group.size());
  for (size_t i = 0; i < group.size(); ++i) {
    ASSIGN_OR_RETURN(results[i], transaction.Apply(group[i]->writes));
    group[i]->status =
        results[i] ? absl::OkStatus() : absl::AbortedError("another write came first");
  }
  if (std::ranges::none_of(results, [](const auto& heads) { return heads.has_value(); })) {
    return writer_->Run("ROLLBACK");
  }
  RETURN_IF_ERROR(writer_->Announce());
  RETURN_IF_ERROR(writer_->Commit(transaction.sequence()));
  ++commits_;
  for (size_t i = 0; i < group.size(); ++i) {
    for (size_t k = 0; results[i] && k < results[i]->size(); ++k) {
      group[i]->writes[k].head = std::move((*results[i])[k]);
    }
  }
  return absl::OkStatus();
} catch (const std::bad_alloc&) {
  return absl::UnavailableError("the server has too little memory to write to the store");
}

absl::Status Store::Checkpoint() {
  if (database_->shared()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Connection connection, database_->Connect());
  return connection->Checkpoint();
}

absl::Status Store::AwaitNews(std::chrono::milliseconds limit) {
  if (listener_ == nullptr) {
    ASSIGN_OR_RETURN(listener_, database_->Connect());
  }
  absl::Status status = listener_->AwaitNews(limit);
  if (!status.ok()) listener_ = nullptr;
  return status;
}

}  // namespace waypost::store
