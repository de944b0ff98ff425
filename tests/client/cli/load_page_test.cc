#include "client/cli/output/load_page.h"

#include <string>

#include "client/cli/output/text.h"
#include "client/load/timeline.h"
#include "tests/client/cli/pictures.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

TEST(TimelineTest, KeepsEveryAnswerAndAStallInItsPlace) {
  load::Timeline timeline;
  load::LoadReport report;
  for (int second = 1; second <= 1001; ++second) {
    report.seconds = second;
    report.tally.latency_nanos.Add(second == 500 ? 1'000'000 : 100, 10);
    timeline.Add(report);
  }
  const std::vector<load::Timeline::Slice> slices = timeline.Slices();
  EXPECT_LE(slices.size(), load::Timeline::kMostSlices);
  EXPECT_GE(slices.size(), load::Timeline::kMostSlices / 2);
  double end = 0;
  for (const load::Timeline::Slice& slice : slices) {
    EXPECT_EQ(slice.start, end);
    end = slice.end;
    EXPECT_EQ(slice.latency_nanos.count(), 10 * (slice.end - slice.start));
    EXPECT_EQ(slice.latency_nanos.max(), slice.start < 500 && slice.end >= 500 ? 1'000'000 : 100);
  }
  EXPECT_EQ(end, 1001);
}

TEST(LoadPageTest, PlotsTwoKindsOfAnswerAsTwoBars) {
  load::LoadReport report;
  report.seconds = 1;
  report.tally.latency_nanos.Add(30'000, 300);
  report.tally.latency_nanos.Add(4'000'000, 100);
  load::Timeline timeline;
  timeline.Add(report);
  const TemporaryFolder folder;
  const Markup page(folder.Write("load.html", cli::LoadPage("harbor", {}, report, timeline)));
  const std::string bars = "//figure[@id='distribution']//rect";
  EXPECT_EQ(page.All(bars).size(), 2);
  EXPECT_NEAR(page.Number(bars + "[1]/@height div " + bars + "[2]/@height"), 3, 0.01);
  EXPECT_THAT(page.All("//figure[@id='latency']//text"), Contains("1 ms"));
}

TEST(LoadPageTest, KeepsNamesAndErrorsAsTextWhenNothingWasAnswered) {
  const std::string script = "</title></td><script>alert('&')</script>";
  load::LoadOptions options;
  options.address = script + "\x01\xFF";
  load::LoadReport report;
  report.seconds = 1;
  report.tally.AddErrors(absl::InternalError(script), 5);
  load::Timeline timeline;
  timeline.Add(report);
  const TemporaryFolder folder;
  const Markup page(folder.Write("load.html", cli::LoadPage(script, options, report, timeline)));
  EXPECT_THAT(page.All("//script"), IsEmpty());
  EXPECT_THAT(page.All("//h1"), ElementsAre("Load test of " + script));
  EXPECT_THAT(page.All("//tr[th='Server']/td"), ElementsAre(script + "??"));
  EXPECT_THAT(page.All("//td"), Contains("5 INTERNAL: " + script));
  EXPECT_THAT(page.All("//figure/@id"), ElementsAre("throughput"));
}

TEST_F(CommandTest, LoadWritesAPageThatStandsAlone) {
  const std::string file = folder_.path() / "load.html";
  const std::string json =
      Output("load harbor --clients 2 --seconds 0.5 --edit-rate 20 --json --report " + file);
  const Markup page(file);
  EXPECT_THAT(page.All("//figure/@id"),
              ElementsAre("throughput", "latency", "distribution", "percentiles", "edits"));
  EXPECT_THAT(page.All("//div[dt='Paths']/dd"),
              ElementsAre(cli::FormatCount(static_cast<uint64_t>(JsonNumber(json, "paths")))));
  EXPECT_THAT(page.All("//tr[th='Graph']/td"), ElementsAre("harbor"));
  EXPECT_THAT(page.All("//script | //@src | //@href"), IsEmpty());
  EXPECT_THAT(page.text(), Not(HasSubstr("url(")));
  EXPECT_THAT(page.All("//@d"), Not(Contains(::testing::ContainsRegex("nan|inf"))));
}

TEST_F(CommandTest, LoadRefusesAnUnwritableReportBeforeItRuns) {
  for (const std::string file : {folder_.path(), folder_.path() / "lost/load.html"}) {
    EXPECT_THAT(Waypost("load harbor --seconds 30 --report " + file),
                Fails(1, "cannot write " + file));
  }
}

}  // namespace
}  // namespace waypost::testing
