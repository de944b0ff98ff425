find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

waypost_library(waypost_index
  SOURCES cch.cc cch_shape.cc cch_weights.cc components.cc hierarchy_factory.cc landmarks.cc
  PUBLIC waypost_search
  PRIVATE ${METIS_LIBRARY})
target_include_directories(waypost_index SYSTEM PRIVATE ${METIS_INCLUDE_DIR})
