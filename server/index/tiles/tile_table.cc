#include "server/index/tiles/tile_table.h"

#include <algorithm>

#include "server/base/hot_code.h"

namespace waypost {

void TileTable::Filler::FindCosts() {
  const size_t count = open_.size();
  costs_.resize(count * count);
  for (size_t first = 0; first < count; first += kLanes) {
    if (fields_.size() <= first / kLanes)
      fields_.push_back(std::make_unique_for_overwrite<TileField<kLanes>>());
    TileField<kLanes>& field = *fields_[first / kLanes];
    const size_t lanes = std::min(kLanes, count - first);
    field.Clear();
    for (size_t lane = 0; lane < lanes; ++lane) field.AddSource(places_[first + lane], lane);
    field.Sweep(moves_);
    for (size_t to = 0; to < count; ++to) {
      for (size_t lane = 0; lane < lanes; ++lane)
        costs_[(first + lane) * count + to] = field.cost(places_[to], lane);
    }
  }
  // So that no gate counts as a third on its own way.
  for (size_t gate = 0; gate < count; ++gate) costs_[gate * count + gate] = kInfinity;
}

void TileTable::Filler::AddArcs(size_t from, TileTable& table) {
  constexpr double kRounding = 1 + 1e-13;
  const size_t count = open_.size();
  const double* direct = &costs_[from * count];
  detours_.assign(count, kInfinity);
  double* detours = detours_.data();
  for (size_t third = 0; third < count; ++third) {
    const double first = direct[third];
    if (first == kInfinity) continue;
    const double* onward = &costs_[third * count];
    for (size_t to = 0; to < count; ++to)
      detours[to] = first + onward[to] < detours[to] ? first + onward[to] : detours[to];
  }
  for (size_t to = 0; to < count; ++to) {
    if (detours[to] <= direct[to] * kRounding) continue;
    table.costs_.push_back(direct[to]);
    table.heads_.push_back(open_[to]);
    const auto before = std::ssize(table.runs_);
    fields_[from / kLanes]->Trace(
        moves_, places_[to], from % kLanes, [&](size_t direction, int moves) {
          table.runs_.push_back(
              static_cast<uint8_t>(direction << kRunBits | static_cast<size_t>(moves - 1)));
        });
    std::reverse(table.runs_.begin() + before, table.runs_.end());
  }
}

absl::StatusOr<std::shared_ptr<const TileTable>> TileTable::Filler::Fill(const GridView& view,
                                                                         const TileLayout& layout,
                                                                         uint32_t tile) {
  moves_.Load(view, layout.BoxOf(tile), TileMoves::Way::kForward);
  if (!moves_.well_scaled())
    return absl::FailedPreconditionError("the costs are too far apart for tiles");
  const std::span<const uint32_t> gates = layout.GatesOf(tile);
  open_.clear();
  places_.clear();
  for (size_t index = 0; index < gates.size(); ++index) {
    if (!view.IsOpen(layout.cell(gates[index]))) continue;
    open_.push_back(static_cast<uint8_t>(index));
    places_.push_back(moves_.PlaceOf(layout.cell(gates[index])));
  }
  auto table = std::make_shared<TileTable>();
  RunHot([&] {
    FindCosts();
    for (size_t index = 0, next = 0; index <= gates.size(); ++index) {
      table->starts_.push_back({static_cast<uint16_t>(table->costs_.size()), 0,
                                static_cast<uint32_t>(table->runs_.size())});
      if (next < open_.size() && open_[next] == index) AddArcs(next++, *table);
    }
  });
  table->ListArcsInto();
  return table;
}

void TileTable::ListArcsInto() {
  for (const uint8_t head : heads_) ++starts_[head].in;
  for (size_t gate = 1; gate < starts_.size(); ++gate)
    starts_[gate].in = static_cast<uint16_t>(starts_[gate].in + starts_[gate - 1].in);
  tails_.resize(heads_.size());
  arcs_in_.resize(heads_.size());
  for (size_t gate = 0; gate + 1 < starts_.size(); ++gate) {
    for (uint16_t arc = starts_[gate].out; arc < starts_[gate + 1].out; ++arc) {
      const size_t place = --starts_[heads_[arc]].in;
      tails_[place] = static_cast<uint8_t>(gate);
      arcs_in_[place] = arc;
    }
  }
  starts_.shrink_to_fit();
  costs_.shrink_to_fit();
  heads_.shrink_to_fit();
  runs_.shrink_to_fit();
}

void TileTable::AppendWay(const GridView& view, const TileLayout& layout,
                          std::span<const uint32_t> gates, size_t from, size_t to,
                          Route& route) const {
  const uint8_t* run = &runs_[starts_[from].run];
  for (size_t arc = starts_[from].out;; ++arc) {
    const Cell end = layout.cell(gates[heads_[arc]]);
    for (Cell at = layout.cell(gates[from]); at != end; ++run) {
      at = at + kDirections[*run >> kRunBits] * (*run % (1 << kRunBits) + 1);
      if (heads_[arc] == to) view.AppendRun(at, route);
    }
    if (heads_[arc] == to) return;
  }
}

}  // namespace waypost
