// The C interface.

#include <array>
#include <atomic>
#include <cmath>
#include <thread>

#include "tests/library/grid_message.h"
#include "tests/support/server/served_test.h"
#include "waypost/waypost.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;

constexpr int kInvalid = 3;
constexpr int kMissing = 5;

class CInterfaceTest : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_EQ(waypost_open(nullptr, &mirror_), 0);
    const std::string file = ExampleFile("harbor.map");
    const std::array files = {file.c_str()};
    ASSERT_EQ(waypost_load(mirror_, "harbor", files.data(), 1, nullptr), 0);
    ASSERT_EQ(waypost_query_open(mirror_, "harbor", nullptr, &query_), 0);
  }
  ~CInterfaceTest() override {
    waypost_close(mirror_);
    waypost_query_close(query_);
  }

  std::string Json(const char* method, const std::string& request) {
    char* reply = nullptr;
    if (waypost_call_json(mirror_, method, request.c_str(), &reply) != 0)
      return waypost_last_error();
    std::string text = reply;
    waypost_free(reply);
    return text;
  }
  void SetWall(bool there) {
    EXPECT_THAT(
        Json(
            "EditGraph",
            std::string(
                R"({"name": "harbor", "edits": [{"paint_cells": {"cells": {"x": 4, "y": 2}, "open": )") +
                (there ? "false" : "true") + "}}]}"),
        HasSubstr("version"));
  }

  waypost_mirror* mirror_ = nullptr;
  waypost_query* query_ = nullptr;
  waypost_place place_{{3, 2, 0}, 0};
  waypost_answer answer_{};
};

TEST_F(CInterfaceTest, PlainStructsSayWhatTheMessagesDo) {
  const waypost_point goal{68, 20, 0};
  std::array<waypost_corner, 3> corners{};
  waypost_path path;
  ASSERT_EQ(waypost_find_path(query_, &place_.position, &goal, corners.data(), 2, &path), 0);
  const std::string request = MakeQuery("harbor", At(3, 2), At(68, 20)).SerializeAsString();
  void* bytes = nullptr;
  size_t size = 0;
  ASSERT_EQ(waypost_call(mirror_, "FindPath", request.data(), request.size(), &bytes, &size), 0);
  v1::PathReply reply;
  ASSERT_TRUE(reply.ParseFromArray(bytes, static_cast<int>(size)));
  waypost_free(bytes);
  EXPECT_EQ(path.header.outcome, WAYPOST_FOUND);
  EXPECT_EQ(path.cost, reply.cost());
  EXPECT_EQ(path.corner_count, reply.points_size());
  EXPECT_EQ(corners[1].place.position.x, reply.points(1).x());
  EXPECT_EQ(corners[2].place.position.x, 0);

  const waypost_point beyond{5, -3, 0};
  ASSERT_EQ(waypost_slide(query_, &place_, &beyond, &answer_), 0);
  const auto slide = FromJson<v1::SpatialReply>(Json(
      "QuerySpace",
      R"({"graph": "harbor", "origin": {"position": {"x": 3, "y": 2}}, "slide": {"target": {"x": 5, "y": -3}}})"));
  EXPECT_EQ(answer_.place.position.y, slide.point().position().y());
  EXPECT_EQ(answer_.normal.y, 1);
  ASSERT_EQ(waypost_raycast(query_, &place_.position, &beyond, &answer_), 0);
  EXPECT_TRUE(answer_.blocked);
  ASSERT_EQ(waypost_nearest(query_, &beyond, &answer_), 0);
  EXPECT_EQ(answer_.distance, 4);
}

TEST_F(CInterfaceTest, AQuerySeesEachEditAtOnceFromAnyThread) {
  std::atomic<bool> stopping = false;
  std::thread asker([&] {
    waypost_query* own = nullptr;
    ASSERT_EQ(waypost_query_open(mirror_, "harbor", nullptr, &own), 0);
    for (waypost_answer answer; !stopping;) {
      EXPECT_EQ(waypost_wall_distance(own, &place_, 9, &answer), 0);
      EXPECT_EQ(answer.distance, answer.header.version % 2 == 0 ? 0.5 : 1.5);
    }
    waypost_query_close(own);
  });
  for (uint64_t version = 2; version < 200; ++version) {
    SetWall(version % 2 == 0);
    EXPECT_EQ(waypost_wall_distance(query_, &place_, 9, &answer_), 0);
    EXPECT_EQ(answer_.header.version, version);
  }
  stopping = true;
  asker.join();
  Json("DeleteGraph", R"({"name": "harbor"})");
  EXPECT_EQ(waypost_height(query_, &place_, &answer_), kMissing);
}

TEST_F(CInterfaceTest, SteersEachAgentOrFailsItAlone) {
  const waypost_point goal{7, 2, 0};
  const std::array<waypost_crowd_agent, 2> agents = {
      {{place_, {}, 0.3, 2, 0, &goal, 1, 0}, {{{NAN, 0, 0}, 0}, {}, 0.3, 2, 0, nullptr, 0, 0}}};
  const waypost_crowd_settings settings{0.1, 0, 0, 0};
  std::array<waypost_steering, 2> steps{};
  waypost_header header;
  ASSERT_EQ(waypost_steer(query_, &settings, agents.data(), 2, steps.data(), &header), 0);
  EXPECT_NEAR(steps[0].place.position.x, 3.2, 1e-9);
  EXPECT_EQ(steps[1].error, kInvalid);
  EXPECT_THAT(waypost_last_error(), HasSubstr("agents[1]: position.x"));
  EXPECT_EQ(steps[1].velocity.x, 0);
  EXPECT_EQ(waypost_steer(query_, &settings, agents.data(), SIZE_MAX / 1024, steps.data(), &header),
            8);
}

TEST_F(CInterfaceTest, BadInputGivesACodeAndACause) {
  const auto fails = [](int code, int expected, const char* cause) {
    EXPECT_EQ(code, expected) << cause;
    EXPECT_THAT(waypost_last_error(), HasSubstr(cause));
  };
  waypost_query* other = nullptr;
  waypost_mirror* second = nullptr;
  const waypost_point nowhere{0, NAN, 0};
  const waypost_options unsized{};
  const std::array<const char*, 2> files = {"missing.map", nullptr};
  void* reply = nullptr;
  size_t size = 0;
  fails(waypost_slide(query_, &place_, &nowhere, &answer_), kInvalid, "target.y");
  fails(waypost_nearest(query_, &nowhere, &answer_), kInvalid, "origin.y");
  fails(waypost_wall_distance(query_, &place_, NAN, &answer_), kInvalid, "max_distance");
  fails(waypost_height(nullptr, &place_, &answer_), kInvalid, "NULL");
  fails(waypost_query_open(mirror_, "moon", nullptr, &other), kMissing, "moon");
  fails(waypost_query_open(mirror_, "harbor", R"({"agnet": {}})", &other), kInvalid, "agnet");
  fails(waypost_query_open(mirror_, "harbor", R"({"agent": {"radius": -1}})", &other), kInvalid,
        "radius");
  fails(waypost_open(&unsized, &second), kInvalid, "options.size");
  fails(waypost_load(mirror_, "x", files.data(), 1, nullptr), kMissing, "missing.map");
  fails(waypost_load(mirror_, "x", files.data(), 2, nullptr), kInvalid, "NULL");
  fails(waypost_call(mirror_, "FindPath", "\xff\xff", 2, &reply, &size), kInvalid, "PathQuery");
  fails(waypost_call(mirror_, "Fly", "", 0, &reply, &size), 12, "FindPath");
  EXPECT_EQ(other, nullptr);
}

TEST_F(CInterfaceTest, FollowsAServer) {
  std::optional<ServerProcess> server(std::in_place);
  const std::string address = server->address();
  Must(Client(PatientOptions(address)).UploadGraph("yard", GridMessage({"....", "....", "...."})));
  const std::array graphs = {"yard"};
  waypost_options options{};
  options.size = sizeof options;
  options.address = address.c_str();
  options.graphs = graphs.data();
  options.graph_count = 1;
  waypost_close(mirror_);
  waypost_query_close(std::exchange(query_, nullptr));
  ASSERT_EQ(waypost_open(&options, &mirror_), 0);
  ASSERT_EQ(waypost_query_open(mirror_, "yard", nullptr, &query_), 0);
  EXPECT_EQ(waypost_catch_up(mirror_), 0);
  server.reset();
  EXPECT_TRUE(PollUntil(
      [&] { return waypost_height(query_, &place_, &answer_) == 0 && answer_.header.stale != 0; }));
  EXPECT_EQ(answer_.header.outcome, WAYPOST_FOUND);
  EXPECT_EQ(waypost_check_connected(mirror_), 14);
}

}  // namespace
}  // namespace waypost::testing
