#pragma once

#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/formats/errors.h"
#include "server/formats/graph_files.h"
#include "server/graph/succession.h"

namespace waypost::formats {

// What the reader of a format is given. The files are recognized, inflated and, if they are text,
// decoded; their names are printable.
struct Upload {
  const GraphFile& file;
  const GraphFile* companion;  // The format's optional second file, or null.
  const v1::FileOptions& options;
  const GraphLimits& limits;
  std::span<const GraphFile* const> companions = {};  // All of them, where it takes many.
  BakeProgress progress = {};                         // May be empty.
  std::vector<std::string>* warnings = nullptr;       // May be null.
  // Buffers, images and the like that came with the file, as they were sent.
  std::span<const GraphFile* const> assets = {};

  // Tells of what is accepted in the file but looks like a mistake.
  template <typename... Parts>
  void Warn(const Parts&... parts) const {
    constexpr size_t kMostWarnings = 8;
    if (warnings == nullptr || warnings->size() >= kMostWarnings) return;
    warnings->push_back(absl::StrCat(file.name, ": ", parts...));
  }
};

inline absl::Status InFile(const GraphFile& file, const absl::Status& status) {
  return Prefixed(status, file.name, ": ");
}

template <typename T>
absl::StatusOr<T> InFile(const GraphFile& file, absl::StatusOr<T> result) {
  if (result.ok()) return result;
  return InFile(file, result.status());
}

// Overrides the singular fields of `grid` with those that `options` set.
inline void ApplyGridOptions(const v1::FileOptions& options, v1::Grid& grid) {
  if (options.connectivity() != v1::CONNECTIVITY_UNSPECIFIED) {
    grid.set_connectivity(options.connectivity());
  }
  if (options.corner_rule() != v1::CORNER_RULE_UNSPECIFIED) {
    grid.set_corner_rule(options.corner_rule());
  }
  if (options.has_cell_size()) grid.set_cell_size(options.cell_size());
  if (options.has_origin()) *grid.mutable_origin() = options.origin();
}

}  // namespace waypost::formats
