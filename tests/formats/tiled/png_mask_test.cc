#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <png.h>

#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "tests/formats/reading.h"
#include "tests/formats/tiled/files.h"

namespace waypost::testing {
namespace {

using std::string_literals::operator""s;
using ::testing::AllOf;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::StartsWith;

TEST(PngMaskTest, DarkPixelsBlockInEveryKindOfImage) {
  // Small images leave some passes of an interlaced one empty.
  for (const size_t width : {1U, 2U, 5U, 70U}) {
    for (const size_t height : {1U, 3U, 9U}) {
      std::vector<std::string> rows(height, std::string(width, '.'));
      for (size_t i = 0; i < width * height; i += 1 + i % 5) rows[i / width][i % width] = '#';
      for (const auto& [colour_type, depth] : kPngKinds) {
        for (const bool interlaced : {false, true}) {
          EXPECT_EQ(Read({MaskPng(rows, colour_type, depth, interlaced)}), absl::StrJoin(rows, "/"))
              << "type " << colour_type << ", depth " << depth << ", interlaced " << interlaced;
        }
      }
    }
  }
}

TEST(PngMaskTest, MidGreyDividesDarkFromLight) {
  EXPECT_EQ(Read({Png({2, 1, PNG_COLOR_TYPE_GRAY, 8}, "\0\x7F\x80"s)}), "#.");
  EXPECT_EQ(Read({Png({2, 1, PNG_COLOR_TYPE_GRAY, 16}, "\0\x7F\xFF\x80\0"s)}), "#.");
  EXPECT_EQ(Read({Png({3, 1, PNG_COLOR_TYPE_RGB, 8}, "\0\xFF\0\0\0\xFF\0\0\0\xFF"s)}), "#.#");
}

TEST(PngMaskTest, TransparentPixelsAreLight) {
  EXPECT_EQ(Read({Png({3, 1, PNG_COLOR_TYPE_GRAY_ALPHA, 8}, "\0\0\0\0\x7F\0\x80"s)}), "..#");
  EXPECT_EQ(Read({Png({2, 1, PNG_COLOR_TYPE_PALETTE, 8}, "\0\0\1"s,
                      PngChunk("PLTE", "\0\0\0\0\0\0"s) + PngChunk("tRNS", "\0"s))}),
            ".#");
  EXPECT_EQ(Read({Png({2, 1, PNG_COLOR_TYPE_GRAY, 8}, "\0\0\1"s, PngChunk("tRNS", "\0\1"s))}),
            "#.");
}

TEST(PngMaskTest, OptionsApply) {
  v1::FileOptions options;
  options.set_invert(true);
  options.set_cell_size(0.5);
  EXPECT_EQ(Read({MaskPng({"#.."}, PNG_COLOR_TYPE_GRAY, 1)}, options), ".##; size 0.5");
}

TEST(PngMaskTest, DamagedImageIsRefused) {
  std::string file = MaskPng({"#.", ".#"}, PNG_COLOR_TYPE_RGB, 8);
  for (size_t size = 8; size < file.size(); ++size) {
    EXPECT_EQ(Read({file.substr(0, size)}),
              "a: the PNG image is damaged (cut short); copy the file again or export it again");
  }
  file[file.find("IHDR") + 7] = 3;
  EXPECT_THAT(Read({file}), HasSubstr("IHDR: CRC error"));
  EXPECT_THAT(Read({Png({1, 2, PNG_COLOR_TYPE_GRAY, 8}, "\0\0"s)}), HasSubstr("Not enough image"));
}

TEST(PngMaskTest, SizeIsCheckedBeforePixelsAreRead) {
  EXPECT_THAT(Read({Png({PNG_UINT_31_MAX, PNG_UINT_31_MAX, PNG_COLOR_TYPE_RGBA, 16}, "")}),
              AllOf(StartsWith("RESOURCE_EXHAUSTED: a: "), EndsWith("--max-grid-cells")));
  EXPECT_THAT(Read({Png({2'000'000, 1, PNG_COLOR_TYPE_GRAY, 1}, "")}), StartsWith("a: width is"));
}

}  // namespace
}  // namespace waypost::testing
