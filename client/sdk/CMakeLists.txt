waypost_library(waypost_sdk
  PUBLIC waypost_proto absl::status absl::statusor
  PRIVATE waypost_grpc absl::btree absl::flat_hash_map absl::flat_hash_set absl::strings
          Threads::Threads)
target_include_directories(waypost_sdk
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(waypost_sdk PUBLIC cxx_std_20)
set_target_properties(waypost_sdk PROPERTIES EXPORT_NAME sdk)
add_library(waypost::sdk ALIAS waypost_sdk)
