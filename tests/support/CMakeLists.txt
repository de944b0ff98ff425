find_package(Boost 1.74 CONFIG REQUIRED)

waypost_library(waypost_test_worlds
  SOURCES edit_model.cc floor_plan.cc oracle.cc worlds.cc
  PUBLIC waypost_graph
  PRIVATE Boost::headers)

waypost_library(waypost_test_tiles
  SOURCES baked_tiles.cc detour_peer.cc
  PUBLIC waypost_formats ${WAYPOST_DETOUR})

if(NOT WAYPOST_SANITIZE)
  add_library(waypost_jitter MODULE jitter.cc)
  target_link_libraries(waypost_jitter PRIVATE waypost_options ${CMAKE_DL_LIBS})
endif()
