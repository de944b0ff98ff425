find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)

waypost_library(waypost_nav
  SOURCES area_table.cc bit_grid.cc edge.cc grid.cc limits.cc point_index.cc waypoint_graph.cc
  PUBLIC absl::flat_hash_map absl::inlined_vector absl::status absl::statusor absl::str_format
         absl::strings)
target_include_directories(waypost_nav SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
