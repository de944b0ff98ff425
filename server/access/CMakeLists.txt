find_package(OpenSSL REQUIRED GLOBAL)

waypost_library(waypost_access
  SOURCES access_control.cc grant.cc secret_file.cc tls.cc token_file.cc
  PUBLIC waypost_runtime
  PRIVATE OpenSSL::SSL)
