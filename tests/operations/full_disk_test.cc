#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sched.h>
#include <sys/mount.h>

#include <fstream>
#include <random>

#include "tests/operations/cluster.h"

namespace waypost::testing {
namespace {

constexpr uint64_t kDiskBytes = 16 << 20;

// It takes about eight bytes a cell, stored.
v1::Graph Noise(size_t rows) {
  v1::Graph noise = DrawGrid(std::vector(rows, std::string(1000, '.')));
  std::mt19937 random(1);
  for (v1::GridRow& row : *noise.mutable_grid()->mutable_rows()) {
    for (int x = 0; x < 1000; ++x) row.add_costs(std::uniform_real_distribution(1.0, 9.0)(random));
  }
  return noise;
}

// The data directory is a small file system of its own, which only this test and its servers see.
class FullDiskTest : public ::testing::Test {
 protected:
  void SetUp() override {
    mounted_ = unshare(CLONE_NEWNS) == 0 &&
               mount("", "/", nullptr, MS_REC | MS_PRIVATE, nullptr) == 0 &&
               mount("disk", disk_.path().c_str(), "tmpfs", 0,
                     ("size=" + std::to_string(kDiskBytes)).c_str()) == 0;
    if (!mounted_) GTEST_SKIP() << "to mount a small disk takes root, or a run under unshare -r";
    Start();
    for (const char* name : {"first", "second"}) Must(node_->client.UploadGraph(name, Noise(400)));
  }
  void TearDown() override {
    node_.reset();
    if (mounted_) umount(disk_.path().c_str());
  }

  void Start() {
    node_.emplace(std::vector<std::string>{"--data-dir", disk_.path(), "--index-budget-bytes=0"});
  }
  uint64_t Free() const { return std::filesystem::space(disk_.path()).available; }

  TemporaryFolder disk_;
  bool mounted_ = false;
  std::optional<Node> node_;
};

TEST_F(FullDiskTest, ARefusedUploadGivesItsRoomBack) {
  // The first is too large for the log, and the second for the log and the database together.
  for (const size_t rows : {3000, 1100}) {
    const uint64_t before = Free();
    EXPECT_TRUE(absl::IsResourceExhausted(node_->client.UploadGraph("huge", Noise(rows)).status()));
    EXPECT_GE(Free() + (256 << 10), before);
  }
  EXPECT_EQ(node_->client.DeleteGraph("first"), absl::OkStatus());
  Start();
  EXPECT_EQ(Must(node_->client.ListGraphs()).size(), 1);
}

TEST_F(FullDiskTest, ADeletionIsTheWayOutWhenAnotherProgramHasFilledIt) {
  Start();
  std::ofstream(disk_.path() / "filler") << std::string(kDiskBytes, 'x');
  ASSERT_EQ(Free(), 0);
  const v1::Edit wall = edits::Block(edits::Cells(2, 0));
  EXPECT_TRUE(absl::IsResourceExhausted(node_->client.Edit("second", {wall}).status()));
  EXPECT_EQ(node_->client.DeleteGraph("first"), absl::OkStatus());
  EXPECT_GT(Free(), 1 << 20);
  EXPECT_EQ(Must(node_->client.Edit("second", {wall})).version(), 2);
}

}  // namespace

}  // namespace waypost::testing
