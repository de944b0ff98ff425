find_package(PkgConfig REQUIRED)
find_package(spdlog CONFIG REQUIRED GLOBAL)
# Its CMake package would also look for an HTTP server and client that are not used here.
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-core)

waypost_library(waypost_monitor
  PUBLIC waypost_engine waypost_proto
  PRIVATE absl::time PkgConfig::prometheus spdlog::spdlog)
