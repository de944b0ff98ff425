#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <limits>
#include <string>

#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;
using namespace std::string_literals;

constexpr const char* kMap = "type octile\nheight 1\nwidth 2\nmap\n.@\n";
constexpr const char* kRoadArcs = "p sp 1 0\n";
constexpr const char* kCoordinates = "p aux sp co 1\nv 1 2 3\n";

TEST(GraphFilesTest, FindsFormatFromContentNotName) {
  EXPECT_EQ(Show(ReadGraphFiles({{"roads.csv.gz", kMap}}, {}, {})), ".#");
}

TEST(GraphFilesTest, AnyFileMayBeGzipped) {
  EXPECT_EQ(Read({Gzip(kMap)}), ".#");
  EXPECT_EQ(Read({kRoadArcs, Gzip(kCoordinates)}), "1(2,3,0)");
  EXPECT_EQ(Read({Gzip(Utf16(u"\uFEFFp sp 1 0"))}), "1");
  EXPECT_EQ(Read({Gzip(Message("grid { width: 2 height: 1 }").SerializeAsString())}), "..");
}

TEST(GraphFilesTest, JoinsGzipMembersAndSkipsPadding) {
  EXPECT_EQ(Read({Gzip("from,to\n1") + Gzip(",2\n") + "\0\0\0"s}), "1 2; 1>2=1");
}

TEST(GraphFilesTest, RefusesGzipWithWrongChecksum) {
  std::string packed = Gzip(kMap);
  packed[packed.size() - 8] ^= 1;
  EXPECT_THAT(Read({packed}), StartsWith("a: the gzip data is damaged"));
}

TEST(GraphFilesTest, CapsTotalSizeAsSentAndOnceInflated) {
  const std::string padded = kRoadArcs + std::string(10'000, '\n');
  const uint64_t total = padded.size() + std::string(kCoordinates).size();
  for (const std::string& arcs : {padded, Gzip(padded)}) {
    EXPECT_EQ(Read({arcs, kCoordinates}, {}, {.graph = {}, .max_upload_bytes = total}), "1(2,3,0)");
    EXPECT_THAT(Read({arcs, kCoordinates}, {}, {.graph = {}, .max_upload_bytes = total - 1}),
                AllOf(StartsWith("RESOURCE_EXHAUSTED"), HasSubstr("--max-upload-bytes")));
  }
}

TEST(GraphFilesTest, SaysWhatAWrongFileIs) {
  EXPECT_THAT(Read({""}), StartsWith("a: the file is empty; upload one of these"));
  EXPECT_THAT(Read({"version 1\n0\tx.map\t1\t1\t0\t0\t0\t0\t0\n"}), HasSubstr("is a scenario"));
  EXPECT_THAT(Read({"\xFF\xD8\xFF\xE0\x01\x10JFIF"}), HasSubstr("is a JPEG image"));
  EXPECT_THAT(Read({"PK\x03\x04"}), HasSubstr("a spreadsheet"));
  EXPECT_THAT(Read({Gzip(Gzip(kMap))}), HasSubstr("is gzipped twice"));
  EXPECT_THAT(Read({"Dear all\n"}), HasSubstr(R"(no known format, starting "Dear all")"));
}

TEST(GraphFilesTest, RefusesFilesThatAreNotOneGraph) {
  EXPECT_THAT(Read({}), StartsWith("the upload has no files"));
  EXPECT_THAT(Read({kMap, kMap}), HasSubstr("do not make one graph"));
  EXPECT_THAT(Read({kRoadArcs, "id,x,y\n1,2,3\n"}), StartsWith("a is a DIMACS .gr and b is a CSV"));
  EXPECT_THAT(Read({kCoordinates}), HasSubstr("upload it together with a DIMACS .gr"));
}

TEST(GraphFilesTest, FileNamesInMessagesAreSafeToLog) {
  EXPECT_THAT(Show(ReadGraphFiles({{"x\n\xFF", ""}}, {}, {})), StartsWith(R"(x\x0a\xff: )"));
  EXPECT_THAT(Show(ReadGraphFiles({{"", ""}}, {}, {})), StartsWith("file 1: "));
}

TEST(GraphFilesTest, GridOptionsOverrideTheFile) {
  v1::FileOptions options;
  options.set_connectivity(v1::CONNECTIVITY_FOUR_WAY);
  options.set_corner_rule(v1::CORNER_RULE_CUT_ONE);
  options.set_cell_size(0.5);
  options.mutable_origin()->set_y(3);
  const std::string settings = "; four-way; cut one; size 0.5; origin (0,3,0)";
  EXPECT_EQ(Read({kMap}, options), ".#" + settings);
  EXPECT_EQ(
      Read({R"({"grid": {"width": 1, "height": 1, "cell_size": 9, "origin": {"x": 1}}})"}, options),
      "." + settings);
}

TEST(GraphFilesTest, RefusesOptionsThatAreWrongOrDoNotApply) {
  v1::FileOptions options;
  options.set_cell_size(std::numeric_limits<double>::infinity());
  EXPECT_THAT(Read({kMap}, options), StartsWith("file_options: cell_size is inf"));
  options.set_cell_size(2);
  EXPECT_THAT(Read({kRoadArcs}, options), StartsWith("file_options: cell_size is for grids"));
  options.set_two_way(true);
  EXPECT_THAT(Read({kMap}, options), StartsWith("file_options: two_way is for CSV"));
}

TEST(GraphFilesTest, RefusesEveryOptionOfAnotherFormat) {
  const google::protobuf::Descriptor& fields = *v1::FileOptions::descriptor();
  v1::FileOptions all;
  ASSERT_TRUE(google::protobuf::TextFormat::ParseFromString(
      R"(connectivity: 1 corner_rule: 1 cell_size: 1 origin {} two_way: true collision_layer: "a"
         area_layers {} invert: true flavour: 1 up_axis: 1 bake {} weld_distance: 1
         area_materials {} area_groups {} area_volumes {} links {} collision_property: "a"
         collision_shapes: true as_navmesh: true flip_faces: true any_flag: true)",
      &all));
  for (int kept = 0; kept < fields.field_count(); ++kept) {
    v1::FileOptions options = all;
    for (int i = 0; i < fields.field_count(); ++i) {
      if (i != kept) v1::FileOptions::GetReflection()->ClearField(&options, fields.field(i));
    }
    EXPECT_THAT(Read({kRoadArcs}, options),
                StartsWith("file_options: " + fields.field(kept)->name() + " is for "));
  }
}

}  // namespace
}  // namespace waypost::testing
