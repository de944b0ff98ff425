#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/database.h"
#include "server/store/portals.h"
#include "server/store/records.h"

namespace waypost::store {

uint32_t ChecksumOf(const Head& head, const std::string& details);

// Reads records within a transaction. One that is missing or fails its checksum is DATA_LOSS.
class Reader {
 public:
  explicit Reader(DatabaseConnection& connection) : connection_(connection) {}

  absl::StatusOr<std::optional<Head>> FindHead(const std::string& name);
  // How the name was last removed, if that was after the commit `sequence` and is still known.
  absl::StatusOr<std::optional<Removal>> FindRemoval(const std::string& name, uint64_t sequence);
  absl::StatusOr<StoredLayer> ReadLayer(uint64_t id);
  // The entries that follow `after_step`, up to the head's.
  absl::StatusOr<std::vector<LogEntry>> ReadLog(const Head& head, uint64_t after_step);
  // The Digest of the entry that leads to `step`; 0 if there is none.
  absl::StatusOr<uint64_t> FindDigest(uint64_t history, uint64_t step);

  absl::StatusOr<std::optional<EditKey>> FindKey(uint64_t history, const std::string& key);
  absl::StatusOr<std::vector<EditKey>> ReadKeys(uint64_t history);
  // The number of the last commit.
  absl::StatusOr<uint64_t> ReadSequence();
  // What commits after `sequence` did. Without one, or one too old, it gives every head.
  absl::StatusOr<Changes> ReadChanges(std::optional<uint64_t> sequence);

  absl::StatusOr<uint64_t> ReadPortalsVersion();
  // One that fails its checksum is damaged().
  absl::StatusOr<Portals> ReadPortals();

 private:
  DatabaseConnection& connection_;
};

}  // namespace waypost::store
