waypost_test(cuts_test LABEL engine
  LIBRARIES waypost_test_meshes waypost_test_stores)
# The oracles do most of the work of these tests.
if(NOT WAYPOST_SANITIZE)
  target_compile_options(cuts_test PRIVATE -O2)
endif()
