find_package(Iconv REQUIRED)
find_package(ZLIB REQUIRED)

waypost_library(waypost_formats
  SOURCES api_binary.cc api_json.cc assemblers.cc cell_legend.cc csv.cc csv_header.cc csv_rows.cc
          csv_values.cc dimacs.cc edit_proto.cc encoding.cc errors.cc format_table.cc
          graph_export.cc graph_files.cc graph_proto.cc gzip.cc moving_ai.cc text.cc
  PUBLIC waypost_nav waypost_proto
  PRIVATE Iconv::Iconv ZLIB::ZLIB)

add_subdirectory(tiled)
