find_package(ZLIB REQUIRED)

waypost_test(formats_test LABEL engine
  SOURCES api_forms_test.cc csv_test.cc damaged_files_test.cc dimacs_test.cc edit_proto_test.cc
          encoding_test.cc graph_files_test.cc graph_proto_test.cc moving_ai_test.cc
          public_files_test.cc reading.cc
  LIBRARIES waypost_formats ZLIB::ZLIB)
