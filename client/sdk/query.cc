#include "waypost/query.h"

#include "common/node_name.h"

namespace waypost {

uint64_t NodeIdOf(std::string_view name) { return IdOfNodeName(name); }

}  // namespace waypost
