#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

std::string Binary(const std::string& text) { return Message(text).SerializeAsString(); }

TEST(ApiJsonTest, ReadsGrid) {
  EXPECT_EQ(Read({R"({
    "area_types": [{"id": 1, "name": "mud", "cost": 3}],
    "grid": {
      "rows": [{"cells": ".#"}, {"areas": [0, 1], "costs": [2, 1]}],
      "links": [{"source": {}, "target": {"x": 1, "y": 1}, "cost": 4, "needs": 128}],
      "width": 2, "height": 2, "corner_rule": "CORNER_RULE_CUT_BOTH"
    }})"}),
            ".#/.1; 0,1 costs 2; cut both; 0>3=4 needs 128; area 1 mud costs 3");
}

TEST(ApiJsonTest, TakesCamelCaseAndIdsAsStrings) {
  EXPECT_EQ(Read({R"({"waypoints": {
    "edges": [{"source": "9007199254740993", "target": 2, "twoWay": true, "reverseCost": 6}],
    "nodes": [{"id": "9007199254740993"}, {"id": 2}]}})"}),
            "9007199254740993 2; 9007199254740993>2=1; 2>9007199254740993=6");
}

TEST(ApiJsonTest, ReadsDoors) {
  EXPECT_EQ(Read({R"({
    "doors": [{"name": "gate", "shut": true, "cells": [{"x": 1, "width": 2, "height": 1}]}],
    "grid": {"width": 3, "height": 1}})"}),
            "...; door gate shut 1,0+2x1");
  EXPECT_THAT(Read({R"({"grid": {"width": 1, "height": 1}, "doors": [{"name": "a"}, {}]})"}),
              StartsWith("a: doors[1]"));
}

TEST(ApiJsonTest, NamesLineOfSyntaxError) {
  EXPECT_THAT(Read({"{\"grid\": {\n\"width\": 1,\n\"height\" 1\n}}"}),
              StartsWith("a: line 3 is not valid JSON"));
  EXPECT_THAT(Read({"{\n\"grid: {}\n}"}), StartsWith("a: line 2 ends inside a string"));
  EXPECT_THAT(Read({"{\n\"grid\": {"}), StartsWith("a: the JSON ends at line 2"));
  EXPECT_THAT(Read({"{}\n{}"}), StartsWith("a: line 1 closes the JSON object but more follows"));
  EXPECT_THAT(Read({"{\"grid\":" + std::string(100'000, '[')}), HasSubstr("levels deep"));
}

TEST(ApiJsonTest, NamesBadField) {
  EXPECT_THAT(Read({R"({"grid": {"widht": 1}})"}), HasSubstr("widht"));
  EXPECT_THAT(Read({R"({"grid": {"width": -1}})"}), HasSubstr("grid.width"));
  EXPECT_THAT(Read({R"({"grid": {"connectivity": "SIX"}})"}), HasSubstr("grid.connectivity"));
  EXPECT_THAT(Read({R"({"waypoints": {"nodes": [{}], "edges": [{}, {"cost": "NaN"}]}})"}),
              StartsWith("a: waypoints.edges[1]: cost is nan"));
  EXPECT_THAT(Read({"{}"}), HasSubstr("neither grid nor waypoints"));
}

TEST(ApiBinaryTest, ReadsPartsEndToEnd) {
  EXPECT_EQ(Read({Binary("area_types { id: 2 name: 'ice' } grid { rows { cells: '.#' } }") +
                  Binary("grid { width: 2 height: 2 rows { cells: '#.' } }")}),
            ".#/#.; area 2 ice");
  EXPECT_EQ(Read({Binary("waypoints { edges { source: 1 target: 1 } }") +
                  Binary("waypoints { nodes { id: 1 } }")}),
            "1; 1>1=1");
}

TEST(ApiBinaryTest, MayStartWithDoor) {
  EXPECT_EQ(
      Read({Binary("doors { name: 'gate' edges { source: 2 target: 1 } }") +
            Binary("waypoints { nodes { id: 1 } nodes { id: 2 } edges { source: 1 target: 2 } }")}),
      "1 2; 1>2=1; door gate open 2-1");
}

TEST(ApiBinaryTest, IsNotMistakenForTextWhenMostlyCells) {
  const std::string row(5000, '.');
  EXPECT_EQ(Read({Binary("area_types { name: 'a long name for plain ground' } "
                         "grid { width: 5000 height: 1 rows { cells: '" +
                         row + "' } }")}),
            row + "; area 0 a long name for plain ground");
}

TEST(ApiBinaryTest, RefusesUnknownFields) {
  EXPECT_THAT(Read({Binary("grid { width: 1 height: 1 }") + "\x78\x01"}),
              HasSubstr("the data at byte 6 has an unknown field"));
}

TEST(ApiBinaryTest, RefusesPartsOfBothKinds) {
  EXPECT_THAT(Read({Binary("grid { width: 1 height: 1 }") + Binary("waypoints { nodes {} }")}),
              HasSubstr("both grid and waypoints"));
}

TEST(ApiBinaryTest, StopsAtLimits) {
  EXPECT_THAT(Read({Binary("grid { width: 4000000000 height: 4000000000 }")}),
              StartsWith("RESOURCE_EXHAUSTED: a: grid: "));
  EXPECT_THAT(Read({Binary("waypoints { nodes { id: 1 } nodes { id: 2 } }")}, {},
                   {.graph = {.max_nodes = 1}}),
              StartsWith("RESOURCE_EXHAUSTED: a: waypoints.nodes[1]: "));
}

}  // namespace
}  // namespace waypost::testing
