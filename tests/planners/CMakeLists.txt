file(GLOB sources CONFIGURE_DEPENDS *.cc)
waypost_test(planners_test LABEL engine
  SOURCES ${sources}
  LIBRARIES waypost_engine waypost_test_worlds)

add_subdirectory(navmesh)
