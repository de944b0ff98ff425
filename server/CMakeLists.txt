# Each folder uses only those before it.
foreach(folder base graph search index store catalog pool indexing planners queries plans
               replication engine formats api)
  add_subdirectory(${folder})
endforeach()
if(WAYPOST_BUILD_SERVER AND NOT WAYPOST_ENGINE_ONLY)
  waypost_skip_optimising_if_sanitized()
  foreach(folder access monitor rpc web)
    add_subdirectory(${folder})
  endforeach()

  find_package(CLI11 CONFIG REQUIRED)
  add_executable(waypost-server flags.cc front_end.cc main.cc storage.cc)
  target_link_libraries(waypost-server PRIVATE waypost_rpc absl::synchronization CLI11::CLI11
                                               spdlog::spdlog waypost_options waypost_web)
  # A sanitizer brings its own operator new.
  if(NOT WAYPOST_SANITIZE)
    target_sources(waypost-server PRIVATE allocation.cc)
  endif()
  # Inlined into their callers, these operators look mismatched to GCC.
  set_source_files_properties(allocation.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
