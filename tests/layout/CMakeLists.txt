add_test(NAME Layout COMMAND /usr/bin/python3 -B -m unittest --verbose layout_test
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(Layout PROPERTIES LABELS layout)
