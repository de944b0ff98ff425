#include "client/cli/picture/terrain.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/output/text.h"
#include "client/cli/picture/palette.h"

namespace waypost::cli {
namespace {

// None is near the colour of water, of a door or of a search.
constexpr auto kAreaColours = std::to_array<Rgb>(
    {0x9CC98A, 0xC9A98A, 0xC3B1E1, 0x7CC4B8, 0xE3A6BF, 0xB5B867, 0x9FA8DA, 0xB08F8F});

// In a few steps, so that shapes of about one cost share a layer.
Rgb Costed(Rgb colour, double cost) {
  const double steps = std::min(4.0, std::ceil(std::abs(std::log2(cost))));
  return palette::Blend(colour, cost > 1 ? palette::kCostly : palette::kCheap, 0.15 + 0.13 * steps);
}

Rgb Gated(Rgb colour) { return palette::Blend(colour, palette::kGated, 0.55); }

}  // namespace

Terrain::Terrain(const v1::Graph& graph) : of_edges_(graph.has_waypoints()) {
  types_.fill(&v1::AreaType::default_instance());
  for (const v1::AreaType& type : graph.area_types()) types_.at(type.id()) = &type;
  bool has_water = false;
  for (size_t area = 0; area < colours_.size(); ++area) {
    colours_[area] = kAreaColours[(area + kAreaColours.size() - 1) % kAreaColours.size()];
    if (types_[area]->needs() != v1::ABILITY_SWIM || area == 0 || has_water) continue;
    colours_[area] = palette::kWater;
    has_water = true;
  }
}

Rgb Terrain::ColourOf(Rgb plain, uint32_t area, double cost, uint32_t needs) {
  seen_.set(area);
  Rgb colour = area == 0 ? plain : colours_[area];
  if (cost != 1) {
    (cost > 1 ? seen_costly_ : seen_cheap_) = true;
    colour = Costed(colour, cost);
  }
  needs &= ~types_[area]->needs();
  seen_needs_ |= needs;
  return needs == 0 ? colour : Gated(colour);
}

void Terrain::Explain(Rgb plain, const std::string& plain_name, Sheet& sheet) const {
  const auto explain = std::bind_front(of_edges_ ? &Sheet::ExplainLine : &Sheet::Explain, &sheet);
  for (size_t area = 0; area < types_.size(); ++area) {
    if (!seen_[area]) continue;
    const v1::AreaType& type = *types_[area];
    std::vector<std::string> notes;
    if (area > 0 && !type.name().empty()) notes.push_back(absl::StrCat("area ", area));
    if (type.has_cost() && type.cost() != 1) notes.push_back("cost " + FormatNumber(type.cost()));
    if (type.needs() != 0) notes.push_back("needs " + FormatAbilities(type.needs()));
    std::string meaning = type.name();
    if (meaning.empty()) meaning = area == 0 ? plain_name : absl::StrCat("area ", area);
    if (!notes.empty()) absl::StrAppend(&meaning, " (", absl::StrJoin(notes, ", "), ")");
    explain(area == 0 ? plain : colours_[area], meaning);
  }
  if (seen_costly_) explain(Costed(plain, 4), "costly");
  if (seen_cheap_) explain(Costed(plain, 0.25), "cheap");
  if (seen_needs_ != 0) explain(Gated(plain), "needs " + FormatAbilities(seen_needs_));
}

}  // namespace waypost::cli
