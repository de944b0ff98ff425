find_package(CLI11 CONFIG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Cairo REQUIRED IMPORTED_TARGET GLOBAL cairo)

# The command waits for the server, so a higher level would only lengthen the build.
if(NOT WAYPOST_SANITIZE)
  add_compile_options($<$<CONFIG:Release>:-O1>)
endif()

# The tests link all but the commands themselves.
waypost_sources_here(parts)
set(program ${parts})
set(of_program "/cli/(commands/[^/]*|command_line.cc|main.cc)$")
list(FILTER parts EXCLUDE REGEX ${of_program})
list(FILTER program INCLUDE REGEX ${of_program})

waypost_library(waypost_cli
  SOURCES ${parts}
  PUBLIC waypost_common waypost_load waypost_sdk absl::cord absl::flat_hash_map absl::str_format
  PRIVATE absl::flat_hash_set absl::time PkgConfig::Cairo)

add_executable(waypost ${program})
target_link_libraries(waypost PRIVATE waypost_cli CLI11::CLI11 waypost_options)
