#include "server/graph/limits.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_format.h"

namespace waypost {

absl::Status CheckRange(std::string_view field, double value, double min, double max) {
  if (value >= min && value <= max) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrFormat("%s is %g but must be a number from %g to %g",
                                                    std::string(field), value, min, max));
}

absl::Status CheckPoint(std::string_view field, const Point& point) {
  for (const auto& [axis, value] : {std::pair{".x", point.x}, {".y", point.y}, {".z", point.z}}) {
    if (!(std::abs(value) <= kMaxMagnitude)) {
      return CheckRange(std::string(field) + axis, value, -kMaxMagnitude, kMaxMagnitude);
    }
  }
  return absl::OkStatus();
}

absl::Status CheckBox(std::string_view field, const Box& box) {
  const std::string name(field);
  absl::Status status = CheckPoint(name + ".min", box.min);
  status.Update(CheckPoint(name + ".max", box.max));
  if (!status.ok() ||
      (box.min.x <= box.max.x && box.min.y <= box.max.y && box.min.z <= box.max.z)) {
    return status;
  }
  return absl::InvalidArgumentError(name + ".min is beyond " + name + ".max on some axis");
}

absl::Status CheckArea(std::string_view field, uint64_t area) {
  return CheckRange(field, static_cast<double>(area), 0, kAreaCount - 1);
}

absl::Status CheckCount(std::string_view things, uint64_t count, uint64_t limit,
                        std::string_view flag) {
  limit = std::min(limit, kMaxElements);
  if (count <= limit) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrFormat("%d %s pass the server's limit of %d; send fewer or raise its %s", count,
                      std::string(things), limit, std::string(flag)));
}

}  // namespace waypost
