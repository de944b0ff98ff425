find_package(PkgConfig REQUIRED)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)

file(GLOB_RECURSE page CONFIGURE_DEPENDS inspector/*.html inspector/*.css inspector/*.js
                                         inspector/*.svg)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/inspector_files.cc)
add_custom_command(
  OUTPUT ${embedded}
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page}" -DOUTPUT=${embedded}
          -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/inspector
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${page} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  VERBATIM)
set_source_files_properties(${embedded} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

waypost_sources_here(sources)
waypost_library(waypost_web
  SOURCES ${sources} ${embedded}
  PUBLIC waypost_access waypost_monitor waypost_rpc
  PRIVATE OpenSSL::SSL PkgConfig::httplib spdlog::spdlog)
