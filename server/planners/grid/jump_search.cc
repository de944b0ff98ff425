#include "server/planners/adapters/online_search.h"
#include "server/search/jump_point/jump_space.h"

namespace waypost {

std::unique_ptr<PathSearch> MakeJumpSearch(const Problem& problem, const Method& method) {
  const auto& view = std::get<GridView>(problem.indexed.view());
  return MakeOnlineSearch(problem, method, false, view, JumpSpace(view, problem.ends.targets));
}

}  // namespace waypost
