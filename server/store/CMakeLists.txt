find_package(PostgreSQL REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(zstd CONFIG REQUIRED GLOBAL)

waypost_library(waypost_store
  PUBLIC waypost_graph Threads::Threads
  PRIVATE absl::flat_hash_set PostgreSQL::PostgreSQL SQLite::SQLite3 ZLIB::ZLIB
          zstd::libzstd_shared)
