# find_package(waypost) gives the target waypost::sdk and, if the library is installed, waypost::c
# and waypost::mirror. With COMPONENTS c it gives only waypost::c, and needs no other package.

# CMake refuses a target whose file is missing, and the SDK may be installed without the library.
file(GLOB waypost_library_file ${CMAKE_CURRENT_LIST_DIR}/../../libwaypost.so.*)
if(waypost_library_file)
  include(${CMAKE_CURRENT_LIST_DIR}/waypost-c-targets.cmake)
elseif(waypost_FIND_REQUIRED_c OR waypost_FIND_REQUIRED_mirror)
  set(waypost_FOUND FALSE)
  set(waypost_NOT_FOUND_MESSAGE "libwaypost.so is not installed; its package is libwaypost0")
  return()
endif()
if(waypost_FIND_COMPONENTS STREQUAL "c")
  return()
endif()

include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(absl CONFIG)
find_dependency(Protobuf)
find_dependency(gRPC CONFIG)

include(${CMAKE_CURRENT_LIST_DIR}/waypost-targets.cmake)
if(TARGET waypost::c AND NOT TARGET waypost::mirror)
  add_library(waypost::mirror INTERFACE IMPORTED)
  target_link_libraries(waypost::mirror INTERFACE waypost::c waypost::sdk)
endif()
