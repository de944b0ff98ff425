find_package(PostgreSQL REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)
if(NOT TARGET zstd::libzstd_shared)
  find_package(zstd CONFIG REQUIRED)
endif()

waypost_library(waypost_store
  SOURCES backup.cc layers.cc migration.cc packing.cc postgres.cc reader.cc records.cc schema.cc
          sqlite.cc store.cc transaction.cc
          image/coordinates.cc image/format_one_mesh.cc image/graph_image.cc image/grid_image.cc
          image/mesh_content.cc image/mesh_image.cc image/parts.cc image/waypoint_image.cc
  PUBLIC waypost_graph Threads::Threads
  PRIVATE absl::flat_hash_set PostgreSQL::PostgreSQL SQLite::SQLite3 ZLIB::ZLIB
          zstd::libzstd_shared)
