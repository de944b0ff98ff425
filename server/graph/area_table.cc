#include "server/graph/area_table.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/limits.h"

namespace waypost {

absl::Status AreaTable::Add(AreaType type) {
  constexpr size_t kMaxNameBytes = 64;
  RETURN_IF_ERROR(CheckArea("id", type.id));
  RETURN_IF_ERROR(CheckFactor("cost", type.cost));
  if (type.name.size() > kMaxNameBytes) {
    return absl::InvalidArgumentError(absl::StrCat("name is over ", kMaxNameBytes, " bytes long"));
  }
  if (std::ranges::count(described_, type.id, &AreaType::id) != 0) {
    return absl::InvalidArgumentError(absl::StrCat("area ", type.id, " is described twice"));
  }
  cost_[type.id] = type.cost;
  needs_[type.id] = type.needs;
  described_.push_back(std::move(type));
  return absl::OkStatus();
}

Abilities AreaTable::NeedsOf(const AreaSet& areas) const {
  Abilities needs = 0;
  for (const AreaType& type : described_) {
    if (areas[type.id]) needs |= type.needs;
  }
  return needs;
}

}  // namespace waypost
