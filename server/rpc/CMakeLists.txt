find_package(spdlog CONFIG REQUIRED GLOBAL)

waypost_library(waypost_rpc
  SOURCES backup_calls.cc call_gate.cc graph_service.cc guard.cc health_service.cc
          listen_address.cc logging.cc
          path_answerer.cc path_encoder.cc path_service.cc piece_buffer.cc plan_call.cc
          plan_service.cc query_proto.cc reply_proto.cc report_proto.cc server.cc status.cc
          stream_call.cc toolbox_proto.cc transport_security.cc unary_call.cc upload.cc
          upload_call.cc watch_backlog.cc watch_call.cc
  PUBLIC waypost_access waypost_formats waypost_grpc waypost_monitor waypost_runtime
  PRIVATE gRPC::grpc++_reflection spdlog::spdlog)
