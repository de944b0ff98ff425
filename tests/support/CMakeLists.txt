find_package(Boost 1.74 CONFIG REQUIRED)

waypost_library(waypost_test_worlds
  SOURCES edit_model.cc navmesh/drawn_floor.cc oracle.cc worlds.cc
  PUBLIC waypost_graph
  PRIVATE Boost::headers)

waypost_library(waypost_test_tiles
  SOURCES navmesh/baked_tiles.cc navmesh/detour_peer.cc
  PUBLIC waypost_formats ${WAYPOST_DETOUR})

waypost_library(waypost_test_meshes
  SOURCES navmesh/generated_world.cc navmesh/landscape.cc navmesh/mesh_oracle.cc
          navmesh/mesh_reference.cc navmesh/mesh_walk.cc navmesh/path_audit.cc
          navmesh/path_survey.cc navmesh/tiled_world.cc navmesh/trip_picker.cc
  PUBLIC waypost_engine waypost_test_tiles waypost_test_worlds
  PRIVATE ${WAYPOST_RECAST})

waypost_library(waypost_test_stores
  SOURCES stored_worlds.cc
  PUBLIC waypost_engine waypost_formats waypost_test_process waypost_test_worlds GTest::gmock)
target_compile_options(waypost_test_stores PRIVATE -O1)

if(NOT WAYPOST_ENGINE_ONLY)
  add_subdirectory(movement)
  add_subdirectory(server)
endif()

if(NOT WAYPOST_SANITIZE)
  add_library(waypost_jitter MODULE jitter.cc)
  target_link_libraries(waypost_jitter PRIVATE waypost_options ${CMAKE_DL_LIBS})
endif()
