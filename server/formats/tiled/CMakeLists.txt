find_package(nlohmann_json CONFIG REQUIRED GLOBAL)
find_package(PNG REQUIRED GLOBAL)
find_package(pugixml CONFIG REQUIRED GLOBAL)
find_package(zstd CONFIG REQUIRED GLOBAL)

target_sources(waypost_formats PRIVATE
  layer_choice.cc png_mask.cc staggered.cc tile_data.cc tile_map.cc tiled.cc tmj.cc tmx.cc)
target_link_libraries(waypost_formats PRIVATE
  nlohmann_json::nlohmann_json PNG::PNG pugixml::pugixml zstd::libzstd_shared)
