#pragma once

// What a server sends a mirror, so that it has exactly the same version of a graph. The fields mean
// what those of the same name in proto/waypost/v1/mirror.proto mean.

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "server/catalog/catalog_updater.h"

namespace waypost {

struct PullRequest {
  std::string name;
  uint64_t copy_id = 0;
  std::vector<uint64_t> base_ids = {};
};

struct GraphCopy {
  uint64_t version = 0;
  uint64_t history = 0;
  uint64_t step = 0;
  uint64_t copy_id = 0;
  uint64_t base_id = 0;
  bool continues = false;
  std::string image;
  std::string difference;
  std::string root;
  std::string parent;
  uint64_t parent_version = 0;
  bool expires = false;
};

// The entry is loaded. The caller reaches only the graphs under `prefix`.
GraphCopy CopyOf(const GraphEntry& entry, const PullRequest& request, std::string_view prefix);

// Puts copies into the catalog of an engine that has no store, and takes no other writes. For one
// thread at a time.
class CopyReceiver {
 public:
  // The updater must outlive it.
  explicit CopyReceiver(CatalogUpdater& updater) : updater_(updater) {}

  PullRequest RequestFor(const std::string& name);
  // Takes the answer to the last request. If it fails, the catalog is as it was.
  absl::Status Receive(const std::string& name, const GraphCopy& copy);

 private:
  absl::StatusOr<store::LayerPtr> BaseFor(const GraphCopy& copy, const GraphEntry* old);

  CatalogUpdater& updater_;
  absl::flat_hash_map<uint64_t, std::weak_ptr<const store::Layer>> bases_;
  // Those that the last request named, which must last until its answer.
  std::vector<store::LayerPtr> offered_;
};

}  // namespace waypost
