#pragma once

// Where a disc or a square fits on a grid. Radii here are in cells. A disc may touch a closed cell,
// but not overlap it or the outside of the grid. If it fits at both ends of a straight move, or on
// all four cells of a diagonal one, it fits all along the move.

#include <span>

#include "server/graph/grid/bit_grid.h"

namespace waypost {

inline constexpr double kMaxRadius = 64;
inline constexpr int kMaxUnitSize = 128;

bool FitsInCell(double radius);

// One radius for all those that overlap the same cells.
double RepresentativeRadius(double radius);

// The cells on whose centre the disc fits.
BitGrid Erode(const BitGrid& open, double radius);
// Makes `eroded` right again after `open` has changed inside the boxes.
void ErodeAgain(const BitGrid& open, double radius, std::span<const CellBox> changed,
                BitGrid& eroded);

// Sets those rows of `fits` that a change of `open` in a box can affect, to whether a square of
// `size` cells fits with each cell as its top left.
void FitSquares(const BitGrid& open, int size, const CellBox& changed, BitGrid& fits);

}  // namespace waypost
