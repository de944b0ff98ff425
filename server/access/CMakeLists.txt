find_package(OpenSSL REQUIRED GLOBAL)

waypost_library(waypost_access
  PUBLIC waypost_catalog
  PRIVATE OpenSSL::SSL)
