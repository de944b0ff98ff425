find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

waypost_library(waypost_index
  PUBLIC waypost_search absl::node_hash_map
  PRIVATE ${METIS_LIBRARY})
target_include_directories(waypost_index SYSTEM PRIVATE ${METIS_INCLUDE_DIR})
