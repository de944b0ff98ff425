#pragma once

#include <string>
#include <vector>

#include "tests/support/server/served_test.h"

namespace waypost::testing {

// The DrawGrid that gives a message. These tests also see the one that gives the engine's grid.
inline v1::Graph GridMessage(const std::vector<std::string>& rows) {
  v1::Graph (*const draw)(const std::vector<std::string>&) = DrawGrid;
  return draw(rows);
}

}  // namespace waypost::testing
