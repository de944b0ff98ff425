find_package(spdlog CONFIG REQUIRED GLOBAL)

waypost_library(waypost_rpc
  PUBLIC waypost_access waypost_api waypost_grpc waypost_monitor
  PRIVATE gRPC::grpc++_reflection spdlog::spdlog waypost_health_proto)
