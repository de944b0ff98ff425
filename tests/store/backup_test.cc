#include "tests/support/stored_worlds.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::IsEmpty;

class BackupTest : public ::testing::Test {
 protected:
  BackupTest() {
    source_->Put("world", Corridor()).value();
    source_->Edit(SetMiddle("world", false, "key")).value();
    source_->Fork({"world", "party", {}, 0}).value();
    source_->Edit(SetMiddle("party", true)).value();
    const auto append = [this](std::string_view bytes) {
      backup_ += bytes;
      return absl::OkStatus();
    };
    source_->BackUp(append).value();
  }

  TemporaryFolder source_folder_;
  TemporaryFolder target_folder_;
  std::unique_ptr<Engine> source_ = EngineIn(source_folder_);
  std::unique_ptr<Engine> target_ = EngineIn(target_folder_);
  std::string backup_;
};

TEST_F(BackupTest, RestoresContentVersionsAndKeys) {
  EXPECT_EQ(target_->Restore(backup_, /*replace=*/false).value(), 2);
  EXPECT_EQ(ContentOf(*target_, "world"), ContentOf(*source_, "world"));
  EXPECT_EQ(ContentOf(*target_, "party"), ContentOf(*source_, "party"));
  EXPECT_TRUE(target_->Edit(SetMiddle("world", false, "key")).value().already_applied);
}

TEST_F(BackupTest, RestoresNothingIfANameIsTaken) {
  target_->Put("world", Corridor()).value();
  const absl::Status status = target_->Restore(backup_, /*replace=*/false).status();
  EXPECT_TRUE(absl::IsAlreadyExists(status));
  EXPECT_THAT(std::string(status.message()), HasSubstr("\"world\""));
  EXPECT_EQ(target_->List("", "", 10).size(), 1);
}

TEST_F(BackupTest, ReplacingGoesBackInContentButNotInVersion) {
  const uint64_t later = source_->Edit(SetMiddle("world", true)).value().version;
  EXPECT_EQ(Ask(*source_, AlongCorridor("world")).value().outcome, Outcome::kFound);
  source_->Restore(backup_, /*replace=*/true).value();
  const PathReply reply = Ask(*source_, AlongCorridor("world")).value();
  EXPECT_EQ(reply.outcome, Outcome::kUnreachable);
  EXPECT_GT(reply.graph_version, later);
}

TEST_F(BackupTest, RefusesAGraphPastTheLimits) {
  EngineOptions options;
  options.graph_limits.max_grid_cells = 4;
  target_.reset();
  target_ = EngineIn(target_folder_, options);
  const absl::Status status = target_->Restore(backup_, /*replace=*/false).status();
  EXPECT_TRUE(absl::IsResourceExhausted(status));
  EXPECT_THAT(std::string(status.message()), HasSubstr("--max-grid-cells"));
}

TEST_F(BackupTest, RefusesEveryChangedByteAndEveryCut) {
  for (size_t i = 0; i < backup_.size(); ++i) {
    std::string changed = backup_;
    changed[i] ^= 0x10;
    EXPECT_FALSE(target_->Restore(changed, /*replace=*/true).ok()) << i;
    EXPECT_FALSE(target_->Restore(backup_.substr(0, i), /*replace=*/true).ok()) << i;
  }
  EXPECT_THAT(target_->List("", "", 10), IsEmpty());
}

}  // namespace
}  // namespace waypost::testing
