cmake_minimum_required(VERSION 3.25)
project(waypost VERSION 0.1.0 LANGUAGES C CXX)

option(WAYPOST_BUILD_SERVER "Build the server and the command, and not only the SDK"
       ${PROJECT_IS_TOP_LEVEL})
option(WAYPOST_BUILD_LIBRARY "Build the library that answers in the caller's process"
       ${PROJECT_IS_TOP_LEVEL})
option(WAYPOST_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(WAYPOST_ENGINE_ONLY "Build only what needs no gRPC: the engine and the file formats" OFF)
set(WAYPOST_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(cmake/toolchain.cmake)

find_package(Threads REQUIRED)
find_package(absl CONFIG REQUIRED)

add_subdirectory(proto)
if(WAYPOST_BUILD_SERVER OR WAYPOST_BUILD_LIBRARY)
  add_subdirectory(common)
  add_subdirectory(server)
endif()
if(NOT WAYPOST_ENGINE_ONLY)
  add_subdirectory(client)
  if(WAYPOST_BUILD_LIBRARY)
    add_subdirectory(library)
  endif()
  if(PROJECT_IS_TOP_LEVEL)
    add_subdirectory(packaging)
  endif()
endif()
if(WAYPOST_BUILD_SERVER AND WAYPOST_BUILD_LIBRARY AND WAYPOST_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
