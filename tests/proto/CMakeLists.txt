find_package(Protobuf REQUIRED)

waypost_test(proto_test LABEL server
  SOURCES api_facts.cc compatibility_test.cc
  LIBRARIES absl::strings protobuf::libprotobuf waypost_test_process)
target_compile_definitions(proto_test PRIVATE WAYPOST_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                              WAYPOST_PROTOC="$<TARGET_FILE:protobuf::protoc>")
target_compile_options(proto_test PRIVATE -O0)
