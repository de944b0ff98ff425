file(GLOB sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX out_of_memory)
waypost_test(plans_test LABEL plans
  SOURCES ${sources}
  LIBRARIES waypost_engine waypost_test_worlds)

# It replaces operator new, as a sanitizer does too.
if(NOT WAYPOST_SANITIZE)
  waypost_test(plans_memory_test LABEL plans
    SOURCES out_of_memory_test.cc
    LIBRARIES waypost_engine waypost_test_worlds)
endif()
