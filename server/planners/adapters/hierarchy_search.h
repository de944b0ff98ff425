#pragma once

#include <memory>

#include "server/planners/path_search.h"

namespace waypost {

// `hierarchical` where places are nodes. It searches online if the method has no hierarchy to try,
// or a stale one cannot vouch for its answer.
std::unique_ptr<PathSearch> MakeNodeIndexSearch(const Problem& problem, const Method& method);

}  // namespace waypost
