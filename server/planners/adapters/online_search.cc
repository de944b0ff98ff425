#include "server/planners/adapters/online_search.h"

namespace waypost {

std::unique_ptr<PathSearch> MakeNodeSearch(const Problem& problem, const Method& method,
                                           bool partial) {
  return std::visit(
      [&]<typename AnyView>(const AnyView& view) {
        return MakeOnlineSearch(problem, method, partial, view, ForwardSpace<AnyView>{view});
      },
      problem.indexed.view());
}

}  // namespace waypost
