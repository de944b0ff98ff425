find_package(PkgConfig REQUIRED)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)

file(GLOB page CONFIGURE_DEPENDS inspector/*.html inspector/*.css inspector/*.js inspector/*.svg)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/inspector_files.cc)
add_custom_command(
  OUTPUT ${embedded}
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page}" -DOUTPUT=${embedded}
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${page} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  VERBATIM)
set_source_files_properties(${embedded} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

waypost_library(waypost_web
  SOURCES api_routes.cc gateway.cc http_connection.cc inspector_routes.cc json_body.cc
          monitor_routes.cc plans_route.cc refusal.cc same_site.cc upload_route.cc web_server.cc
          ${embedded}
  PUBLIC waypost_access waypost_monitor waypost_rpc
  PRIVATE OpenSSL::SSL PkgConfig::httplib spdlog::spdlog)
