# Each folder uses only those before it.
add_subdirectory(graph)
add_subdirectory(search)
add_subdirectory(index)
add_subdirectory(formats)
add_subdirectory(store)
add_subdirectory(runtime)
if(NOT WAYPOST_ENGINE_ONLY)
  add_subdirectory(access)
  add_subdirectory(monitor)
  add_subdirectory(rpc)
  add_subdirectory(web)

  find_package(CLI11 CONFIG REQUIRED)
  add_executable(waypost-server allocation.cc flags.cc main.cc perimeter.cc storage.cc)
  target_link_libraries(waypost-server PRIVATE waypost_rpc absl::synchronization CLI11::CLI11
                                               spdlog::spdlog waypost_options waypost_web)
  # Inlined into their callers, these operators look mismatched to GCC.
  set_source_files_properties(allocation.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
