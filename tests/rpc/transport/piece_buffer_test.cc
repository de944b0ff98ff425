#include "server/rpc/transport/piece_buffer.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <string>
#include <thread>

namespace waypost {
namespace {

std::vector<grpc::Slice> SlicesOf(const PieceBuffer& buffer) {
  std::vector<grpc::Slice> slices;
  EXPECT_TRUE(buffer.Join().Dump(&slices).ok());
  return slices;
}

TEST(PieceBufferTest, JoinsInOrderWhatThreadsWroteInAnyOrder) {
  constexpr size_t kThreads = 3;
  for (uint32_t seed = 0; seed < 100; ++seed) {
    std::mt19937 random(seed);
    // From none to more than a block holds, and mostly small.
    std::vector<std::string> pieces(1 + random() % 40);
    for (std::string& piece : pieces) {
      piece.resize(random() % (size_t{1} << random() % 18));
      std::ranges::generate(piece, [&] { return static_cast<char>(random()); });
    }
    std::vector<size_t> order(pieces.size());
    std::iota(order.begin(), order.end(), 0);
    if (seed % 2 == 0) std::ranges::shuffle(order, random);

    PieceBuffer buffer(pieces.size());
    std::vector<std::jthread> threads(1 + seed % kThreads);
    for (size_t first = 0; first < threads.size(); ++first) {
      threads[first] = std::jthread([&, first, stride = threads.size()] {
        for (size_t i = first; i < order.size(); i += stride) {
          const std::string& piece = pieces[order[i]];
          if (!piece.empty()) std::ranges::copy(piece, buffer.Place(order[i], piece.size()));
        }
      });
    }
    threads.clear();

    std::string joined;
    for (const grpc::Slice& slice : SlicesOf(buffer)) joined.append(slice.begin(), slice.end());
    ASSERT_TRUE(joined == std::accumulate(pieces.begin(), pieces.end(), std::string())) << seed;
  }
}

TEST(PieceBufferTest, LikePiecesInOrderGoAsOneSliceWithoutACopy) {
  PieceBuffer buffer(64);
  uint8_t* first = buffer.Place(0, 500);
  for (size_t i = 1; i < 64; ++i) buffer.Place(i, 500);
  const std::vector<grpc::Slice> slices = SlicesOf(buffer);
  ASSERT_EQ(slices.size(), 1);
  EXPECT_EQ(slices[0].begin(), first);
  EXPECT_EQ(slices[0].size(), 64 * 500);
}

}  // namespace
}  // namespace waypost
