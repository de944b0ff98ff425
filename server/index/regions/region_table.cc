// The table of a region, from those of its halves.

#include "server/index/regions/region_table.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "server/base/disjoint_sets.h"

namespace waypost {

class RegionTable::Merger {
 public:
  Merger(const RegionTree::Layout& layout, const std::array<const RegionTable*, 2>& halves,
         RegionTable& table)
      : origins_(layout.origins()),
        halves_(halves),
        table_(table),
        separator_(table.separator_),
        gates_(table.gates_) {}

  void Merge() {
    CloseSeparator();
    FillRows(false);
    if (!table_.symmetric_) FillRows(true);
    FillAcross();
    FillParts();
  }

 private:
  // The cost between a point of the separator and a gate, within the gate's half.
  CostCode Direct(size_t point, size_t gate, bool entering) const {
    const RegionTree::Origin origin = origins_[gate];
    const RegionTable& half = *halves_[origin.half];
    return entering ? half.Across(origin.gate)[point] : half.Across(point)[origin.gate];
  }

  // Floyd and Warshall's algorithm.
  void CloseSeparator() {
    const size_t count = separator_;
    closed_.resize(count * count);
    std::vector<int32_t> middles(count * count, kNoMiddle);
    for (size_t from = 0; from < count; ++from) {
      for (size_t to = 0; to < count; ++to) {
        closed_[from * count + to] =
            Decode(std::min(halves_[0]->Across(from)[to], halves_[1]->Across(from)[to]));
      }
    }
    for (size_t middle = 0; middle < count; ++middle) {
      for (size_t from = 0; from < count; ++from) {
        const float there = closed_[from * count + middle];
        if (there >= kNoWay || from == middle) continue;
        const float* onward = &closed_[middle * count];
        float* costs = &closed_[from * count];
        int32_t* ways = &middles[from * count];
        for (size_t to = 0; to < count; ++to) {
          // Without the margin, rounding could make two ways each a part of the other.
          const bool cheaper = there + onward[to] < costs[to] * (1 - 1e-5F);
          costs[to] = cheaper ? there + onward[to] : costs[to];
          ways[to] = cheaper ? static_cast<int32_t>(middle) : ways[to];
        }
      }
    }
    for (size_t i = 0; i < middles.size(); ++i) {
      table_.codes_[table_.middles() + i] = static_cast<uint16_t>(middles[i]);
    }
  }

  void FillRows(bool entering) {
    std::vector<CostCode> direct(separator_ * gates_ + kCodeBlock, kNoWayCode);
    for (size_t point = 0; point < separator_; ++point) {
      for (size_t gate = 0; gate < gates_; ++gate)
        direct[point * gates_ + gate] = Direct(point, gate, entering);
    }
    for (size_t point = 0; point < separator_; ++point) {
      CostCode* row =
          &table_
               .codes_[(entering ? table_.entering() : table_.leaving()) + point * table_.front()];
      costs_.assign(InWholeBlocks(gates_), kNoWay);
      for (size_t other = 0; other < separator_; ++other) {
        const float cost =
            closed_[entering ? other * separator_ + point : point * separator_ + other];
        row[other] = Encode(cost);
        if (cost < kNoWay) LowerByRow(cost, &direct[other * gates_], gates_, costs_.data());
      }
      for (size_t gate = 0; gate < gates_; ++gate) row[separator_ + gate] = Encode(costs_[gate]);
    }
  }

  void FillAcross() {
    for (size_t from = 0; from < gates_; ++from) {
      const RegionTree::Origin origin = origins_[from];
      const CostCode* own = halves_[origin.half]->Across(origin.gate);
      costs_.assign(InWholeBlocks(gates_), kNoWay);
      for (size_t point = 0; point < separator_; ++point) {
        if (own[point] == kNoWayCode) continue;
        LowerByRow(Decode(own[point]), table_.Leaving(point) + separator_, gates_, costs_.data());
      }
      for (size_t to = 0; to < gates_; ++to) {
        const CostCode within =
            origins_[to].half == origin.half ? own[origins_[to].gate] : kNoWayCode;
        table_.codes_[from * gates_ + to] = std::min(within, Encode(costs_[to]));
      }
    }
  }

  // Gates are numbered first here, so that one is the root of each set that has any.
  void FillParts() {
    DisjointSets sets(gates_ + separator_);
    for (size_t half = 0; half < 2; ++half) {
      std::vector<uint32_t> members(halves_[half]->gates_);
      for (uint32_t point = 0; point < separator_; ++point)
        members[point] = static_cast<uint32_t>(gates_) + point;
      for (uint32_t gate = 0; gate < gates_; ++gate) {
        if (origins_[gate].half == half) members[origins_[gate].gate] = gate;
      }
      const size_t skipped = halves_[half]->separator_;
      for (size_t gate = 0; gate < members.size(); ++gate) {
        sets.Join(members[gate], members[halves_[half]->Part(skipped + gate) - skipped]);
      }
    }
    const auto in_front = [&](size_t member) {
      return member < gates_ ? separator_ + member : member - gates_;
    };
    for (uint32_t member = 0; member < sets.size(); ++member) {
      table_.codes_[table_.parts() + in_front(member)] =
          static_cast<uint16_t>(in_front(sets.Root(member)));
    }
  }

  std::span<const RegionTree::Origin> origins_;
  const std::array<const RegionTable*, 2>& halves_;
  RegionTable& table_;
  const size_t separator_;
  const size_t gates_;
  // Between the points of the separator.
  std::vector<float> closed_;
  std::vector<float> costs_;
};

const std::shared_ptr<const RegionTable>& RegionTable::Empty() {
  static const auto kEmpty = std::make_shared<const RegionTable>(RegionTable({}, true, nullptr));
  return kEmpty;
}

RegionTable RegionTable::OfHalves(const RegionTree& tree, RegionId region,
                                  std::unique_ptr<const OwnLayout> own,
                                  const std::array<const RegionTable*, 2>& halves) {
  const RegionTree::Layout layout = own != nullptr ? own->view() : tree.layout(region);
  RegionTable table(layout, halves[0]->symmetric_ && halves[1]->symmetric_, std::move(own));
  Merger(layout, halves, table).Merge();
  return table;
}

bool RegionTable::operator==(const RegionTable& other) const {
  return (own_ == nullptr || other.own_ == nullptr ? own_ == other.own_ : *own_ == *other.own_) &&
         std::tie(fingerprint_, symmetric_, codes_, ways_) ==
             std::tie(other.fingerprint_, other.symmetric_, other.codes_, other.ways_);
}

bool RegionTable::Resembles(const RegionTable& other) const {
  // As a share of the cost, and in units.
  constexpr float kShare = 0.005F;
  constexpr float kSlack = 0.125F;
  const auto shape = [](const RegionTable& table) { return table.own_ ? table.own_->shape : 0; };
  if (shape(*this) != shape(other) || gates_ != other.gates_) return false;
  for (size_t gate = 0; gate < gates_; ++gate) {
    if (Part(separator_ + gate) - separator_ !=
        other.Part(other.separator_ + gate) - other.separator_) {
      return false;
    }
  }
  const auto near = [](CostCode a, CostCode b) {
    return a == b || (std::max(a, b) != kNoWayCode &&
                      std::abs(Decode(a) - Decode(b)) <= kShare * Decode(a) + kSlack);
  };
  return std::ranges::equal(std::span(codes_).first(leaving()),
                            std::span(other.codes_).first(leaving()), near);
}

}  // namespace waypost
