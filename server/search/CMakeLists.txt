waypost_library(waypost_search
  SOURCES any_angle.cc chase.cc flow_field.cc incremental_search.cc jump_space.cc node_table.cc
  PUBLIC waypost_nav)
