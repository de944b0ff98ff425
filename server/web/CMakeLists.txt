find_package(PkgConfig REQUIRED)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)

waypost_library(waypost_web
  SOURCES http_connection.cc monitor_routes.cc same_site.cc web_server.cc
  PUBLIC waypost_access waypost_monitor
  PRIVATE OpenSSL::SSL PkgConfig::httplib spdlog::spdlog waypost_rpc)
