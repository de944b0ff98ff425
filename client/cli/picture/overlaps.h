#pragma once

#include <array>
#include <vector>

#include "client/cli/picture/sheet.h"

namespace waypost::cli {

// Takes the lines that would hide earlier ones out of a path, as where it doubles back or climbs
// a spiral. Gives them moved to their right, so that both can be seen.
std::vector<std::array<Spot, 2>> TakeOverlaps(std::vector<std::array<Spot, 2>>& path,
                                              const Viewport& viewport);

}  // namespace waypost::cli
