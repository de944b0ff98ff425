#include "server/store/backup.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/store/bytes.h"
#include "server/store/layers.h"
#include "server/store/packing.h"
#include "server/store/schema.h"

namespace waypost::store {
namespace {

constexpr std::string_view kBackupMark = "waypost backup\n";
// Leaves room for every edit to come, within a BIGINT.
constexpr uint64_t kVersionEnd = uint64_t{1} << 62;

// The head with its log, its keys, and those of its layers that are not among `sent`.
absl::StatusOr<Write> Gather(Reader& reader, const Head& head,
                             const absl::flat_hash_set<uint64_t>& sent) {
  if (head.damaged) return absl::DataLossError("its head fails its checksum");
  Write graph{.head = head};
  for (uint64_t id = head.layer; id != 0 && !sent.contains(id); id = graph.layers.back().parent) {
    ASSIGN_OR_RETURN(graph.layers.emplace_back(), reader.ReadLayer(id));
  }
  std::ranges::reverse(graph.layers);
  ASSIGN_OR_RETURN(graph.log, reader.ReadLog(head, head.layer_step));
  ASSIGN_OR_RETURN(graph.keys, reader.ReadKeys(head.history));
  return graph;
}

std::string EncodeGraph(const Write& graph) {
  ByteWriter out;
  out.Text(graph.head.name);
  out.Number(graph.head.version);
  out.Number(graph.head.layer);
  out.Text(EncodeDetails(graph.head));
  out.Number(graph.layers.size());
  for (const StoredLayer& layer : graph.layers) {
    out.Number(layer.id);
    out.Number(layer.parent);
    out.Text(layer.bytes);
  }
  out.Number(graph.log.size());
  for (const LogEntry& entry : graph.log) {
    out.Number(entry.step);
    out.Text(entry.bytes);
  }
  out.Number(graph.keys.size());
  for (const EditKey& key : graph.keys) {
    out.Text(key.key);
    out.Word(key.fingerprint);
    out.Number(key.step);
  }
  return out.Take();
}

// It starts with an empty text, where a graph's record has a name.
std::string PortalRecord(const std::string& name, const Portal& portal) {
  ByteWriter out;
  out.Text("");
  out.Text(name);
  out.Text(EncodePortal(portal));
  return out.Take();
}

// A record is its bytes, and a checksum that covers its place too. An empty one ends the backup.
std::string Framed(uint64_t place, std::string_view record) {
  ByteWriter out;
  out.Text(record);
  out.Number(Checksum({place}, record));
  return out.Take();
}

// Turns the records of a backup into writes.
class Restorer {
 public:
  Restorer(uint64_t format, const GraphLimits& limits)
      : format_(format), limits_(limits), layers_(limits) {}

  absl::Status Add(std::string_view record) {
    ByteReader in(record);
    Write& graph = writes_.emplace_back();
    if (format_ >= 5 && record.front() == 0) return AddPortal(record.substr(1), graph);
    Decode(in, graph);
    absl::Status status = in.ended() && names_.insert(graph.head.name).second
                              ? TryLoading(graph)
                              : absl::DataLossError("its record is not valid");
    if (status.ok()) return status;
    const std::string which = absl::StrCat(
        "the graph \"", absl::CHexEscape(graph.head.name.substr(0, 128)), "\" in the backup");
    return absl::IsResourceExhausted(status)
               ? absl::ResourceExhaustedError(absl::StrCat(which, ": ", status.message()))
               : absl::InvalidArgumentError(absl::StrCat(which, " is damaged: ", status.message()));
  }

  std::vector<Write> Take() { return std::move(writes_); }

 private:
  absl::Status AddPortal(std::string_view record, Write& write) {
    ByteReader in(record);
    write.kind = Write::Kind::kPortal;
    write.head.name = in.Text();
    write.portal = in.Text();
    if (in.ended() && !DecodePortal(write.portal).damaged()) return absl::OkStatus();
    return absl::InvalidArgumentError("a portal in the backup is damaged");
  }

  uint64_t Renamed(ByteReader& in, uint64_t id) {
    return id == 0 || !in.Require(new_ids_.contains(id)) ? 0 : new_ids_.at(id);
  }

  void Decode(ByteReader& in, Write& graph) {
    Head& head = graph.head;
    head.name = in.Text();
    head.history = NewStoreId();
    head.version = in.Below<uint64_t>(kVersionEnd);
    head.layer = in.Number();
    in.Require(DecodeDetails(in.Text(), head));
    for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
      const uint64_t old_id = in.Number();
      const StoredLayer& layer = graph.layers.emplace_back(
          StoredLayer{NewStoreId(), Renamed(in, in.Number()), std::string(in.Text())});
      in.Require(new_ids_.emplace(old_id, layer.id).second);
      places_[layer.id] = {writes_.size() - 1, graph.layers.size() - 1};
    }
    head.layer = Renamed(in, head.layer);
    head.origin = Renamed(in, head.origin);
    uint64_t step = head.layer_step;
    for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
      const LogEntry& entry = graph.log.emplace_back(LogEntry{in.Number(), std::string(in.Text())});
      in.Require(entry.step > std::exchange(step, entry.step));
    }
    in.Require(step == head.step);
    absl::flat_hash_set<std::string> keys;
    for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
      const EditKey& key =
          graph.keys.emplace_back(EditKey{std::string(in.Text()), in.Word(), in.Number()});
      in.Require(key.step <= head.step && keys.insert(key.key).second);
    }
  }

  absl::Status Upgrade(Write& graph) const {
    for (StoredLayer& layer : graph.layers) {
      if (layer.parent != 0) continue;
      ASSIGN_OR_RETURN(std::optional<std::string> image, UpgradeImage(layer.bytes, limits_));
      if (image) layer.bytes = *std::move(image);
    }
    return absl::OkStatus();
  }

  absl::Status TryLoading(Write& graph) {
    if (format_ == 1) RETURN_IF_ERROR(Upgrade(graph));
    const auto source = [this](uint64_t id) -> absl::StatusOr<StoredLayer> {
      return writes_[places_.at(id).first].layers[places_.at(id).second];
    };
    ASSIGN_OR_RETURN(latest_, layers_.Load(graph.head.layer, source));
    if (FindBelow(latest_, graph.head.origin) == nullptr) {
      return absl::DataLossError("its first layer is missing");
    }
    return Replay(latest_->graph, graph.log).status();
  }

  const uint64_t format_;
  const GraphLimits limits_;
  std::vector<Write> writes_;
  absl::flat_hash_set<std::string> names_;
  absl::flat_hash_map<uint64_t, uint64_t> new_ids_;
  absl::flat_hash_map<uint64_t, std::pair<size_t, size_t>> places_;
  Layers layers_;
  LayerPtr latest_;  // The instances of an upload come together, so it is decoded once.
};

}  // namespace

absl::StatusOr<BackupReport> WriteBackup(Reader& reader,
                                         absl::FunctionRef<absl::Status(std::string_view)> sink) {
  ASSIGN_OR_RETURN(Changes all, reader.ReadChanges(std::nullopt));
  std::ranges::sort(all.heads, {}, [](const Head& head) {
    return std::tie(head.is_instance() ? head.root : head.name, head.name);
  });
  ByteWriter format;
  format.Number(kFormatVersion);
  RETURN_IF_ERROR(sink(std::string(kBackupMark) + format.Take()));

  BackupReport report;
  absl::flat_hash_set<uint64_t> sent;
  for (const Head& head : all.heads) {
    const absl::StatusOr<Write> graph = Gather(reader, head, sent);
    if (absl::IsDataLoss(graph.status())) {
      report.damaged.push_back(head.name);
      continue;
    }
    RETURN_IF_ERROR(graph.status());
    for (const StoredLayer& layer : graph->layers) sent.insert(layer.id);
    RETURN_IF_ERROR(sink(Framed(report.graph_count++, EncodeGraph(*graph))));
  }
  uint64_t place = report.graph_count;
  const absl::StatusOr<Portals> portals = reader.ReadPortals();
  if (absl::IsDataLoss(portals.status())) {
    report.damaged.emplace_back("all portals");
  } else {
    RETURN_IF_ERROR(portals.status());
    for (const auto& [name, portal] : portals->by_name) {
      if (portal.damaged()) {
        report.damaged.push_back("portal " + name);
      } else {
        RETURN_IF_ERROR(sink(Framed(place++, PortalRecord(name, portal))));
      }
    }
  }
  RETURN_IF_ERROR(sink(Framed(place, "")));
  return report;
}

absl::StatusOr<std::vector<Write>> ReadBackup(std::string_view backup, const GraphLimits& limits) {
  if (!backup.starts_with(kBackupMark)) {
    return absl::InvalidArgumentError("this is not a backup; make one with \"waypost backup\"");
  }
  ByteReader in(backup.substr(kBackupMark.size()));
  const uint64_t format = in.Number();
  if (in.ok()) RETURN_IF_ERROR(CheckFormat("the backup", format));
  Restorer restorer(format, limits);
  for (uint64_t place = 0;; ++place) {
    const std::string_view record = in.Text();
    if (!in.Require(in.Number() == Checksum({place}, record)) || (record.empty() && !in.ended())) {
      return absl::InvalidArgumentError(
          absl::StrCat("the backup is damaged or cut short at record ", place + 1));
    }
    if (record.empty()) return restorer.Take();
    RETURN_IF_ERROR(restorer.Add(record));
  }
}

}  // namespace waypost::store
