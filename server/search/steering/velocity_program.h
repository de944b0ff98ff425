#pragma once

// The velocity nearest a wish that keeps to some limits and to a top speed. It is a linear program
// in two dimensions, to which the limits are added one by one.
//
// De Berg, Cheong, van Kreveld and Overmars, "Computational Geometry", chapter 4.

#include <optional>
#include <span>

#include "server/search/steering/body.h"

namespace waypost {

// Nothing if there is none.
std::optional<Flat> FindVelocity(std::span<const VelocityLimit> limits, Flat wish,
                                 double max_speed);

// The first `hard` limits hold, and standing still keeps to them. If the others leave no velocity,
// they are all loosened by about as little as does.
Flat ChooseVelocity(std::span<const VelocityLimit> limits, size_t hard, Flat wish,
                    double max_speed);

}  // namespace waypost
