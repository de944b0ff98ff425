find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

# What CI builds for AddressSanitizer, and for ThreadSanitizer.
add_custom_target(sanitized_tests)
add_custom_target(threaded_tests)

# waypost_test(NAME LABEL label [SOURCES file...] LIBRARIES target...)
# Without SOURCES, it has all those of its folder. CI picks the tests for each sanitizer by label.
function(waypost_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "LABEL" "SOURCES;LIBRARIES")
  if(NOT arg_SOURCES)
    waypost_sources_here(arg_SOURCES)
  endif()
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main
                                        waypost_options)
  # Assertions expand to much code, which a higher level is slow to compile and does not speed up.
  target_compile_options(${name} PRIVATE -O1)
  if(arg_LABEL MATCHES "^(engine|plans|server|client)$")
    add_dependencies(sanitized_tests ${name})
  endif()
  if(WAYPOST_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC's manual says that sanitizers make this warning unreliable. The plain build still has it.
    target_compile_options(${name} PRIVATE -Wno-maybe-uninitialized)
  endif()
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES LABELS ${arg_LABEL} TIMEOUT 900)
endfunction()

include(support/process.cmake)
foreach(folder support base graph search index store pool indexing planners queries plans
               replication engine formats fuzz layout)
  add_subdirectory(${folder})
endforeach()
add_dependencies(threaded_tests base_test engine_test indexing_test planners_test plans_test pool_test
                 queries_test replication_test store_test)
if(NOT WAYPOST_ENGINE_ONLY)
  foreach(folder proto access monitor api rpc web client operations e2e examples bench)
    add_subdirectory(${folder})
  endforeach()
endif()
