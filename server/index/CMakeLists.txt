find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

waypost_library(waypost_index
  SOURCES cch.cc cch_live_weights.cc cch_shape.cc cch_weights.cc components.cc corner_contraction.cc
          corner_hierarchy.cc corner_map.cc hierarchy_factory.cc hub_labels.cc landmarks.cc
  PUBLIC waypost_search
  PRIVATE ${METIS_LIBRARY})
target_include_directories(waypost_index SYSTEM PRIVATE ${METIS_INCLUDE_DIR})
