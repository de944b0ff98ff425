add_executable(waypost-example-shard shard.cc)
target_link_libraries(waypost-example-shard PRIVATE waypost::sdk waypost_options)
