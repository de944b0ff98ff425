# waypost_proto holds the messages, and waypost_grpc the service stubs.

find_package(Protobuf REQUIRED)
waypost_skip_optimising_if_sanitized()

set(generated ${CMAKE_CURRENT_BINARY_DIR})
file(GLOB all_protos CONFIGURE_DEPENDS waypost/v1/*.proto)

# waypost_generate(TARGET SUFFIX [FOLDER folder] NAMES name... FLAGS protoc-flag...)
function(waypost_generate target suffix)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" FOLDER "NAMES;FLAGS")
  if(NOT arg_FOLDER)
    set(arg_FOLDER waypost/v1)
  endif()
  add_library(${target} STATIC)
  # protoc gives the same private names to each file.
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
  foreach(name IN LISTS arg_NAMES)
    set(stem ${generated}/${arg_FOLDER}/${name}.${suffix})
    add_custom_command(
      OUTPUT ${stem}.cc ${stem}.h
      COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} ${arg_FLAGS}
              ${arg_FOLDER}/${name}.proto
      DEPENDS ${all_protos} ${arg_FOLDER}/${name}.proto
      VERBATIM)
    target_sources(${target} PRIVATE ${stem}.cc)
  endforeach()
endfunction()

waypost_generate(waypost_proto pb
  NAMES common edit graph graph_service mirror navmesh path path_service plan_service portal
        slow_query spatial steering timing
  FLAGS --cpp_out=${generated})
target_link_libraries(waypost_proto PUBLIC protobuf::libprotobuf)

if(NOT WAYPOST_ENGINE_ONLY)
  find_package(gRPC CONFIG REQUIRED GLOBAL)
  waypost_generate(waypost_grpc grpc.pb
    NAMES graph_service path_service plan_service
    FLAGS --grpc_out=${generated} --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  target_link_libraries(waypost_grpc PUBLIC waypost_proto gRPC::grpc++)
endif()

# The SDK leaves this out, since a program that links it may have gRPC's own copy.
if(WAYPOST_BUILD_SERVER AND NOT WAYPOST_ENGINE_ONLY)
  waypost_generate(waypost_health_proto pb FOLDER grpc/health/v1 NAMES health
    FLAGS --cpp_out=${generated})
  target_link_libraries(waypost_health_proto PUBLIC protobuf::libprotobuf)
endif()
