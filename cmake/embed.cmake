# Writes OUTPUT, a source file that defines InspectorFiles() with the bytes of each of FILES,
# which lie in FOLDER.

set(entries "")
foreach(path IN LISTS FILES)
  cmake_path(RELATIVE_PATH path BASE_DIRECTORY ${FOLDER} OUTPUT_VARIABLE name)
  file(READ ${path} hex HEX)
  file(SIZE ${path} size)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${hex}")
  string(APPEND entries "      {\"${name}\", {\"${bytes}\", ${size}}},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"server/web/inspector_routes.h\"

std::span<const waypost::InspectorFile> waypost::InspectorFiles() {
  static constexpr InspectorFile kFiles[] = {
${entries}  };
  return kFiles;
}
")
