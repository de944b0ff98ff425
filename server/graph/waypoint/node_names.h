#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"

namespace waypost {

// The names of a graph's nodes, by the ids that IdOfNodeName gives them.
class NodeNames {
 public:
  // Gives the name's id. Fails if the name is unfit, or if another has the same id.
  absl::StatusOr<uint64_t> Add(std::string_view name);

  bool empty() const { return names_.empty(); }
  size_t bytes() const { return names_.capacity() * sizeof(Map::value_type) + text_bytes_; }
  // Empty if the node has none.
  const std::string& Of(uint64_t id) const;
  // For a message: the name in quotes, or else the id.
  std::string Describe(uint64_t id) const;

 private:
  using Map = absl::flat_hash_map<uint64_t, std::string>;

  Map names_;
  size_t text_bytes_ = 0;
};

}  // namespace waypost
