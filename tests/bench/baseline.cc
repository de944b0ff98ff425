#include "tests/bench/baseline.h"

#include <boost/graph/astar_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <functional>
#include <numbers>
#include <utility>
#include <vector>

namespace waypost::bench {
namespace {

struct Weight {
  double cost = 0;
};
using BoostGraph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Weight,
                                                      boost::no_property, uint32_t, uint32_t>;

// Boost.Graph has no other way to stop a search.
struct GoalReached {};

template <typename Base>
struct Visitor : Base {
  uint32_t goal;
  std::vector<uint32_t>* touched;

  void discover_vertex(uint32_t vertex, const BoostGraph& /*graph*/) { touched->push_back(vertex); }
  void examine_vertex(uint32_t vertex, const BoostGraph& /*graph*/) const {
    if (vertex == goal) throw GoalReached();
  }
};

template <typename T>
auto ByVertex(std::vector<T>& values) {
  return boost::make_iterator_property_map(values.begin(),
                                           boost::typed_identity_property_map<uint32_t>());
}

}  // namespace

struct Baseline::State {
  std::vector<uint32_t> vertex_of_node;
  std::vector<std::pair<float, float>> places;
  BoostGraph graph;
  std::vector<uint32_t> parents;
  std::vector<double> costs;
  std::vector<double> keys;
  std::vector<boost::default_color_type> colours;
  std::vector<uint32_t> touched;
  std::vector<uint32_t> path;

  template <typename Search>
  double Run(uint32_t start, uint32_t goal, Search search) {
    costs[start] = keys[start] = 0;
    path.clear();
    try {
      search();
    } catch (const GoalReached&) {
      for (uint32_t vertex = goal; vertex != start; vertex = parents[vertex]) {
        path.push_back(vertex);
      }
    }
    const double cost = costs[goal];
    for (const uint32_t vertex : touched) {
      costs[vertex] = kInfinity;
      colours[vertex] = boost::white_color;
    }
    touched.clear();
    return cost;
  }
};

Baseline::Baseline(const View& view) : state_(std::make_unique<State>()) {
  State& state = *state_;
  std::vector<std::pair<uint32_t, uint32_t>> ends;
  std::vector<Weight> weights;
  std::visit(
      [&](const auto& kind) {
        for (NodeId node = 0; node < kind.node_count(); ++node) {
          state.vertex_of_node.push_back(static_cast<uint32_t>(state.places.size()));
          const Point place = kind.coordinates(node);
          if (kind.CanStandOn(node)) state.places.emplace_back(place.x, place.y);
        }
        for (NodeId node = 0; node < kind.node_count(); ++node) {
          if (!kind.CanStandOn(node)) continue;
          kind.ForEachMove(node, [&](NodeId next, double cost) {
            ends.emplace_back(state.vertex_of_node[node], state.vertex_of_node[next]);
            weights.push_back({cost});
          });
        }
      },
      view);
  const auto count = static_cast<uint32_t>(state.places.size());
  state.graph =
      BoostGraph(boost::edges_are_sorted, ends.begin(), ends.end(), weights.begin(), count);
  state.parents.resize(count);
  state.costs.assign(count, kInfinity);
  state.keys.resize(count);
  state.colours.assign(count, boost::white_color);
}

Baseline::~Baseline() = default;

double Baseline::AStar(NodeId start, NodeId goal) {
  State& state = *state_;
  const uint32_t from = state.vertex_of_node[start];
  const uint32_t to = state.vertex_of_node[goal];
  const auto octile = [places = state.places.data(), end = state.places[to]](uint32_t vertex) {
    const double dx = std::abs(places[vertex].first - end.first);
    const double dy = std::abs(places[vertex].second - end.second);
    return std::max(dx, dy) + (std::numbers::sqrt2 - 1) * std::min(dx, dy);
  };
  return state.Run(from, to, [&] {
    boost::astar_search_no_init(
        state.graph, from, octile, Visitor<boost::default_astar_visitor>{{}, to, &state.touched},
        ByVertex(state.parents), ByVertex(state.keys), ByVertex(state.costs),
        boost::get(&Weight::cost, state.graph), ByVertex(state.colours),
        boost::get(boost::vertex_index, state.graph), std::less<>(), std::plus<>(), kInfinity, 0.0);
  });
}

double Baseline::Dijkstra(NodeId start, NodeId goal) {
  State& state = *state_;
  const uint32_t from = state.vertex_of_node[start];
  const uint32_t to = state.vertex_of_node[goal];
  return state.Run(from, to, [&] {
    boost::dijkstra_shortest_paths_no_init(
        state.graph, from, ByVertex(state.parents), ByVertex(state.costs),
        boost::get(&Weight::cost, state.graph), boost::get(boost::vertex_index, state.graph),
        std::less<>(), std::plus<>(), 0.0,
        Visitor<boost::default_dijkstra_visitor>{{}, to, &state.touched}, ByVertex(state.colours));
  });
}

}  // namespace waypost::bench
