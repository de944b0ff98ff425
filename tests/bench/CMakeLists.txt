find_package(Boost 1.74 CONFIG REQUIRED)
find_library(WAYPOST_TILE_CACHE DetourTileCache REQUIRED)
find_library(WAYPOST_DETOUR_CROWD DetourCrowd REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc worlds/*.cc)
add_executable(waypost-bench ${sources} wire/wire_race.cc wire/wire_traffic.cc)
target_link_libraries(waypost-bench PRIVATE
  Boost::headers waypost_formats waypost_grpc waypost_options waypost_engine waypost_sdk
  waypost_test_meshes waypost_test_movement waypost_test_process waypost_test_tiles
  waypost_test_worlds waypost::c ${WAYPOST_DETOUR_CROWD} ${WAYPOST_RECAST} ${WAYPOST_TILE_CACHE})
add_dependencies(waypost-bench waypost-floor waypost-server)

add_executable(waypost-floor wire/floor_server.cc)
target_link_libraries(waypost-floor PRIVATE waypost_grpc waypost_options)

add_executable(waypost-overload wire/overload.cc wire/overload_traffic.cc)
target_link_libraries(waypost-overload PRIVATE absl::str_format waypost_grpc waypost_options
                                               waypost_sdk waypost_test_process)
add_dependencies(waypost-overload waypost-server)
