find_package(Boost 1.74 CONFIG REQUIRED)

add_executable(waypost-bench
  baseline.cc bench_worlds.cc edit_races.cc gppc_peer.cc grid_races.cc growth_race.cc main.cc
  mesh_race.cc plan_races.cc road_race.cc terrain.cc toolbox_races.cc wire_race.cc wire_traffic.cc
  world_instances.cc world_memory.cc world_paths.cc world_race.cc)
target_link_libraries(waypost-bench PRIVATE
  Boost::headers waypost_formats waypost_grpc waypost_options waypost_runtime waypost_sdk
  waypost_test_meshes waypost_test_process waypost_test_tiles waypost_test_worlds)
add_dependencies(waypost-bench waypost-floor waypost-server)

add_executable(waypost-floor floor_server.cc)
target_link_libraries(waypost-floor PRIVATE waypost_grpc waypost_options)

add_executable(waypost-overload overload.cc overload_traffic.cc)
target_link_libraries(waypost-overload PRIVATE absl::str_format waypost_grpc waypost_options
                                               waypost_sdk waypost_test_process)
add_dependencies(waypost-overload waypost-server)
