# These run whole programs, so the builds of the engine alone under sanitizers leave them out.
# Debian's interpreter is the one that finds python3-grpcio.
foreach(suite shards_test.CppShardTest shards_test.PythonShardTest shards_test.NodeShardTest
              shards_test.GoShardTest shards_test.JavaShardTest demo_test.DemoTest
              pages_test.PagesTest pages_test.RunnerTest)
  string(REGEX REPLACE ".*\\." "Examples." name ${suite})
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m unittest --verbose ${suite}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS examples TIMEOUT 900
                       ENVIRONMENT "PROGRAM_FOLDER=${PROJECT_BINARY_DIR}/bin")
endforeach()
