#pragma once

#include <memory>
#include <string>

#include "tests/support/navmesh/tiled_world.h"
#include "waypost/mirror.h"
#include "waypost/waypost.h"

namespace waypost::testing {

inline waypost_point ToPlain(const Point& point) { return {point.x, point.y, point.z}; }
inline Point FromPlain(const waypost_point& point) { return {point.x, point.y, point.z}; }

// Throws the last error unless the code is 0.
void RequireZero(int code);

// Uploads a world as "world", and waits for its index.
void LoadWorld(const TiledWorld& world, Mirror& mirror);

// The same through the C interface, with a query for it.
class PlainWorld {
 public:
  explicit PlainWorld(const TiledWorld& world);

  waypost_query* query() const { return query_.get(); }

 private:
  std::unique_ptr<waypost_query, decltype(&waypost_query_close)> query_{nullptr,
                                                                        waypost_query_close};
};

}  // namespace waypost::testing
