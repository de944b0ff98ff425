waypost_library(waypost_search
  SOURCES chase.cc flow_field.cc incremental_search.cc jump_space.cc node_table.cc
  PUBLIC waypost_nav)
