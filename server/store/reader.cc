#include "server/store/reader.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/store/packing.h"
#include "server/store/schema.h"

namespace waypost::store {
namespace {

// The row has the columns of waypost_graphs, in order.
Head HeadOf(const Row& row) {
  Head head;
  head.name = row[0].bytes;
  head.history = row[1].number;
  head.version = row[2].number;
  head.layer = row[3].number;
  head.uses = row[6].number;
  head.sequence = row[7].number;
  head.damaged =
      ChecksumOf(head, row[4].bytes) != row[5].number || !DecodeDetails(row[4].bytes, head);
  return head;
}

// The row has the columns of waypost_keys, in order.
absl::StatusOr<EditKey> KeyOf(const Row& row) {
  EditKey key{row[1].bytes, row[2].number, row[3].number};
  if (Checksum({row[0].number, key.fingerprint, key.step}, key.key) == row[4].number) return key;
  return absl::DataLossError("the record of an idempotency key fails its checksum");
}

}  // namespace

uint32_t ChecksumOf(const Head& head, const std::string& details) {
  return Checksum({head.history, head.version, head.layer}, head.name + details);
}

absl::StatusOr<std::optional<Head>> Reader::FindHead(const std::string& name) {
  ASSIGN_OR_RETURN(const Rows rows,
                   connection_.Query("SELECT * FROM waypost_graphs WHERE name = $1", {name}));
  if (rows.empty()) return std::nullopt;
  return HeadOf(rows[0]);
}

absl::StatusOr<std::optional<Removal>> Reader::FindRemoval(const std::string& name,
                                                           uint64_t sequence) {
  ASSIGN_OR_RETURN(const Rows rows,
                   connection_.Query("SELECT version, expired FROM waypost_removals WHERE name = $1"
                                     " AND sequence > $2 ORDER BY sequence DESC LIMIT 1",
                                     {name, sequence}));
  if (rows.empty()) return std::nullopt;
  return Removal{name, rows[0][0].number, rows[0][1].number != 0};
}

absl::StatusOr<StoredLayer> Reader::ReadLayer(uint64_t id) {
  ASSIGN_OR_RETURN(
      const Rows rows,
      connection_.Query("SELECT parent, parts FROM waypost_layers WHERE id = $1", {id}));
  if (rows.empty()) return absl::DataLossError(absl::StrCat("layer ", id, " is missing"));
  StoredLayer layer{id, rows[0][0].number, ""};
  const uint64_t parts = rows[0][1].number;
  for (uint64_t part = 0; part < parts; ++part) {
    ASSIGN_OR_RETURN(const Rows found,
                     connection_.Query(
                         "SELECT checksum, bytes FROM waypost_parts WHERE layer = $1 AND part = $2",
                         {id, part}));
    if (found.empty() ||
        found[0][0].number != Checksum({id, layer.parent, parts, part}, found[0][1].bytes)) {
      return absl::DataLossError(absl::StrCat(
          "part ", part, " of layer ", id, found.empty() ? " is missing" : " fails its checksum"));
    }
    layer.bytes += found[0][1].bytes;
  }
  return layer;
}

absl::StatusOr<std::vector<LogEntry>> Reader::ReadLog(const Head& head, uint64_t after_step) {
  std::vector<LogEntry> log;
  if (after_step >= head.step) return log;
  ASSIGN_OR_RETURN(Rows rows, connection_.Query("SELECT step, checksum, bytes FROM waypost_log"
                                                " WHERE line = $1 AND step > $2 ORDER BY step",
                                                {head.history, after_step}));
  for (Row& row : rows) {
    // The step before is part of the sum, so a gap is noticed.
    if (row[1].number != Checksum({head.history, after_step, row[0].number}, row[2].bytes)) break;
    after_step = row[0].number;
    log.push_back({after_step, std::move(row[2].bytes)});
  }
  if (after_step == head.step) return log;
  return absl::DataLossError(absl::StrCat("the edit after version ", head.VersionOf(after_step),
                                          " is missing or fails its checksum"));
}

absl::StatusOr<uint64_t> Reader::FindDigest(uint64_t history, uint64_t step) {
  ASSIGN_OR_RETURN(Rows rows,
                   connection_.Query("SELECT bytes FROM waypost_log WHERE line = $1 AND step = $2",
                                     {history, step}));
  return rows.empty() ? 0 : LogEntry{step, std::move(rows[0][0].bytes)}.Digest();
}

absl::StatusOr<std::optional<EditKey>> Reader::FindKey(uint64_t history, const std::string& key) {
  ASSIGN_OR_RETURN(const Rows rows,
                   connection_.Query("SELECT * FROM waypost_keys WHERE line = $1 AND edit_key = $2",
                                     {history, Blob{key}}));
  if (rows.empty()) return std::nullopt;
  ASSIGN_OR_RETURN(EditKey found, KeyOf(rows[0]));
  return found;
}

absl::StatusOr<std::vector<EditKey>> Reader::ReadKeys(uint64_t history) {
  ASSIGN_OR_RETURN(
      const Rows rows,
      connection_.Query("SELECT * FROM waypost_keys WHERE line = $1 ORDER BY step", {history}));
  std::vector<EditKey> keys;
  for (const Row& row : rows) {
    ASSIGN_OR_RETURN(keys.emplace_back(), KeyOf(row));
  }
  return keys;
}

absl::StatusOr<uint64_t> Reader::ReadSequence() {
  ASSIGN_OR_RETURN(const Rows rows,
                   connection_.Query("SELECT format, sequence FROM waypost_store"));
  if (rows.size() != 1) return absl::DataLossError("the table waypost_store must have one row");
  RETURN_IF_ERROR(CheckCurrentFormat(rows[0][0].number));
  return rows[0][1].number;
}

absl::StatusOr<Changes> Reader::ReadChanges(std::optional<uint64_t> sequence) {
  Changes changes;
  ASSIGN_OR_RETURN(changes.sequence, ReadSequence());
  if (sequence == changes.sequence) return changes;
  changes.complete =
      !sequence || *sequence > changes.sequence || changes.sequence - *sequence >= kRemovalCommits;
  ASSIGN_OR_RETURN(
      Rows rows,
      changes.complete
          ? connection_.Query("SELECT * FROM waypost_graphs")
          : connection_.Query("SELECT * FROM waypost_graphs WHERE sequence > $1", {*sequence}));
  for (const Row& row : rows) changes.heads.push_back(HeadOf(row));
  if (changes.complete) return changes;
  ASSIGN_OR_RETURN(rows, connection_.Query("SELECT name FROM waypost_removals WHERE sequence > $1",
                                           {*sequence}));
  for (const Row& row : rows) changes.removed.push_back(row[0].bytes);
  return changes;
}

absl::StatusOr<uint64_t> Reader::ReadPortalsVersion() {
  ASSIGN_OR_RETURN(const Rows rows,
                   connection_.Query("SELECT sequence FROM waypost_portals_version"));
  if (rows.size() == 1) return rows[0][0].number;
  return absl::DataLossError("the table waypost_portals_version must have one row");
}

absl::StatusOr<Portals> Reader::ReadPortals() {
  Portals portals;
  ASSIGN_OR_RETURN(portals.version, ReadPortalsVersion());
  ASSIGN_OR_RETURN(const Rows rows, connection_.Query("SELECT * FROM waypost_portals"));
  for (const Row& row : rows) {
    const bool sound = Checksum({}, row[0].bytes + row[2].bytes) == row[1].number;
    portals.by_name[row[0].bytes] = sound ? DecodePortal(row[2].bytes) : Portal();
  }
  return portals;
}

}  // namespace waypost::store
