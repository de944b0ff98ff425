find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

# waypost_test(NAME LABEL label [SOURCES file...] LIBRARIES target...)
# Without SOURCES, it has all those of its folder. The target label_tests builds all of one label.
function(waypost_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "LABEL" "SOURCES;LIBRARIES")
  if(NOT arg_SOURCES)
    waypost_sources_here(arg_SOURCES)
  endif()
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main
                                        waypost_options)
  # Assertions expand to much code, which a higher level is slow to compile and does not speed up.
  if(WAYPOST_SANITIZE)
    target_compile_options(${name} PRIVATE -O0)
  else()
    target_compile_options(${name} PRIVATE -O1)
  endif()
  if(NOT TARGET ${arg_LABEL}_tests)
    add_custom_target(${arg_LABEL}_tests)
  endif()
  add_dependencies(${arg_LABEL}_tests ${name})
  if(WAYPOST_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC's manual says that sanitizers make this warning unreliable. The plain build still has it.
    target_compile_options(${name} PRIVATE -Wno-maybe-uninitialized)
  endif()
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES LABELS ${arg_LABEL} TIMEOUT 900)
endfunction()

include(support/process.cmake)
foreach(folder support base graph search index store pool indexing planners queries plans
               replication engine cuts formats fuzz layout)
  add_subdirectory(${folder})
endforeach()
if(NOT WAYPOST_ENGINE_ONLY)
  foreach(folder proto access monitor api rpc web client library operations e2e examples bench)
    add_subdirectory(${folder})
  endforeach()
endif()
