#include "server/store/transaction.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "common/status_macros.h"
#include "server/store/packing.h"
#include "server/store/reader.h"
#include "server/store/schema.h"

namespace waypost::store {
namespace {

constexpr size_t kPartBytes = size_t{1} << 20;

bool Allows(const Write& write, const std::optional<Head>& old) {
  const uint64_t version = old ? old->version : 0;
  if (write.seen_version.value_or(version) != version) return false;
  if (write.kind == Write::Kind::kCreate) return true;
  return old && old->history == write.head.history &&
         (write.kind != Write::Kind::kExpire || old->uses == write.head.uses);
}

}  // namespace

absl::Status Transaction::Start() {
  ASSIGN_OR_RETURN(const Rows rows,
                   connection_.Query("UPDATE waypost_store SET sequence = sequence + 1"
                                     " RETURNING format, sequence"));
  if (rows.size() != 1) return absl::DataLossError("the table waypost_store must have one row");
  sequence_ = rows[0][1].number;
  return CheckCurrentFormat(rows[0][0].number);
}

absl::StatusOr<std::optional<std::vector<Head>>> Transaction::Apply(std::span<const Write> writes) {
  std::vector<std::optional<Head>> old(writes.size());
  absl::flat_hash_set<uint64_t> added{0};
  for (size_t i = 0; i < writes.size(); ++i) {
    const Write& write = writes[i];
    if (write.kind == Write::Kind::kPortal) {
      ASSIGN_OR_RETURN(const uint64_t version, Reader(connection_).ReadPortalsVersion());
      if (version != write.seen_version) return std::nullopt;
      continue;
    }
    ASSIGN_OR_RETURN(old[i], Reader(connection_).FindHead(write.head.name));
    if (!Allows(write, old[i])) return std::nullopt;
    if (write.kind != Write::Kind::kCreate) continue;
    // A fork builds on a layer that may since have been dropped.
    const uint64_t below = write.layers.empty() ? write.head.layer : write.layers.front().parent;
    ASSIGN_OR_RETURN(const bool founded, added.contains(below) ? true : HasLayer(below));
    if (!founded) return std::nullopt;
    for (const StoredLayer& layer : write.layers) added.insert(layer.id);
  }
  std::vector<Head> heads(writes.size());
  for (size_t i = 0; i < writes.size(); ++i) {
    ASSIGN_OR_RETURN(heads[i], ApplyOne(writes[i], old[i]));
  }
  return heads;
}

absl::StatusOr<bool> Transaction::HasLayer(uint64_t id) {
  ASSIGN_OR_RETURN(const Rows rows,
                   connection_.Query("SELECT id FROM waypost_layers WHERE id = $1", {id}));
  return !rows.empty();
}

absl::StatusOr<Head> Transaction::ApplyOne(const Write& write, const std::optional<Head>& old) {
  Head head = write.head;
  head.sequence = sequence_;
  switch (write.kind) {
    case Write::Kind::kTouch:
      RETURN_IF_ERROR(connection_.Run(
          "UPDATE waypost_graphs SET uses = uses + 1, sequence = $1 WHERE name = $2",
          {sequence_, head.name}));
      return head;
    case Write::Kind::kPortal:
      RETURN_IF_ERROR(SetPortal(head.name, write.portal));
      return head;
    case Write::Kind::kDelete:
    case Write::Kind::kExpire:
      RETURN_IF_ERROR(Remove(*old, write.kind == Write::Kind::kExpire));
      return head;
    case Write::Kind::kCreate: {
      ASSIGN_OR_RETURN(const uint64_t highest, old ? old->version : FloorOf(head.name));
      head.version = std::max(head.version, highest + 1);
      if (old) RETURN_IF_ERROR(DropHistory(old->history));
      RETURN_IF_ERROR(Insert(write, head.layer_step));
      break;
    }
    case Write::Kind::kAdvance:
      head.uses = old->uses;
      if (head.layer != old->layer) {
        RETURN_IF_ERROR(connection_.Run("DELETE FROM waypost_log WHERE line = $1", {head.history}));
        RETURN_IF_ERROR(
            connection_.Run("DELETE FROM waypost_keys WHERE line = $1 AND step < $2",
                            {head.history, head.step - std::min(head.step, kKeySteps)}));
      }
      RETURN_IF_ERROR(Insert(write, old->step));
      break;
  }
  RETURN_IF_ERROR(PutHead(head));
  if (old && old->layer != head.layer) RETURN_IF_ERROR(Release(old->layer));
  return head;
}

absl::Status Transaction::InsertLayer(const StoredLayer& layer) {
  const uint64_t parts = (layer.bytes.size() + kPartBytes - 1) / kPartBytes;
  RETURN_IF_ERROR(connection_.Run("INSERT INTO waypost_layers VALUES ($1, $2, $3)",
                                  {layer.id, layer.parent, parts}));
  for (uint64_t part = 0; part < parts; ++part) {
    const std::string_view bytes =
        std::string_view(layer.bytes).substr(part * kPartBytes, kPartBytes);
    const uint64_t checksum = Checksum({layer.id, layer.parent, parts, part}, bytes);
    RETURN_IF_ERROR(connection_.Run("INSERT INTO waypost_parts VALUES ($1, $2, $3, $4)",
                                    {layer.id, part, checksum, Blob{bytes}}));
  }
  return absl::OkStatus();
}

absl::Status Transaction::RewriteLayer(const StoredLayer& layer) {
  RETURN_IF_ERROR(connection_.Run("DELETE FROM waypost_layers WHERE id = $1", {layer.id}));
  RETURN_IF_ERROR(connection_.Run("DELETE FROM waypost_parts WHERE layer = $1", {layer.id}));
  return InsertLayer(layer);
}

absl::Status Transaction::Insert(const Write& write, uint64_t after_step) {
  for (const StoredLayer& layer : write.layers) RETURN_IF_ERROR(InsertLayer(layer));
  const uint64_t history = write.head.history;
  for (const LogEntry& entry : write.log) {
    const uint64_t checksum =
        Checksum({history, std::exchange(after_step, entry.step), entry.step}, entry.bytes);
    RETURN_IF_ERROR(connection_.Run("INSERT INTO waypost_log VALUES ($1, $2, $3, $4)",
                                    {history, entry.step, checksum, Blob{entry.bytes}}));
  }
  for (const EditKey& key : write.keys) {
    const uint64_t checksum = Checksum({history, key.fingerprint, key.step}, key.key);
    RETURN_IF_ERROR(connection_.Run("INSERT INTO waypost_keys VALUES ($1, $2, $3, $4, $5)",
                                    {history, Blob{key.key}, key.fingerprint, key.step, checksum}));
  }
  return absl::OkStatus();
}

absl::Status Transaction::PutHead(const Head& head) {
  const std::string details = EncodeDetails(head);
  return connection_.Run(
      "INSERT INTO waypost_graphs VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (name) DO"
      " UPDATE SET line = $2, version = $3, layer = $4, details = $5, checksum = $6, uses = $7,"
      " sequence = $8",
      {head.name, head.history, head.version, head.layer, Blob{details},
       uint64_t{ChecksumOf(head, details)}, head.uses, head.sequence});
}

absl::Status Transaction::SetPortal(const std::string& name, const std::string& bytes) {
  RETURN_IF_ERROR(connection_.Run("UPDATE waypost_portals_version SET sequence = $1", {sequence_}));
  RETURN_IF_ERROR(connection_.Run("DELETE FROM waypost_portals WHERE name = $1", {name}));
  if (bytes.empty()) return absl::OkStatus();
  return connection_.Run("INSERT INTO waypost_portals VALUES ($1, $2, $3)",
                         {name, uint64_t{Checksum({}, name + bytes)}, Blob{bytes}});
}

absl::Status Transaction::Remove(const Head& head, bool expired) {
  RETURN_IF_ERROR(connection_.Run("DELETE FROM waypost_graphs WHERE name = $1", {head.name}));
  RETURN_IF_ERROR(connection_.Run("INSERT INTO waypost_removals VALUES ($1, $2, $3, $4)",
                                  {sequence_, head.name, head.version, uint64_t{expired}}));
  RETURN_IF_ERROR(connection_.Run("DELETE FROM waypost_removals WHERE sequence < $1",
                                  {sequence_ - std::min(sequence_, kRemovalCommits)}));
  RETURN_IF_ERROR(
      connection_.Run("INSERT INTO waypost_floors VALUES ($1, $2) ON CONFLICT (bucket) DO UPDATE"
                      " SET version = $2 WHERE waypost_floors.version < $2",
                      {FloorBucket(head.name), head.version}));
  RETURN_IF_ERROR(DropHistory(head.history));
  return Release(head.layer);
}

absl::Status Transaction::DropHistory(uint64_t history) {
  RETURN_IF_ERROR(connection_.Run("DELETE FROM waypost_log WHERE line = $1", {history}));
  return connection_.Run("DELETE FROM waypost_keys WHERE line = $1", {history});
}

absl::Status Transaction::Release(uint64_t layer) {
  while (layer != 0) {
    ASSIGN_OR_RETURN(
        const Rows deleted,
        connection_.Query("DELETE FROM waypost_layers WHERE id = $1"
                          " AND NOT EXISTS (SELECT 1 FROM waypost_graphs WHERE layer = $1)"
                          " AND NOT EXISTS (SELECT 1 FROM waypost_layers WHERE parent = $1)"
                          " RETURNING parent",
                          {layer}));
    if (deleted.empty()) break;
    RETURN_IF_ERROR(connection_.Run("DELETE FROM waypost_parts WHERE layer = $1", {layer}));
    layer = deleted[0][0].number;
  }
  return absl::OkStatus();
}

absl::StatusOr<uint64_t> Transaction::FloorOf(const std::string& name) {
  ASSIGN_OR_RETURN(const Rows rows,
                   connection_.Query("SELECT version FROM waypost_floors WHERE bucket = $1",
                                     {FloorBucket(name)}));
  return rows.empty() ? 0 : rows[0][0].number;
}

}  // namespace waypost::store
