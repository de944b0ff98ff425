#pragma once

// The colours of maps.

#include <cstdint>

#include "client/cli/picture/picture.h"

namespace waypost::cli::palette {

inline constexpr Rgb kWhite = 0xFFFFFF;
inline constexpr Rgb kQuietText = 0x667085;
inline constexpr Rgb kGround = 0xF5F2EA;
inline constexpr Rgb kLowGround = 0xA9B4C2;
inline constexpr Rgb kWall = 0x343B4A;
inline constexpr Rgb kBlocked = 0x6B7280;
inline constexpr Rgb kEdge = 0x76808F;
inline constexpr Rgb kWater = 0x7DB9E8;
inline constexpr Rgb kCostly = 0x8A6A45;
inline constexpr Rgb kCheap = 0x7FD6C2;
inline constexpr Rgb kGated = 0xD65BA8;
inline constexpr Rgb kDoor = 0x8B3FD9;
inline constexpr Rgb kLink = 0x0B93A8;
inline constexpr Rgb kDanger = 0xE8590C;
inline constexpr Rgb kObstacle = 0x11151C;
inline constexpr Rgb kExpandedFirst = 0xFFE27A;
inline constexpr Rgb kExpandedLast = 0xF58A2E;
inline constexpr Rgb kPath = 0xD6204B;
inline constexpr Rgb kPathAgain = 0x7A1030;
inline constexpr Rgb kStart = 0x14A05A;
inline constexpr Rgb kGoal = 0x1D5FE0;

// `share` of the way from one colour to another.
inline Rgb Blend(Rgb from, Rgb to, double share) {
  const auto weight = static_cast<uint32_t>(share * 256);
  const auto part = [&](uint32_t mask) {
    return ((from & mask) * (256 - weight) + (to & mask) * weight) >> 8 & mask;
  };
  return part(0xFF00FF) | part(0x00FF00);
}

// For a node that was expanded `share` of the way through a search.
inline Rgb Expanded(double share) { return Blend(kExpandedFirst, kExpandedLast, share); }

}  // namespace waypost::cli::palette
