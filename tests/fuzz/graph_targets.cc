// The formats that spell out a grid or a waypoint graph, and the API's own forms.
#include <google/protobuf/util/json_util.h>

#include <array>
#include <cstdlib>

#include "tests/fuzz/checks.h"
#include "waypost/v1/graph.pb.h"

namespace waypost::fuzz {
namespace {

constexpr std::array kApiGraphs{
    R"({"area_types": [{"id": 1, "name": "m\u00fcd", "cost": 2, "needs": 1}],
        "grid": {"width": 3, "height": 2, "cell_size": 0.5, "origin": {"x": 1},
          "connectivity": "CONNECTIVITY_EIGHT_WAY", "corner_rule": "CORNER_RULE_CUT_ONE",
          "rows": [{"cells": ".#."}, {"areas": [0, 1, 0], "costs": [2, 3, 1]}],
          "links": [{"source": {"x": 2}, "target": {"y": 1}, "two_way": true, "cost": 4}]},
        "doors": [{"name": "gate", "shut": true, "cells": [{"y": 1, "width": 2, "height": 1}]}]})",
    R"({"waypoints": {
          "nodes": [{"id": 1, "position": {"x": -1e3}}, {"id": "300", "position": {"y": 2}}],
          "edges": [{"source": 1, "target": 300, "twoWay": true, "reverse_cost": 3, "needs": 64},
                    {"source": 1, "target": 1, "cost": null, "area": 2}]},
        "doors": [{"name": "a", "edges": [{"source": 1, "target": 300}]}]})",
    R"({"navmesh": {"up_axis": "UP_AXIS_Z",
          "polygons": [
            {"corners": [{}, {"x": 4}, {"x": 4, "y": 4}, {"y": 4}], "area": 1, "cost": 2},
            {"corners": [{"x": 4}, {"x": 8, "z": 1}, {"x": 4, "y": 4}], "needs": 1,
             "detail": [{"x": 4}, {"x": 8, "z": 1}, {"x": 4, "y": 4}]},
            {"corners": [{"x": 1, "y": 4}, {"x": 3, "y": 4}, {"x": 2, "y": 6}], "blocked": true}],
          "joins": [{"polygon": 0, "side": 2, "other_polygon": 2, "other_side": 0}],
          "links": [{"source": {"x": 1, "y": 1}, "target": {"x": 5, "y": 1}, "two_way": true, "cost": 1,
                     "snap_distance": 2}]},
        "doors": [{"name": "b", "shut": true,
                   "volumes": [{"min": {"x": 5, "z": -1}, "max": {"x": 6, "y": 1, "z": 2}}]}]})",
    // A floor and a ramp on one side, a triangle without area, and a gap to weld.
    R"({"navmesh": {"weld_distance": 0.1, "polygons": [
          {"corners": [{}, {"x": 4}, {"x": 4, "y": 4}, {"y": 4}]},
          {"corners": [{"x": 4}, {"x": 8}, {"x": 4, "y": 4}]},
          {"corners": [{"x": 4}, {"x": 4, "y": 4}, {"x": 8, "z": 3}]},
          {"corners": [{}, {"x": 2}, {"x": 4}]},
          {"corners": [{"x": 1, "y": 4.05}, {"x": 3, "y": 4.05}, {"x": 2, "y": 6}]}]}})",
};

Target MovingAi() {
  return UploadTarget(
      "moving_ai", {"", "connectivity: CONNECTIVITY_FOUR_WAY cell_size: 2 origin { x: 1 }"},
      {UploadInput({"type octile\nheight 2\nwidth 4\nmap\n.S@G\nWT.O\n"}),
       UploadInput({"width 70\r\nheight 1\r\nmap\r\n" + std::string(69, '.') + "S"}, 1)});
}

Target Dimacs() {
  const std::string arcs = "c roads\np sp 3 3\na 1 2 15\na 2 1 7\na 3 1 0\n";
  return UploadTarget(
      "dimacs", {""},
      {UploadInput({arcs}), UploadInput({arcs, "p aux sp co 3\nv 1 -10 20\nv 2 30 4\nv 3 0 0\n"})});
}

Target Csv() {
  const std::string edges =
      "Roads\nfrom;to;cost;two_way;needs;name\n1;2;1.234,5;yes;swim|0x40;\"a;b\"\n2;1;7;no;;c";
  return UploadTarget("csv", {"", "two_way: true"},
                      {UploadInput({edges}), UploadInput({"from\tto\n7\t9\n"}, 1),
                       UploadInput({"from,to,cost,reverse_cost,area\n1,2,0.5,3,4\n"}, 1),
                       UploadInput({"Source,Target,Type\ngate,\"a,b\",Undirected\n",
                                    "Id,lon,lat\ngate,1,2\n\"a,b\",3,4\n"}),
                       UploadInput({edges, "id,x,y,z\n1,0.5,-2,3e2\n2,4,5,6"})});
}

}  // namespace

std::vector<std::string> ApiGraphs() { return {kApiGraphs.begin(), kApiGraphs.end()}; }

std::vector<Target> GraphTargets() {
  std::vector<std::string> json;
  std::vector<std::string> binary;
  for (const char* text : kApiGraphs) {
    v1::Graph graph;
    if (!google::protobuf::util::JsonStringToMessage(text, &graph).ok()) std::abort();
    json.push_back(UploadInput({text}));
    binary.push_back(UploadInput({graph.SerializeAsString()}));
  }
  return {MovingAi(), Dimacs(), Csv(), UploadTarget("api_json", {""}, json),
          UploadTarget("api_binary", {""}, binary)};
}

}  // namespace waypost::fuzz
