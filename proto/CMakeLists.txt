# waypost_proto holds the messages, and waypost_grpc the service stubs.

find_package(Protobuf REQUIRED)

set(generated ${CMAKE_CURRENT_BINARY_DIR})
file(GLOB all_protos CONFIGURE_DEPENDS waypost/v1/*.proto)

# waypost_generate(TARGET SUFFIX NAMES name... FLAGS protoc-flag...)
function(waypost_generate target suffix)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "NAMES;FLAGS")
  add_library(${target} STATIC)
  # protoc gives the same private names to each file.
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
  foreach(name IN LISTS arg_NAMES)
    set(stem ${generated}/waypost/v1/${name}.${suffix})
    add_custom_command(
      OUTPUT ${stem}.cc ${stem}.h
      COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR} ${arg_FLAGS} waypost/v1/${name}.proto
      DEPENDS ${all_protos}
      VERBATIM)
    target_sources(${target} PRIVATE ${stem}.cc)
  endforeach()
endfunction()

waypost_generate(waypost_proto pb
  NAMES common edit graph graph_service navmesh path path_service plan_service slow_query spatial
        timing
  FLAGS --cpp_out=${generated})
target_link_libraries(waypost_proto PUBLIC protobuf::libprotobuf)

if(NOT WAYPOST_ENGINE_ONLY)
  find_package(gRPC CONFIG REQUIRED GLOBAL)
  waypost_generate(waypost_grpc grpc.pb
    NAMES graph_service path_service plan_service
    FLAGS --grpc_out=${generated} --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  target_link_libraries(waypost_grpc PUBLIC waypost_proto gRPC::grpc++)
endif()
