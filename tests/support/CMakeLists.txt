find_package(Boost 1.74 CONFIG REQUIRED)

waypost_library(waypost_test_worlds
  SOURCES edit_model.cc floor_plan.cc oracle.cc worlds.cc
  PUBLIC waypost_graph
  PRIVATE Boost::headers)

waypost_library(waypost_test_tiles
  SOURCES baked_tiles.cc detour_peer.cc
  PUBLIC waypost_formats ${WAYPOST_DETOUR})

waypost_library(waypost_test_meshes
  SOURCES generated_world.cc landscape.cc mesh_oracle.cc mesh_reference.cc mesh_walk.cc
          path_audit.cc path_survey.cc tiled_world.cc trip_picker.cc
  PUBLIC waypost_runtime waypost_test_tiles waypost_test_worlds
  PRIVATE ${WAYPOST_RECAST})

if(NOT WAYPOST_SANITIZE)
  add_library(waypost_jitter MODULE jitter.cc)
  target_link_libraries(waypost_jitter PRIVATE waypost_options ${CMAKE_DL_LIBS})
endif()
