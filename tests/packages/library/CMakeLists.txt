# A studio's project that links the library, which scripts/check-packages copies out and builds.
cmake_minimum_required(VERSION 3.25)
project(walk LANGUAGES C)

if(WAYPOST_GIT_URL)
  include(FetchContent)
  set(WAYPOST_BUILD_LIBRARY ON)
  FetchContent_Declare(waypost GIT_REPOSITORY ${WAYPOST_GIT_URL} GIT_TAG ${WAYPOST_GIT_TAG})
  FetchContent_MakeAvailable(waypost)
else()
  find_package(waypost 0.1 REQUIRED COMPONENTS c)
endif()

add_executable(walk walk.c)
set_target_properties(walk PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_compile_options(walk PRIVATE -Wall -Wextra -Wpedantic -Werror)
target_link_libraries(walk PRIVATE waypost::c)
