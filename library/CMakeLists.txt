# Waypost in the caller's process. Its users link waypost::c or waypost::mirror, which are one shared
# library. The tests link waypost_in_process, so that they have the engine only once.

waypost_skip_optimising_if_sanitized()
waypost_library(waypost_in_process PUBLIC waypost_sdk PRIVATE waypost_api waypost_grpc)
target_include_directories(waypost_in_process PUBLIC include)

set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
file(GENERATE OUTPUT empty.cc CONTENT "")
add_library(waypost_c SHARED ${CMAKE_CURRENT_BINARY_DIR}/empty.cc)
target_link_libraries(waypost_c PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,waypost_in_process>)
target_link_options(waypost_c PRIVATE LINKER:--version-script=${exports} LINKER:--as-needed)
# A sanitizer's own functions come from the program.
if(NOT WAYPOST_SANITIZE)
  target_link_options(waypost_c PRIVATE LINKER:--no-undefined)
endif()
target_include_directories(waypost_c PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
set_target_properties(waypost_c PROPERTIES
  OUTPUT_NAME waypost EXPORT_NAME c VERSION ${PROJECT_VERSION} SOVERSION 0 LINK_DEPENDS ${exports}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
add_library(waypost::c ALIAS waypost_c)

add_library(waypost_mirror INTERFACE)
target_link_libraries(waypost_mirror INTERFACE waypost_c waypost_sdk)
add_library(waypost::mirror ALIAS waypost_mirror)
