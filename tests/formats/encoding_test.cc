#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;
using namespace std::string_literals;

constexpr const char* kGraph = "1 2; 1>2=1";

std::string JsonWithName(const std::string& name) {
  return "{\"grid\": {\"width\": 1, \"height\": 1},\n\"area_types\": [{\"name\": \"" + name +
         "\"}]}";
}

TEST(EncodingTest, AnyLineEndCountsAsOneLine) {
  for (const char* end : {"\n", "\r\n", "\r"}) {
    EXPECT_EQ(Read({"from,to"s + end + "1,2" + end}), kGraph);
    EXPECT_THAT(Read({"from,to"s + end + end + "1,1.5"}), StartsWith("a: line 3: "));
  }
}

TEST(EncodingTest, DropsByteOrderMarksAndDosEndOfFile) {
  EXPECT_EQ(Read({"\uFEFFp sp 2 1\na 1 2 1\n"}), kGraph);
  EXPECT_EQ(Read({"\uFEFF\uFEFFp sp 2 1\r\na 1 2 1\r\n\x1A"}), kGraph);
}

TEST(EncodingTest, ReadsUtf16InBothOrdersWithOrWithoutMark) {
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(Read({Utf16(u"\uFEFFfrom\tto\tname\r\n1\t2\t港🚢\r\n", big_endian)}), kGraph);
    EXPECT_EQ(Read({Utf16(u"width 2\r\nheight 1\r\nmap\r\n.@\r\n", big_endian)}), ".#");
  }
}

TEST(EncodingTest, ReadsUtf32WithMark) {
  std::string bytes = "\xFF\xFE\0\0"s;
  for (const char c : "from,to\n1,2\n"s) bytes += c + "\0\0\0"s;
  EXPECT_EQ(Read({bytes}), kGraph);
}

TEST(EncodingTest, RefusesUtf16CutInsideCharacter) {
  EXPECT_THAT(Read({Utf16(u"\uFEFFfrom,to\n1,2") + "3"}), HasSubstr("ends inside a character"));
}

TEST(EncodingTest, IgnoredTextMayBeInAnyCodePage) {
  EXPECT_EQ(Read({"c \xC4\xEE\xF0\xEE\xE3\xE8\np sp 2 1\na 1 2 1\n"}), kGraph);
  EXPECT_EQ(Read({"from,to,name\n1,2,\x8D\x60\x93\xB9\n"}), kGraph);
}

TEST(EncodingTest, StrayControlCodesDoNotMakeTextBinary) {
  EXPECT_EQ(Read({"from,to,name\n1,2,\x1B[32mOld bridge\x1B[0m\0\n"s}), kGraph);
  EXPECT_THAT(Read({"from,to\n1,2\0\n"s}), StartsWith("a: line 2: a node's name must have"));
}

TEST(EncodingTest, KeepsNamesInUtf8AndWindows1252) {
  EXPECT_EQ(Read({JsonWithName("Болото")}), ".; area 0 Болото");
  EXPECT_EQ(Read({JsonWithName("For\xEAt")}), ".; area 0 Forêt");
}

TEST(EncodingTest, RefusesToGuessNamesInOtherCodePages) {
  for (const char* name : {"\xC1\xEE\xEB\xEE\xF2\xEE", "Forêt or For\xEAt"}) {
    EXPECT_THAT(Read({JsonWithName(name)}), StartsWith("a: line 2 has text in an unknown code"));
  }
}

}  // namespace
}  // namespace waypost::testing
