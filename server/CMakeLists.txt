# Each folder uses only those before it.
add_subdirectory(nav)
add_subdirectory(search)
add_subdirectory(index)
add_subdirectory(formats)
add_subdirectory(runtime)
if(NOT WAYPOST_ENGINE_ONLY)
  add_subdirectory(rpc)
endif()
