find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)

waypost_library(waypost_graph
  PUBLIC waypost_base absl::btree absl::inlined_vector absl::str_format)
target_include_directories(waypost_graph SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
