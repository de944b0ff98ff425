#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

constexpr const char* kEdges = "from,to\n1,2\n";

TEST(CsvTest, EdgesAloneNameTheirNodesAndCostOne) {
  EXPECT_EQ(Read({"from,to\n9,4\n4,18446744073709551615\n"}),
            "9 4 18446744073709551615; 9>4=1; 4>18446744073709551615=1");
}

TEST(CsvTest, AnIdWithTwoExponentsIsAName) {
  EXPECT_THAT(Read({"from,to\nbeef,1EE2\n"}), ::testing::EndsWith("=1"));
}

TEST(CsvTest, CostDefaultsToDistance) {
  EXPECT_EQ(Read({"id,x,y\n1,0,0\n2,3,4\n", "from,to,cost\n1,2,\n2,1,9\n"}),
            "1(0,0,0) 2(3,4,0); 1>2=5; 2>1=9");
  EXPECT_EQ(Read({kEdges, "id,x,y,z\n1,0,0,\n2,0,0,2\n"}), "1(0,0,0) 2(0,0,2); 1>2=2");
}

TEST(CsvTest, NodesNeedNoPositionsOrEdges) {
  EXPECT_EQ(Read({"id,name\n1,Bronze\n2,Iron\n", "from,to\n"}), "1 2");
}

TEST(CsvTest, ReadsEveryEdgeColumn) {
  EXPECT_EQ(Read({"from,to,cost,reverse_cost,two_way,area,needs\n1,2,3,4,true,5,swim|door\n"}),
            "1 2; 1>2=3 area 5 needs 65; 2>1=4 area 5 needs 65");
}

TEST(CsvTest, ColumnsSayWhichEdgesLeadBack) {
  for (const char* file :
       {"from,to,two_way\n1,2,YES\n", "from,to,two_way\n1,2,WAHR\n", "from,to,oneway\n1,2,0\n",
        "Source,Target,Type\n1,2,Undirected\n", "from,to,reverse_cost\n1,2,1\n"}) {
    EXPECT_EQ(Read({file}), "1 2; 1>2=1; 2>1=1") << file;
  }
}

TEST(CsvTest, TwoWayOptionYieldsToColumn) {
  v1::FileOptions options;
  options.set_two_way(true);
  EXPECT_EQ(Read({"from,to,two_way\n1,2,\n2,3,no\n"}, options), "1 2 3; 1>2=1; 2>1=1; 2>3=1");
}

TEST(CsvTest, NeedsAreNamesOrMasks) {
  for (const char* needs : {"Swim + DOOR", "\"swim, door\"", "ABILITY_SWIM|64", "65", "0x41"}) {
    EXPECT_EQ(Read({std::string("from,to,needs\n1,2,") + needs}), "1 2; 1>2=1 needs 65") << needs;
  }
  EXPECT_THAT(Read({"from,to,needs\n1,2,swin\n"}),
              StartsWith(R"(a: line 2: needs has "swin" but takes none, swim, crawl)"));
}

TEST(CsvTest, SavedFormsGiveTheSameGraph) {
  for (const char* file : {
           "from,to,cost\n1,2,1234.5\n2,3,7",
           "COST,To,From\n1234.5,2,1\n7,3,2\n",
           "from;to;cost\n1;2;1234,5\n2;3;7\n",
           "from;to;cost\n1;2;1.234,5\n2;3;7\n",
           "from;to;cost\n1;2;1\u00A0234,5\n2;3;7\n",
           "from;to;cost\n1;2;1234.5\n2;3;7\n",
           "from,to,cost\n1,2,\"1,234.5\"\n2,3,7\n",
           "from\tto\tcost\n1\t2\t1234.5\n2\t3\t7\n",
           "sep=|\nfrom|to|cost\n1|2|1234.5\n2|3|7\n",
           " from , to , cost \n 1 , 2 , 1234.5 \n2,3,7\u00A0\n",
           "\"from\",\"to\",\"cost\"\n\"1\",\"2\",\"1234.5\"\n2,3,7\n",
           "Harbour roads,,\n\nfrom,to,cost\n,,\n1,2,1234.5\n\n2,3,7\n,,\n",
           "Roads, cost, 2024\nfrom,to,cost\n1,2,1234.5\n2,3,7\n",
           "from,to,cost,,\n1,2,1234.5,,\n# closed in winter\n2,3,7,,\n",
           "Source,Target,Length (m)\n1,2,1234.5\n2,3,7\n",
           ",from,to,cost\n0,1.0,2.0,1234.5\n1,2.0,3.0,7.0\n",
           "# from,to,cost\n1.00e+00,2.00e+00,1.2345e+03\n2e0,3E+00,7\n",
           "from,to,name,cost\n1,2,\"The \"\"Old\"\",\nbridge\",1234.5\n2,3,,7\n",
           "from,to,cost,lanes\n1,2,1234.5,2\n2,3,7,4\n",
           "u,v,osmid,maxspeed,oneway,length\n1,2,91,30,True,1234.5\n2,3,92,50,True,7\n",
       }) {
    EXPECT_EQ(Read({file}), "1 2 3; 1>2=1234.5; 2>3=7") << file;
  }
}

TEST(CsvTest, OtherRowsSettleWhatAMarkMeans) {
  EXPECT_EQ(Read({"from,to,cost\n1,2,1.234\n"}), "1 2; 1>2=1.234");
  EXPECT_EQ(Read({"from;to;cost\n1;2;1,234\n"}), "1 2; 1>2=1.234");
  EXPECT_EQ(Read({"from;to;cost\n1;2;1.234\n2;1;0.5\n"}), "1 2; 1>2=1.234; 2>1=0.5");
}

TEST(CsvTest, RefusesMarkThatCouldGroupThousands) {
  for (const char* file : {"from;to;cost\n1;2;1.234\n", "from;to;cost\n1;2;1.234\n2;1;0,5\n",
                           "from,to,cost\n1,2,\"1,234\"\n", "from,to\n1,1.200\n"}) {
    EXPECT_THAT(Read({file}), AllOf(StartsWith("a: line 2: "), HasSubstr("could group thousands")));
  }
}

TEST(CsvTest, RefusesIdThatASpreadsheetRounded) {
  EXPECT_EQ(Read({"from,to\n1e+05,1.2e+07\n"}), "100000 12000000; 100000>12000000=1");
  EXPECT_THAT(Read({"from,to\n1,1.23457E+11\n"}), HasSubstr("may have lost digits"));
  EXPECT_THAT(Read({"from,to\n1,1.25e1\n"}), HasSubstr("must be a whole number"));
}

TEST(CsvTest, NeverIgnoresColumnThatCouldMatter) {
  EXPECT_THAT(Read({"from,to,cots\n1,2,3\n"}),
              StartsWith(R"(a: line 1: column "cots" is unknown but looks like "cost")"));
  EXPECT_THAT(Read({"from,to,minutes\n1,2,3\n"}), HasSubstr("which could be a cost"));
  EXPECT_THAT(Read({kEdges, "id,x,y,depth\n1,2,3,4\n"}), HasSubstr("which could be a coordinate"));
  EXPECT_EQ(Read({"from,to,_minutes,street\n1,2,3,High St\n"}), "1 2; 1>2=1");
}

TEST(CsvTest, NamesFaultsInHeader) {
  EXPECT_THAT(Read({"from,cost\n1,2\n"}),
              HasSubstr(R"(line 1: the header has no column "target")"));
  EXPECT_THAT(Read({kEdges, "id,x\n1,2\n"}), HasSubstr(R"(no column "y")"));
  EXPECT_THAT(Read({"from,to,cost,weight\n"}), HasSubstr(R"("cost" and "weight" both mean cost)"));
  EXPECT_THAT(Read({"from,to,two_way,one_way\n"}), HasSubstr("both two_way and one_way"));
  EXPECT_THAT(Read({"1,2\n2,3\n"}), HasSubstr("header source,target"));
}

TEST(CsvTest, RefusesHeaderWithoutRows) {
  EXPECT_THAT(Read({"from,to\n"}), StartsWith("a: no rows follow the header on line 1"));
  EXPECT_THAT(Read({kEdges, "id,x,y\n"}), StartsWith("b: no rows follow"));
}

TEST(CsvTest, NamesBadRow) {
  const auto read = [](const std::string& row) { return Read({"from,to,cost,area\n\n" + row}); };
  EXPECT_THAT(read("1,2"), StartsWith("a: line 3 has 2 fields but the header on line 1 has 4"));
  EXPECT_THAT(read("1,2,0,5,1"), HasSubstr("such as a decimal comma"));
  EXPECT_THAT(read("1,2,-3,0"), StartsWith("a: line 3: cost is -3 but"));
  EXPECT_THAT(read("1,2,NaN,0"), StartsWith("a: line 3: cost is nan but"));
  EXPECT_THAT(read("1,2,5 km,0"), StartsWith(R"(a: line 3: cost is "5 km" but)"));
  EXPECT_THAT(read("1,2,3,256"), StartsWith(R"(a: line 3: area is "256" but)"));
  EXPECT_THAT(read("#REF!,2,3,0"), StartsWith(R"(a: line 3: source is "#REF!" but)"));
  EXPECT_THAT(read("1,\"2,3,0"), StartsWith("a: line 3 opens a quote that is never closed"));
}

TEST(CsvTest, CountsLinesInsideQuotes) {
  EXPECT_THAT(Read({"from,to,note\n1,2,\"two\nlines\"\n1,1.5,\n"}),
              StartsWith("a: line 4: target is"));
}

TEST(CsvTest, NamesMissingAndRepeatedNodes) {
  EXPECT_EQ(Read({kEdges, "id\n1\n"}),
            "a: line 2: the edge from 1 to 2 names node 2, which is not in the graph");
  EXPECT_EQ(Read({kEdges, "id\n1\n2\n1\n"}), "b: line 4: node 1 is given twice");
}

TEST(CsvTest, StopsAtLimits) {
  EXPECT_THAT(Read({kEdges}, {}, {.graph = {.max_nodes = 1}}),
              StartsWith("RESOURCE_EXHAUSTED: a: line 2: 2 nodes"));
  EXPECT_THAT(Read({"from,to,two_way\n1,2,1\n"}, {}, {.graph = {.max_edges = 1}}),
              StartsWith("RESOURCE_EXHAUSTED: a: line 2: 2 edges"));
}

TEST(CsvTest, IdsMayBeNames) {
  std::vector<std::string> warnings;
  const Graph graph =
      ReadGraphFiles({{"n", "Id,Label,degree\n\"Jon \"\"S\"\"\",x,4\ne2,y,1\n7,z,1"},
                      {"e", "Source,Target\ne2,7\n7,7"}},
                     {}, {}, {}, &warnings)
          .value();
  v1::Graph download;
  ASSERT_TRUE(download.ParseFromString(Exported(graph)));
  const auto& nodes = download.waypoints().nodes();
  EXPECT_EQ(nodes[0].name(), "Jon \"S\"");
  EXPECT_EQ(nodes[1].id(), download.waypoints().edges(0).source());
  EXPECT_EQ(nodes[2].id(), 7);
  EXPECT_THAT(warnings, ::testing::ElementsAre(::testing::HasSubstr("some have names, such as")));
  EXPECT_THAT(Read({"id\ngate", "from,to\ngate,kep"}),
              ::testing::HasSubstr("names node \"kep\", which is not"));
  EXPECT_THAT(Read({"from,to\ngate,#REF!"}), ::testing::HasSubstr("line 2: target is \"#REF!\""));
}

TEST(CsvTest, ReadsTheTablesOfOsmnxAndQgis) {
  EXPECT_EQ(Read({"osmid,y,x,street_count,highway\n5,2,1,3,\n6,4,3,1,stop",
                  "u,v,key,osmid,highway,oneway,area,from,to,length\n5,6,0,\"[1, "
                  "2]\",path,True,yes,6,5,9.5"}),
            "5(1,2,0) 6(3,4,0); 5>6=9.5");
  EXPECT_EQ(
      Read({"fid,lat,lon,population\n5,2,1,300", "fid,source,target,length,lanes\n1,5,5,2,4"}),
      "5(1,2,0); 5>5=2");
  EXPECT_EQ(Read({"id,x,y\n5,1,2\n6,3,4", "node_from,node_to,cost\n5,6,2"}),
            "5(1,2,0) 6(3,4,0); 5>6=2");
  EXPECT_TRUE(Load({"id,x,y,lon,lat,population\n10.0.0.1,1,2,3,4,5",
                    "from,to,cost,node1\n10.0.0.1,10.0.0.1,1,7"})
                  .ok());
}

}  // namespace
}  // namespace waypost::testing
