find_package(Boost 1.74 CONFIG REQUIRED)

add_executable(waypost-bench
  baseline.cc edit_races.cc main.cc mesh_race.cc plan_races.cc planner_races.cc
  toolbox_races.cc)
target_link_libraries(waypost-bench PRIVATE Boost::headers waypost_formats waypost_options
                                            waypost_runtime waypost_test_tiles waypost_test_worlds)

add_executable(waypost-overload overload.cc overload_traffic.cc)
target_link_libraries(waypost-overload PRIVATE absl::str_format waypost_grpc waypost_options
                                               waypost_sdk waypost_test_process)
add_dependencies(waypost-overload waypost-server)
