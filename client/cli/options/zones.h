#pragma once

// The obstacles and danger zones of one query.

#include <optional>
#include <string_view>

#include "waypost/v1/path.pb.h"

namespace waypost::cli {

inline constexpr char kShapeForms[] =
    "disc:X,Y[,Z],RADIUS or box:X,Y[,Z],X,Y[,Z] or polygon:X,Y,X,Y,X,Y...";

// A blocked zone from one of kShapeForms. A box with no z has every height.
std::optional<v1::Zone> ToZone(std::string_view text);
// Whether a zone holds the cell of a grid whose centre is at x,y.
bool ZoneHolds(const v1::Zone& zone, double x, double y);

}  // namespace waypost::cli
