# Compiler settings, and the helper that declares one of the project's libraries. Inside another
# project, none of this reaches that project's own targets.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# Most of a file's compile time goes to the headers of libraries, so several files share one read.
# Private names must therefore differ within a target.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)

find_program(WAYPOST_CCACHE ccache)
if(WAYPOST_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Relative paths let checkouts in different folders share cached objects.
  set(CMAKE_CXX_COMPILER_LAUNCHER
      ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${WAYPOST_CCACHE})
endif()

if(WAYPOST_SANITIZE)
  add_compile_options(-fsanitize=${WAYPOST_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${WAYPOST_SANITIZE})
endif()

# Every target of ours links this privately.
add_library(waypost_options INTERFACE)
# Another project's compiler may warn of more than ours.
if(PROJECT_IS_TOP_LEVEL)
  target_compile_options(waypost_options INTERFACE -Wall -Wextra -Wconversion -Werror)
  # Only Clang checks who holds which lock. Its -Wconversion also takes in signs, unlike GCC's,
  # and it finds deprecated calls inside GCC 12's library.
  target_compile_options(waypost_options INTERFACE
                         $<$<CXX_COMPILER_ID:Clang>:-Wthread-safety -Wno-sign-conversion -Wno-deprecated-declarations>)
endif()
# Fused multiplies would make costs differ between processors.
target_compile_options(waypost_options INTERFACE -ffp-contract=off)
# In a batch GCC takes each file for a header, and names it by its whole path.
target_compile_options(waypost_options INTERFACE -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=
                       $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
target_compile_definitions(waypost_options INTERFACE WAYPOST_VERSION="${PROJECT_VERSION}")
target_include_directories(waypost_options INTERFACE ${PROJECT_SOURCE_DIR})

# For the rest of a folder whose code runs little. With a sanitizer, optimising doubles a build's time.
macro(waypost_skip_optimising_if_sanitized)
  if(WAYPOST_SANITIZE)
    add_compile_options(-O0)
  endif()
endmacro()

# Gives the sources in the current folder and those below it.
function(waypost_sources_here out)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
  set(${out} ${sources} PARENT_SCOPE)
endfunction()

# Without SOURCES, a library has all those of its folder.
# waypost_library(NAME [SOURCES file...] [PUBLIC target...] [PRIVATE target...])
function(waypost_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC;PRIVATE")
  if(NOT arg_SOURCES)
    waypost_sources_here(arg_SOURCES)
  endif()
  add_library(${name} STATIC ${arg_SOURCES})
  # The engine goes into a shared library, and so may the SDK.
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${name} PRIVATE -fno-semantic-interposition)
  target_link_libraries(${name} PUBLIC ${arg_PUBLIC}
                                PRIVATE ${arg_PRIVATE} $<BUILD_INTERFACE:waypost_options>)
endfunction()
