# The client's readers of text files need no gRPC, unlike the library that they are part of.
set(client_readers crowd_file.cc dynamic_scenario.cc field_reader.cc files.cc scenario.cc
                   text_lines.cc)
list(TRANSFORM client_readers PREPEND ${PROJECT_SOURCE_DIR}/client/cli/input/)

waypost_library(waypost_fuzz_targets
  SOURCES checks.cc graph_targets.cc navmesh_targets.cc store_targets.cc targets.cc
          text_targets.cc tiled_targets.cc ../formats/square_tiles.cc ${client_readers}
  PUBLIC waypost_formats
  PRIVATE GTest::gtest waypost_store waypost_test_tiled_files waypost_test_tiles)

waypost_test(fuzz_test LABEL files
  SOURCES findings_test.cc seeds_test.cc
  LIBRARIES waypost_fuzz_targets)

# Every build compiles the entry points, but only that of scripts/fuzz can link them.
add_library(waypost_fuzz_entry OBJECT entry.cc)
target_link_libraries(waypost_fuzz_entry PUBLIC waypost_fuzz_targets PRIVATE waypost_options)
if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  add_executable(waypost-fuzz)
  target_link_libraries(waypost-fuzz PRIVATE waypost_fuzz_entry)
  target_link_options(waypost-fuzz PRIVATE -fsanitize=fuzzer)
endif()
