#include "server/rpc/transport/path_encoder.h"

#include <gtest/gtest.h>

#include "server/api/reply_proto.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

// Each field is sometimes at its default, and sometimes as long as it can be.
PathPoint RandomPoint(Dice& dice) {
  const auto coordinate = [&] { return dice.Between(-1, 1) * dice.Real(-1e15, 1e15); };
  const auto bits = [&] { return dice.Chance(0.3) ? 0 : UINT64_MAX >> dice.Between(0, 63); };
  return {{coordinate(), coordinate(), coordinate()},
          bits(),
          static_cast<Abilities>(bits()),
          static_cast<AreaId>(bits()),
          dice.Chance(0.5)};
}

TEST(PathEncoderTest, WritesWhatProtobufWould) {
  for (uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    PathReply reply;
    reply.outcome = Outcome::kFound;
    reply.cost = dice.Real(0, 100);
    reply.graph_version = seed;
    for (int left = dice.Between(0, 40); left > 0; --left)
      reply.points.push_back(RandomPoint(dice));
    if (dice.Chance(0.2)) reply.moments.resize(reply.points.size());
    if (dice.Chance(0.2)) reply.coarse_points.push_back(RandomPoint(dice));

    const PathEncoder encoder(reply);
    std::vector<uint8_t> bytes(encoder.size());
    ASSERT_EQ(encoder.Write(bytes.data()), bytes.data() + bytes.size());
    v1::PathReply written;
    ASSERT_TRUE(written.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())));
    v1::PathReply expected;
    ToProto(reply, &expected);
    EXPECT_EQ(written.SerializeAsString(), expected.SerializeAsString());
  }
}

}  // namespace
}  // namespace waypost::testing
