// The JSON and the buffers of a glTF 2.0 file. Loaders such as tinygltf copy a buffer for each time
// that it is named and take counts on trust, so only a JSON parser is used.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <nlohmann/json.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "server/formats/upload.h"

namespace waypost::formats::gltf {

using Json = nlohmann::json;

// Null unless `object` is one and has that member.
const Json& MemberOf(const Json& object, const char* key);
// `otherwise` if it is null. Fails unless it is a whole number that is not negative.
absl::StatusOr<uint64_t> WholeOf(const Json& object, const char* key, uint64_t otherwise);

// A file that has been parsed. It views the upload's bytes. Errors name the place in the JSON.
class Document {
 public:
  // Buffers that are neither in the file nor in a data URI are sought by name among `assets`.
  static absl::StatusOr<Document> Parse(std::string_view bytes,
                                        std::span<const GraphFile* const> assets);

  const Json& root() const { return root_; }
  // The item of a top-level list, such as "meshes", that `index` names.
  absl::StatusOr<const Json*> Item(const char* list, const Json& index) const;
  // The numbers of the accessor that `index` names, which must have `width` to an element, and at
  // most `most` elements.
  absl::StatusOr<std::vector<double>> Read(const Json& index, size_t width, uint64_t most);

 private:
  struct Layout;

  Document(Json root, std::string_view binary, std::span<const GraphFile* const> assets)
      : root_(std::move(root)), binary_(binary), assets_(assets) {}

  absl::StatusOr<std::string_view> Buffer(const Json& index);
  absl::StatusOr<std::string_view> Load(const Json& buffer);
  // `source` has a bufferView and perhaps a byteOffset.
  absl::Status Decode(const Json& source, const Layout& layout, std::span<double> numbers);
  absl::Status ApplySparse(const Json& sparse, const Layout& layout, std::span<double> numbers);

  Json root_;
  std::string_view binary_;
  std::span<const GraphFile* const> assets_;
  uint64_t file_bytes_ = 0;
  std::map<const Json*, std::string_view> buffers_;
  std::deque<std::string> decoded_;
};

}  // namespace waypost::formats::gltf
