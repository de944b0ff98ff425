# What both the server and the command use. The SDK takes only the headers that need no library.
find_package(Iconv REQUIRED)

waypost_library(waypost_common
  PUBLIC absl::status absl::statusor absl::strings Threads::Threads
  PRIVATE Iconv::Iconv)
