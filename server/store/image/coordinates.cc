#include "server/store/image/coordinates.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <string_view>
#include <type_traits>

namespace waypost::store {
namespace {

constexpr size_t kBlockPoints = 100'000;

template <typename T>
constexpr size_t kAxes = sizeof(T) / sizeof(double);

template <typename T>
auto& AxisOf(T& point, size_t axis) {
  if constexpr (kAxes<T> == 1) {
    return point;
  } else if constexpr (kAxes<T> == 2) {
    return axis == 0 ? point.x : point.y;
  } else {
    return axis == 2 ? point.height : AxisOf(point.at, axis);
  }
}

template <typename Real>
using BitsOf = std::conditional_t<sizeof(Real) == 4, uint32_t, uint64_t>;

template <typename Real, typename T>
void WriteAxis(std::span<const T> block, size_t axis, ByteWriter& out) {
  char* const bytes = out.Extend(block.size() * sizeof(Real));
  for (size_t i = 0; i < block.size(); ++i) {
    const auto bits = std::bit_cast<BitsOf<Real>>(static_cast<Real>(AxisOf(block[i], axis)));
    for (size_t byte = 0; byte < sizeof bits; ++byte) {
      bytes[byte * block.size() + i] = static_cast<char>(bits >> (8 * byte));
    }
  }
}

template <typename Real, typename T>
void ReadAxis(ByteReader& in, size_t axis, std::span<T> block) {
  const std::string_view bytes = in.Bytes(block.size() * sizeof(Real));
  if (!in.ok()) return;
  bool in_range = true;
  for (size_t i = 0; i < block.size(); ++i) {
    BitsOf<Real> bits = 0;
    for (size_t byte = 0; byte < sizeof bits; ++byte) {
      bits |= BitsOf<Real>{static_cast<uint8_t>(bytes[byte * block.size() + i])} << (8 * byte);
    }
    const double value = AxisOf(block[i], axis) = std::bit_cast<Real>(bits);
    in_range = in_range && std::abs(value) <= kMaxCoordinate;
  }
  in.Require(in_range);
}

}  // namespace

template <typename T>
void WriteCoordinates(const std::vector<T>& points, ByteWriter& out) {
  for (size_t first = 0; first < points.size(); first += kBlockPoints) {
    const auto block =
        std::span(points).subspan(first, std::min(kBlockPoints, points.size() - first));
    for (size_t axis = 0; axis < kAxes<T>; ++axis) {
      const bool floats = std::ranges::all_of(block, [axis](const T& point) {
        return static_cast<float>(AxisOf(point, axis)) == AxisOf(point, axis);
      });
      out.Flag(floats);
      floats ? WriteAxis<float>(block, axis, out) : WriteAxis<double>(block, axis, out);
    }
  }
}

template <typename T>
void ReadCoordinates(ByteReader& in, size_t count, std::vector<T>& points) {
  if (!in.Require(count <= in.remaining() / (kAxes<T> * sizeof(float)))) return;
  points.resize(count);
  for (size_t first = 0; first < count; first += kBlockPoints) {
    const auto block = std::span(points).subspan(first, std::min(kBlockPoints, count - first));
    for (size_t axis = 0; axis < kAxes<T>; ++axis) {
      in.Flag() ? ReadAxis<float>(in, axis, block) : ReadAxis<double>(in, axis, block);
    }
  }
}

template void WriteCoordinates(const std::vector<double>&, ByteWriter&);
template void WriteCoordinates(const std::vector<Flat>&, ByteWriter&);
template void WriteCoordinates(const std::vector<Spot>&, ByteWriter&);
template void ReadCoordinates(ByteReader&, size_t, std::vector<double>&);
template void ReadCoordinates(ByteReader&, size_t, std::vector<Flat>&);
template void ReadCoordinates(ByteReader&, size_t, std::vector<Spot>&);

}  // namespace waypost::store
