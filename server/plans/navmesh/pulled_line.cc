#include <algorithm>
#include <utility>

#include "server/plans/agent/sent_line.h"

namespace waypost {
namespace {

// A taut path over a navmesh. Its cost is as seen from above.
class PulledLine final : public SentLine {
 public:
  PulledLine(std::vector<MeshLeg> legs, Flat position)
      : legs_(std::move(legs)), position_(position) {}

  NodeId end() const override { return legs_.back().polygon; }

  bool Advance(const View& /*view*/, NodeId node) override {
    const auto is_walk_on = [node](const MeshLeg& leg) {
      return leg.polygon == node && !leg.link_cost;
    };
    const auto first = std::ranges::find_if(legs_, is_walk_on);
    if (first == legs_.end()) return false;
    legs_.erase(legs_.begin(), first);
    return true;
  }

  void SetPosition(Flat position) override { position_ = position; }

  double Cost(const View& view) const override {
    const auto& mesh = std::get<MeshView>(view);
    double total = 0;
    Flat at = position_;
    for (const MeshLeg& leg : legs_) {
      if (!mesh.CanUse(leg.polygon)) return kInfinity;
      total += leg.link_cost.value_or(mesh.UnitCost(leg.polygon) * Distance(at, leg.end));
      at = leg.end;
    }
    return total;
  }

 private:
  std::vector<MeshLeg> legs_;
  Flat position_;
};

}  // namespace

std::unique_ptr<SentLine> MakeSentLine(const MeshView& /*view*/, Shaping& shaping) {
  if (shaping.result.turns.empty() || shaping.legs.empty()) return nullptr;
  return std::make_unique<PulledLine>(std::move(shaping.legs), shaping.result.turns.front().at);
}

}  // namespace waypost
