file(GLOB sources CONFIGURE_DEPENDS sdk/*.cc)
waypost_test(sdk_test LABEL sdk
  SOURCES ${sources}
  LIBRARIES waypost_test_client)
add_dependencies(sdk_test waypost-example-shard)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cc load/*.cc)
waypost_test(client_test LABEL client
  SOURCES ${sources} ../formats/square_tiles.cc
  LIBRARIES waypost_cli waypost_test_client waypost_test_tiles PNG::PNG pugixml::pugixml)
