# What `cmake --install` installs, and the Debian packages that CPack makes of it.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/waypost)
install(TARGETS waypost_sdk waypost_grpc waypost_proto EXPORT waypost
        ARCHIVE COMPONENT sdk
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/client/sdk/include/waypost
                  ${PROJECT_BINARY_DIR}/proto/waypost
        TYPE INCLUDE COMPONENT sdk FILES_MATCHING PATTERN *.h)
install(EXPORT waypost NAMESPACE waypost:: FILE waypost-targets.cmake
        DESTINATION ${cmake_folder} COMPONENT sdk)
# Later releases keep every earlier program working.
write_basic_package_version_file(waypost-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES waypost-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/waypost-config-version.cmake
        DESTINATION ${cmake_folder} COMPONENT sdk)

if(WAYPOST_BUILD_LIBRARY)
  # A C program needs none of the SDK's packages, so its target has a file of its own.
  install(TARGETS waypost_c EXPORT waypost-c LIBRARY COMPONENT library NAMELINK_COMPONENT sdk
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT waypost-c NAMESPACE waypost:: FILE waypost-c-targets.cmake
          DESTINATION ${cmake_folder} COMPONENT sdk)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/library/include/waypost TYPE INCLUDE COMPONENT sdk)
  # The prefix may be chosen, or changed, after the build.
  set(pc_folder ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
  cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR
             BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig OUTPUT_VARIABLE pc_to_include)
  configure_file(waypost.pc.in waypost.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/waypost.pc DESTINATION ${pc_folder} COMPONENT sdk)
endif()

if(NOT WAYPOST_BUILD_SERVER)
  return()
endif()

install(TARGETS waypost-server waypost RUNTIME COMPONENT server)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto/waypost
        DESTINATION ${CMAKE_INSTALL_DATADIR}/waypost/proto COMPONENT server)
install(FILES ${PROJECT_SOURCE_DIR}/client/examples/harbor.map
        DESTINATION ${CMAKE_INSTALL_DATADIR}/waypost/examples COMPONENT server)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC COMPONENT server)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC COMPONENT server)
install(FILES waypost.service DESTINATION lib/systemd/system COMPONENT server)
# Only the package has it, so that `cmake --install` writes nothing outside its prefix.
install(FILES waypost.toml DESTINATION /etc/waypost COMPONENT settings EXCLUDE_FROM_ALL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Waypost developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "pathfinding service for game servers")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL server settings sdk library)
set(CPACK_COMPONENT_SERVER_GROUP service)
set(CPACK_COMPONENT_SETTINGS_GROUP service)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_SERVICE_PACKAGE_NAME waypost)
set(CPACK_DEBIAN_SERVICE_PACKAGE_SECTION net)
set(CPACK_DEBIAN_SERVICE_DESCRIPTION
    "The server with its systemd unit, the waypost command, and the API's .proto files.")
set(CPACK_DEBIAN_SERVICE_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_SERVICE_PACKAGE_DEPENDS "init-system-helpers, passwd")
set(CPACK_DEBIAN_SERVICE_PACKAGE_CONTROL_EXTRA conffiles postinst postrm prerm)
list(TRANSFORM CPACK_DEBIAN_SERVICE_PACKAGE_CONTROL_EXTRA
     PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/debian/)

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libwaypost0)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libs)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The shared library that answers in a game server's process.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_SDK_PACKAGE_NAME libwaypost-dev)
set(CPACK_DEBIAN_SDK_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_SDK_DESCRIPTION "The C++ SDK, and the headers and CMake files of libwaypost0.")
# gRPC's CMake files refuse to load without its protoc plugins.
set(CPACK_DEBIAN_SDK_PACKAGE_DEPENDS
    "libabsl-dev, libgrpc++-dev, libprotobuf-dev, protobuf-compiler-grpc")
# The SDK works without it.
set(CPACK_DEBIAN_SDK_PACKAGE_RECOMMENDS "libwaypost0 (= ${PROJECT_VERSION})")
include(CPack)
