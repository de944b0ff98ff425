#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/database.h"
#include "server/store/records.h"

namespace waypost::store {

// Puts writes into tables, within the caller's transaction. After an error that is to be rolled
// back.
class Transaction {
 public:
  explicit Transaction(DatabaseConnection& connection) : connection_(connection) {}

  // Takes the next sequence number. Its row stays locked, which puts all commits in one order.
  absl::Status Start();
  uint64_t sequence() const { return sequence_; }
  // Applies all the writes, which are for different names, and gives the heads as written. It gives
  // nothing, and changes nothing, if the store is not as one of them needs.
  absl::StatusOr<std::optional<std::vector<Head>>> Apply(std::span<const Write> writes);
  // Gives a stored layer other bytes, which stand for the same graph.
  absl::Status RewriteLayer(const StoredLayer& layer);

 private:
  absl::Status InsertLayer(const StoredLayer& layer);
  absl::StatusOr<bool> HasLayer(uint64_t id);
  absl::StatusOr<Head> ApplyOne(const Write& write, const std::optional<Head>& old);
  absl::Status Insert(const Write& write, uint64_t after_step);
  absl::Status PutHead(const Head& head);
  absl::Status SetPortal(const std::string& name, const std::string& bytes);
  absl::Status Remove(const Head& head, bool expired);
  absl::Status DropHistory(uint64_t history);
  // Deletes the layer, and so on down, unless something names it.
  absl::Status Release(uint64_t layer);
  // The highest version that a removed graph of this name may have had.
  absl::StatusOr<uint64_t> FloorOf(const std::string& name);

  DatabaseConnection& connection_;
  uint64_t sequence_ = 0;
};

}  // namespace waypost::store
