waypost_test(client_test LABEL client
  LIBRARIES waypost_cli waypost_test_client PNG::PNG pugixml::pugixml)
add_dependencies(client_test waypost-example-shard)
