find_package(spdlog CONFIG REQUIRED GLOBAL)

waypost_library(waypost_rpc
  SOURCES call_gate.cc graph_service.cc listen_address.cc logging.cc path_answerer.cc
          path_encoder.cc path_service.cc plan_call.cc plan_service.cc query_proto.cc
          toolbox_proto.cc report_proto.cc server.cc
          status.cc stream_call.cc unary_call.cc upload.cc upload_call.cc watch_backlog.cc
          watch_call.cc
          backup_calls.cc guard.cc transport_security.cc
  PUBLIC waypost_access waypost_formats waypost_grpc waypost_monitor waypost_runtime
  PRIVATE gRPC::grpc++_reflection spdlog::spdlog)
