#include "tests/fuzz/targets.h"

#include <utility>

namespace waypost::fuzz {

std::vector<Target> AllTargets() {
  std::vector<Target> targets;
  for (const auto part : {GraphTargets, NavmeshTargets, StoreTargets, TextTargets, TiledTargets}) {
    for (Target& target : part()) targets.push_back(std::move(target));
  }
  return targets;
}

}  // namespace waypost::fuzz
