waypost_library(waypost_test_tiled_files
  SOURCES files.cc
  PUBLIC absl::strings PNG::PNG
  PRIVATE ZLIB::ZLIB zstd::libzstd_shared)

waypost_test(tiled_test LABEL files
  SOURCES objects_test.cc png_mask_test.cc tiled_test.cc tilesets_test.cc ../reading.cc
  LIBRARIES waypost_formats waypost_test_tiled_files ZLIB::ZLIB)
