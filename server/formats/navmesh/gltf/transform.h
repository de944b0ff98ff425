#pragma once

#include <array>
#include <cmath>
#include <span>

namespace waypost::formats::gltf {

// An affine map of space, as its three columns and then its shift.
struct Transform {
  using Vector = std::array<double, 3>;

  // Scales, then turns by a quaternion x, y, z, w, and then shifts.
  static Transform Of(std::span<const double> shift, std::span<const double> turn,
                      std::span<const double> scale) {
    const double x = turn[0];
    const double y = turn[1];
    const double z = turn[2];
    const double w = turn[3];
    // Exporters round a quaternion, so it is not quite of unit length.
    const double length = x * x + y * y + z * z + w * w;
    const double k = length > 0 ? 2 / length : 0;
    Transform map{{{{1 - k * (y * y + z * z), k * (x * y + z * w), k * (x * z - y * w)},
                    {k * (x * y - z * w), 1 - k * (x * x + z * z), k * (y * z + x * w)},
                    {k * (x * z + y * w), k * (y * z - x * w), 1 - k * (x * x + y * y)},
                    {shift[0], shift[1], shift[2]}}}};
    for (size_t column = 0; column < 3; ++column) {
      for (double& value : map.columns[column]) value *= scale[column];
    }
    return map;
  }

  // `weight` is 1 for a point and 0 for a direction.
  Vector Apply(const Vector& v, double weight = 1) const {
    Vector out;
    for (size_t i = 0; i < 3; ++i) {
      out[i] = columns[0][i] * v[0] + columns[1][i] * v[1] + columns[2][i] * v[2] +
               columns[3][i] * weight;
    }
    return out;
  }

  // This after `inner`.
  Transform operator*(const Transform& inner) const {
    const auto& [a, b, c, shift] = inner.columns;
    return {{Apply(a, 0), Apply(b, 0), Apply(c, 0), Apply(shift)}};
  }

  bool mirrors() const {
    const auto& [a, b, c, shift] = columns;
    return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
               a[2] * (b[0] * c[1] - b[1] * c[0]) <
           0;
  }

  std::array<Vector, 4> columns{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}}};
};

}  // namespace waypost::formats::gltf
