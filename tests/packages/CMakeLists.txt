# A studio's own project, which scripts/check-packages copies out of the checkout and builds.
cmake_minimum_required(VERSION 3.25)
project(shard LANGUAGES C CXX)

if(WAYPOST_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(waypost GIT_REPOSITORY ${WAYPOST_GIT_URL} GIT_TAG ${WAYPOST_GIT_TAG})
  FetchContent_MakeAvailable(waypost)
else()
  find_package(waypost 0.1 REQUIRED)
endif()

if(TARGET waypost-server OR CMAKE_UNITY_BUILD OR CMAKE_BUILD_TYPE)
  message(FATAL_ERROR "Waypost brought its server, or changed the settings of this project")
endif()

add_executable(shard shard.cc)
target_link_libraries(shard PRIVATE waypost::sdk)

add_library(shard_module SHARED shard.cc)
target_link_libraries(shard_module PRIVATE waypost::sdk)
target_link_options(shard_module PRIVATE LINKER:--no-undefined)

if(TARGET waypost::mirror)
  add_executable(mirrored mirrored.cc)
  target_link_libraries(mirrored PRIVATE waypost::sdk waypost::mirror)
endif()
