#pragma once

// Shapes as they are typed: for the zones of one query, and for edits.

#include <optional>
#include <string>
#include <string_view>

#include "waypost/v1/navmesh.pb.h"
#include "waypost/v1/path.pb.h"

namespace waypost::cli {

inline constexpr char kShapeForms[] =
    "disc:X,Y[,Z],RADIUS or box:X,Y[,Z],X,Y[,Z] or polygon:X,Y,X,Y,X,Y...";
inline constexpr char kMeshShapeForms[] =
    "cylinder:X,Y,Z,RADIUS,HEIGHT or turned-box:X,Y,Z,HALF_X,HALF_Y,HALF_Z,DEGREES or "
    "prism:BOTTOM,TOP,X,Y,X,Y,X,Y...";
// Both of the above, for a message.
std::string ListShapeForms();

// From one of those forms. A box with no z has every height.
std::optional<v1::Shape> ToShape(std::string_view text);
// The same as a blocked zone.
std::optional<v1::Zone> ToZone(std::string_view text);
// As ToShape would read it.
std::string FormatShape(const v1::Shape& shape, v1::UpAxis up_axis);
// The source and target of a link, from X,Y[,Z]:X,Y[,Z].
std::optional<v1::NavmeshLink> ToLink(std::string_view text);

// Whether a zone holds the cell of a grid whose centre is at x,y.
bool ZoneHolds(const v1::Zone& zone, double x, double y);

}  // namespace waypost::cli
