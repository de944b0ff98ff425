waypost_library(waypost_search
  SOURCES jump_space.cc node_table.cc
  PUBLIC waypost_nav)
