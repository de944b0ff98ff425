#pragma once

// The stored layout of long arrays of heights, places or spots.
//
// They go in blocks, and each block axis by axis. An axis of a block is in floats if they hold all
// its values exactly, as they do for most baked meshes, and otherwise in doubles. The first bytes
// of all its values come first, then the second, and so on: the high bytes hardly differ, and
// compress well together.

#include <cstddef>
#include <vector>

#include "server/base/plane.h"
#include "server/graph/limits.h"
#include "server/store/bytes.h"

namespace waypost::store {

// Rounding can put a point between two others a little beyond them.
inline constexpr double kMaxCoordinate = 2 * kMaxMagnitude;

// `T` is double, Flat or Spot. The count is not written.
template <typename T>
void WriteCoordinates(const std::vector<T>& points, ByteWriter& out);
template <typename T>
void ReadCoordinates(ByteReader& in, size_t count, std::vector<T>& points);

}  // namespace waypost::store
