#include "server/search/incremental/flow_field.h"

#include <algorithm>
#include <bit>
#include <numbers>

#include "server/search/tracer.h"

namespace waypost {
namespace {

constexpr uint64_t kClockInterval = 256;

// By direction, the moves that go on the same way: itself and, for a diagonal, its two parts. In
// the open, any other neighbour has as cheap a way that does not pass this cell. The last entry is
// the goal's.
constexpr std::array<uint32_t, 9> kOnward{0x01, 0x02, 0x04, 0x08, 0x13, 0x26, 0x4C, 0x89, 0xFF};
constexpr uint32_t kAllMoves = 0xFF;

// Calls `use(kind)` if the view is of cells.
template <typename Use>
void IfOfCells(const View& view, Use use) {
  std::visit(
      [&]<typename AnyView>(const AnyView& kind) {
        if constexpr (OfCells<AnyView>) use(kind);
      },
      view);
}

// Whether every straight move costs the same, and every diagonal one.
bool HasEvenMoves(const OfCells auto& view) { return view.uniform() && !view.has_links(); }

}  // namespace

FlowField::FlowField(const View& view, NodeId goal) : goal_(goal) {
  Offer(goal, 0, goal);
  IfOfCells(view, [&](const auto& cells) {
    // On a narrower grid, two directions may have the same difference of nodes.
    if (HasEvenMoves(cells) && cells.graph().width() > 2) {
      lines_[0].push_back({0, cells.graph().cell(goal), kDirections.size()});
    }
  });
  if (lines_[0].empty()) heap_.Push(goal, 0);
}

size_t FlowField::bytes() const {
  return sizeof(*this) + nodes_.bytes() + heap_.bytes() +
         (lines_[0].size() + lines_[1].size()) * sizeof(Waiting);
}

SearchStatus FlowField::Reach(const View& view, NodeId start, const SearchLimits& limits,
                              Clock::time_point pause_at, uint64_t& expanded) {
  return std::visit(
      [&]<typename AnyView>(const AnyView& kind) {
        if constexpr (OfCells<AnyView>) {
          if (HasEvenMoves(kind) && heap_.empty()) {
            return Grow([&] { return SettleFromLines(kind); }, start, limits, pause_at, expanded);
          }
          for (std::deque<Waiting>& line : lines_) {
            for (; !line.empty(); line.pop_front()) {
              heap_.Push(kind.graph().node(line.front().cell), line.front().cost);
            }
          }
        }
        return Grow([&] { return SettleFromHeap(kind); }, start, limits, pause_at, expanded);
      },
      view);
}

template <typename Settle>
SearchStatus FlowField::Grow(Settle settle, NodeId start, const SearchLimits& limits,
                             Clock::time_point pause_at, uint64_t& expanded) {
  const Node& state = nodes_.Touch(start);
  while (!state.settled()) {
    if (heap_.empty() && lines_[0].empty() && lines_[1].empty()) return SearchStatus::kUnreachable;
    if (!limits.Affords(range_) || expanded >= limits.max_expansions) {
      return SearchStatus::kOverBudget;
    }
    if (settle() && ++expanded % kClockInterval == 0 && Clock::now() >= pause_at) {
      return SearchStatus::kPaused;
    }
  }
  return limits.Affords(state.cost) ? SearchStatus::kFound : SearchStatus::kOverBudget;
}

inline bool FlowField::Offer(NodeId node, double cost, NodeId next) {
  Node& state = nodes_.Touch(node);
  if (!Cheaper(cost, state.cost) || state.settled()) return false;
  state.cost = cost;
  state.next = next;
  return true;
}

template <typename AnyView>
bool FlowField::SettleFromHeap(const AnyView& view) {
  const NodeId node = heap_.Pop();
  Node& state = nodes_.Touch(node);
  if (state.settled()) return false;
  TraceExpansion(node);
  state.turn = state.next;
  const double cost = range_ = state.cost;
  view.ForEachMoveInto(node, [&](NodeId previous, double move_cost) {
    if (Offer(previous, cost + move_cost, node)) heap_.Push(previous, cost + move_cost);
  });
  return true;
}

template <OfCells AnyView>
inline bool FlowField::SettleFromLines(const AnyView& view) {
  const bool diagonal =
      lines_[0].empty() || (!lines_[1].empty() && lines_[1].front().cost < lines_[0].front().cost);
  std::deque<Waiting>& line = lines_[diagonal ? 1 : 0];
  const auto [cost, cell, direction] = line.front();
  line.pop_front();
  const NodeId node = view.graph().node(cell);
  Node& state = nodes_.Touch(node);
  if (state.settled()) return false;
  TraceExpansion(node);
  const Node& ahead = nodes_.Get(state.next);
  state.turn =
      node != goal_ && ahead.next - state.next == state.next - node ? ahead.turn : state.next;
  range_ = cost;

  uint32_t moves = view.Moves(cell);
  if (moves == kAllMoves) moves = kOnward[direction];
  const double unit = view.EntryCost(node);
  for (; moves != 0; moves &= moves - 1) {
    const auto way = static_cast<size_t>(std::countr_zero(moves));
    const Waiting previous{cost + (way < 4 ? unit : std::numbers::sqrt2 * unit),
                           cell + kDirections[way], way};
    if (Offer(view.graph().node(previous.cell), previous.cost, node)) {
      lines_[way / 4].push_back(previous);
    }
  }
  return true;
}

Route FlowField::Trace(const View& view, NodeId start) const {
  Route route;
  route.reserve(8);
  route.push_back({start, kNoEdge});
  while (route.back().node != goal_) {
    const Node& state = nodes_.Get(route.back().node);
    if (state.turn != state.next) {
      IfOfCells(view,
                [&](const auto& cells) { cells.AppendRun(cells.graph().cell(state.turn), route); });
    } else {
      std::visit([&](const auto& kind) { kind.AppendMove(state.next, route); }, view);
    }
  }
  return route;
}

// It has looked only at moves into settled nodes.
bool FlowField::Survives(std::span<const NodeId> changed) const {
  return std::ranges::none_of(changed, [this](NodeId node) { return Covers(node); });
}

}  // namespace waypost
