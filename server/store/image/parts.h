#pragma once

// The stored layout of what all kinds of graph have.

#include <algorithm>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "server/graph/area_table.h"
#include "server/graph/doors.h"
#include "server/graph/edge.h"
#include "server/store/bytes.h"

namespace waypost::store {

inline absl::Status InvalidImage() {
  return absl::DataLossError("its content is not a valid graph");
}

void WriteAreaTable(const AreaTable& table, ByteWriter& out);
AreaTable ReadAreaTable(ByteReader& in);

// The areas and abilities that a graph has ever used.
void WriteUses(const AreaSet& areas, Abilities needs, ByteWriter& out);
void ReadUses(ByteReader& in, AreaSet& areas, Abilities& needs);

// All but the node that it leaves.
void WriteEdge(const Edge& edge, ByteWriter& out);
Edge ReadEdge(NodeId from, NodeId node_count, ByteReader& in);

void WriteDoorDifference(const Doors& before, const Doors& after, ByteWriter& out);
// `fits` and `exists` say whether a door's places, and a shut place, are in the graph.
void ReadDoorDifference(ByteReader& in, absl::FunctionRef<bool(const DoorPlaces&)> fits,
                        absl::FunctionRef<bool(IdPair)> exists, Doors& doors);

// In order, so that equal graphs give equal bytes.
template <typename Key, typename Value>
std::vector<Key> ChangedKeys(const SharedMap<Key, Value>& before,
                             const SharedMap<Key, Value>& after) {
  std::vector<Key> keys;
  after.ForEachDifference(before, [&](const Key& key) { keys.push_back(key); });
  std::ranges::sort(keys);
  return keys;
}

}  // namespace waypost::store
