#include "server/formats/navmesh/gltf/gltf_document.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "absl/strings/escaping.h"
#include "common/status_macros.h"
#include "server/formats/navmesh/records.h"
#include "server/formats/text.h"

namespace waypost::formats::gltf {
namespace {

constexpr char kExportAgain[] = "; export the file again";

struct Chunks {
  std::string_view json;
  std::string_view binary;
};

absl::StatusOr<Chunks> SplitGlb(std::string_view bytes) {
  if (!bytes.starts_with("glTF")) return Chunks{bytes, {}};
  const auto header = RecordAt<std::array<uint32_t, 3>>(bytes);
  if (header && (*header)[1] != 2) {
    return Invalid("the file is glTF ", (*header)[1], " but only 2.0 is read", kExportAgain);
  }
  if (!header || (*header)[2] > bytes.size() || (*header)[2] < sizeof(*header)) {
    return Invalid("the .glb is cut short; copy the file again");
  }
  Chunks chunks;
  for (bytes = bytes.substr(0, (*header)[2]).substr(sizeof(*header)); bytes.size() >= 8;) {
    const uint32_t size = *RecordAt<uint32_t>(bytes);
    const std::string_view type = bytes.substr(4, 4);
    bytes.remove_prefix(8);
    if (size > bytes.size()) return Invalid("a chunk of the .glb is cut short", kExportAgain);
    if (type == "JSON") chunks.json = bytes.substr(0, size);
    if (type.starts_with("BIN")) chunks.binary = bytes.substr(0, size);
    bytes.remove_prefix(size);
  }
  return chunks;
}

// A value takes up to a hundred bytes in the parser's tree, however short it is in the file.
absl::Status CheckSize(std::string_view json) {
  constexpr int64_t kMostValues = int64_t{1} << 23;
  const auto starts_value = [](char c) { return c == ',' || c == '[' || c == '{'; };
  if (std::ranges::count_if(json, starts_value) <= kMostValues) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("the JSON has over ", kMostValues, " values; join some of the level's objects"));
}

// The last part of a URI's path, without its escapes.
std::string FileNameOf(std::string_view uri) {
  std::string name;
  for (size_t i = uri.find_last_of("/\\") + 1; i < uri.size(); ++i) {
    const auto byte = uri[i] == '%' && i + 2 < uri.size()
                          ? ToNumber<uint8_t>(uri.substr(i + 1, 2), 16)
                          : std::nullopt;
    name += byte ? static_cast<char>(*byte) : uri[i];
    if (byte) i += 2;
  }
  return name;
}

template <typename T>
double NumberAt(const char* bytes, bool normalized) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  const auto number = static_cast<double>(value);
  if (!normalized || !std::numeric_limits<T>::is_integer) return number;
  return std::max(number / static_cast<double>(std::numeric_limits<T>::max()), -1.0);
}

struct ComponentType {
  uint64_t code;
  size_t bytes;
  double (*read)(const char* bytes, bool normalized);
};
constexpr std::array<ComponentType, 6> kComponentTypes{{{5120, 1, NumberAt<int8_t>},
                                                        {5121, 1, NumberAt<uint8_t>},
                                                        {5122, 2, NumberAt<int16_t>},
                                                        {5123, 2, NumberAt<uint16_t>},
                                                        {5125, 4, NumberAt<uint32_t>},
                                                        {5126, 4, NumberAt<float>}}};

absl::StatusOr<ComponentType> ComponentTypeOf(const Json& accessor) {
  ASSIGN_OR_RETURN(const uint64_t code, WholeOf(accessor, "componentType", 0));
  const auto* type = std::ranges::find(kComponentTypes, code, &ComponentType::code);
  if (type != kComponentTypes.end()) return *type;
  return Invalid("componentType is ", code, ", which glTF does not have", kExportAgain);
}

}  // namespace

struct Document::Layout {
  ComponentType type;
  size_t width = 1;
  bool normalized = false;
};

const Json& MemberOf(const Json& object, const char* key) {
  static const Json kNull;
  const auto found = object.find(key);
  return found == object.end() ? kNull : *found;
}

absl::StatusOr<uint64_t> WholeOf(const Json& object, const char* key, uint64_t otherwise) {
  const Json& value = MemberOf(object, key);
  if (value.is_null()) return otherwise;
  // Some exporters write every number as a real one.
  const double number = value.is_number() ? value.get<double>() : -1;
  if (number >= 0 && number < 1e15 && number == std::floor(number))
    return static_cast<uint64_t>(number);
  return Invalid(key, " must be a whole number", kExportAgain);
}

absl::StatusOr<Document> Document::Parse(std::string_view bytes,
                                         std::span<const GraphFile* const> assets) {
  ASSIGN_OR_RETURN(const Chunks chunks, SplitGlb(bytes));
  RETURN_IF_ERROR(CheckSize(chunks.json));
  Json root;
  try {
    root = Json::parse(chunks.json);
  } catch (const Json::parse_error& error) {
    return Invalid("the JSON is damaged or cut short at line ", LineOf(chunks.json, error.byte),
                   "; copy the file again");
  } catch (const Json::exception&) {
    return Invalid("the JSON has a number that is too large", kExportAgain);
  }
  if (MemberOf(root, "meshes").is_object()) {
    return Invalid("the file is glTF 1 but only 2.0 is read", kExportAgain);
  }
  for (const Json& name : MemberOf(root, "extensionsRequired")) {
    for (const auto& [extension, codec] : {std::pair{"KHR_draco_mesh_compression", "Draco"},
                                           {"EXT_meshopt_compression", "meshopt"},
                                           {"KHR_meshopt_compression", "meshopt"}}) {
      if (name != extension) continue;
      return Invalid("the meshes are compressed with ", codec, "; export them without compression");
    }
  }
  Document document(std::move(root), chunks.binary, assets);
  document.file_bytes_ = bytes.size();
  for (const GraphFile* asset : assets) document.file_bytes_ += asset->bytes.size();
  return document;
}

absl::StatusOr<const Json*> Document::Item(const char* list, const Json& index) const {
  const Json& items = MemberOf(root_, list);
  const size_t count = items.is_array() ? items.size() : 0;
  const double number = index.is_number() ? index.get<double>() : -1;
  if (number >= 0 && number < static_cast<double>(count))
    return &items[static_cast<size_t>(number)];
  return Invalid("it names none of the file's ", count, " ", list, kExportAgain);
}

absl::StatusOr<std::string_view> Document::Load(const Json& buffer) {
  const auto* uri = MemberOf(buffer, "uri").get_ptr<const std::string*>();
  if (uri == nullptr) return binary_;
  if (uri->starts_with("data:")) {
    std::string& bytes = decoded_.emplace_back();
    if (absl::Base64Unescape(absl::string_view(*uri).substr(uri->find(',') + 1), &bytes))
      return bytes;
    return Invalid("a buffer is not valid base64", kExportAgain);
  }
  const std::string name = FileNameOf(*uri);
  for (const GraphFile* asset : assets_) {
    if (EqualsIgnoreCase(BaseName(WithoutGz(asset->name)), Escaped(name))) return asset->bytes;
  }
  return Invalid("the geometry is in ", Quote(name), "; upload that file too, or export a .glb");
}

absl::StatusOr<std::string_view> Document::Buffer(const Json& index) {
  ASSIGN_OR_RETURN(const Json* buffer, Item("buffers", index));
  if (!buffers_.contains(buffer)) {
    ASSIGN_OR_RETURN(const std::string_view bytes, Load(*buffer));
    buffers_[buffer] = bytes;
  }
  return buffers_[buffer];
}

absl::Status Document::Decode(const Json& source, const Layout& layout, std::span<double> numbers) {
  ASSIGN_OR_RETURN(const Json* view, Item("bufferViews", MemberOf(source, "bufferView")));
  ASSIGN_OR_RETURN(std::string_view bytes, Buffer(MemberOf(*view, "buffer")));
  const size_t element = layout.width * layout.type.bytes;
  ASSIGN_OR_RETURN(const uint64_t view_start, WholeOf(*view, "byteOffset", 0));
  ASSIGN_OR_RETURN(const uint64_t length, WholeOf(*view, "byteLength", 0));
  ASSIGN_OR_RETURN(uint64_t stride, WholeOf(*view, "byteStride", 0));
  ASSIGN_OR_RETURN(const uint64_t start, WholeOf(source, "byteOffset", 0));
  if (stride == 0) stride = element;
  if (view_start + length > bytes.size()) {
    return Invalid("it needs ", view_start + length, " bytes of a buffer that has ", bytes.size(),
                   "; copy the files again");
  }
  const size_t count = numbers.size() / layout.width;
  if (count == 0) return absl::OkStatus();
  if (start + element > length || (length - start - element) / stride < count - 1) {
    return Invalid("its ", count, " elements do not fit its bufferView", kExportAgain);
  }
  bytes.remove_prefix(view_start + start);
  for (size_t i = 0; i < numbers.size(); ++i) {
    const size_t offset = i / layout.width * stride + i % layout.width * layout.type.bytes;
    numbers[i] = layout.type.read(bytes.data() + offset, layout.normalized);
  }
  return absl::OkStatus();
}

absl::Status Document::ApplySparse(const Json& sparse, const Layout& layout,
                                   std::span<double> numbers) {
  const size_t elements = numbers.size() / layout.width;
  ASSIGN_OR_RETURN(const uint64_t count, WholeOf(sparse, "count", 0));
  if (count > elements) return Invalid("it is sparse in more elements than it has", kExportAgain);
  ASSIGN_OR_RETURN(const ComponentType type, ComponentTypeOf(MemberOf(sparse, "indices")));
  std::vector<double> places(count);
  std::vector<double> values(count * layout.width);
  RETURN_IF_ERROR(Decode(MemberOf(sparse, "indices"), {type}, places));
  RETURN_IF_ERROR(Decode(MemberOf(sparse, "values"), layout, values));
  for (size_t i = 0; i < count; ++i) {
    if (!(places[i] >= 0 && places[i] < static_cast<double>(elements))) {
      return Invalid("it is sparse in an element that it lacks", kExportAgain);
    }
    std::ranges::copy(std::span(values).subspan(i * layout.width, layout.width),
                      &numbers[static_cast<size_t>(places[i]) * layout.width]);
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<double>> Document::Read(const Json& index, size_t width, uint64_t most) {
  ASSIGN_OR_RETURN(const Json* accessor, Item("accessors", index));
  const std::string type = width == 1 ? "SCALAR" : absl::StrCat("VEC", width);
  if (MemberOf(*accessor, "type") != type)
    return Invalid("its accessor is no ", type, kExportAgain);
  ASSIGN_OR_RETURN(const ComponentType component, ComponentTypeOf(*accessor));
  const Layout layout{component, width, MemberOf(*accessor, "normalized") == true};
  ASSIGN_OR_RETURN(const uint64_t count, WholeOf(*accessor, "count", 0));
  if (count > most) {
    return absl::ResourceExhaustedError(
        "the level has too many vertices or triangles; raise the server's --max-nodes and "
        "--max-edges");
  }
  // Each element takes a byte at least, unless it is left at zero.
  if (count > file_bytes_)
    return Invalid("its accessor has more elements than the files have bytes", kExportAgain);
  std::vector<double> numbers(count * width);
  if (accessor->contains("bufferView")) RETURN_IF_ERROR(Decode(*accessor, layout, numbers));
  if (accessor->contains("sparse"))
    RETURN_IF_ERROR(ApplySparse(MemberOf(*accessor, "sparse"), layout, numbers));
  return numbers;
}

}  // namespace waypost::formats::gltf
