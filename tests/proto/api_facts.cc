#include "tests/proto/api_facts.h"

#include <stdexcept>
#include <vector>

#include "absl/strings/str_cat.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/descriptor.pb.h"
#include "tests/support/public_data.h"
#include "tests/support/server_process.h"

namespace waypost::testing {
namespace {

namespace pb = google::protobuf;
using Facts = std::set<std::string>;

pb::FileDescriptorSet Compile(const std::filesystem::path& root) {
  const TemporaryFolder folder;
  const std::string out = folder.path() / "descriptors";
  std::vector<std::string> protoc = {WAYPOST_PROTOC, "--include_imports", "-I", root, "-o", out};
  for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
    if (entry.path().extension() == ".proto") protoc.push_back(entry.path());
  }
  const ProgramResult result = RunProgram(protoc);
  pb::FileDescriptorSet files;
  if (result.exit_status != 0 || !files.ParseFromString(ReadFile(out))) {
    throw std::runtime_error("protoc failed: " + result.err);
  }
  return files;
}

std::string FactOf(const pb::FieldDescriptor& field) {
  std::string type = field.type_name();
  if (field.message_type() != nullptr) type = field.message_type()->full_name();
  if (field.enum_type() != nullptr) type = field.enum_type()->full_name();
  if (field.is_repeated()) type = "repeated " + type;
  if (field.has_optional_keyword()) type = "optional " + type;
  if (const auto* oneof = field.real_containing_oneof()) type += " in oneof " + oneof->name();
  if (field.json_name() != field.camelcase_name()) type += " as " + field.json_name();
  return absl::StrCat(field.full_name(), " = ", field.number(), ": ", type);
}

void AddFacts(const pb::EnumDescriptor& type, Facts& facts) {
  facts.insert(absl::StrCat(type.full_name(), ": enum in ", type.file()->name()));
  for (int i = 0; i < type.value_count(); ++i) {
    facts.insert(
        absl::StrCat(type.full_name(), ".", type.value(i)->name(), " = ", type.value(i)->number()));
  }
}

void AddFacts(const pb::Descriptor& type, Facts& facts) {
  facts.insert(absl::StrCat(type.full_name(), ": message in ", type.file()->name()));
  for (int i = 0; i < type.field_count(); ++i) facts.insert(FactOf(*type.field(i)));
  for (int i = 0; i < type.enum_type_count(); ++i) AddFacts(*type.enum_type(i), facts);
  for (int i = 0; i < type.nested_type_count(); ++i) AddFacts(*type.nested_type(i), facts);
}

void AddFacts(const pb::ServiceDescriptor& service, Facts& facts) {
  facts.insert(absl::StrCat(service.full_name(), ": service in ", service.file()->name()));
  for (int i = 0; i < service.method_count(); ++i) {
    const pb::MethodDescriptor& rpc = *service.method(i);
    facts.insert(absl::StrCat(rpc.full_name(), ": ", rpc.client_streaming() ? "stream " : "",
                              rpc.input_type()->full_name(), " -> ",
                              rpc.server_streaming() ? "stream " : "",
                              rpc.output_type()->full_name()));
  }
}

void AddFacts(const pb::FileDescriptor& file, Facts& facts) {
  const pb::FileOptions& options = file.options();
  facts.insert(absl::StrCat(file.name(), ": C# ", options.csharp_namespace(), ", Go ",
                            options.go_package(), ", Java ", options.java_package(),
                            options.java_multiple_files() ? " in many files" : ""));
  for (int i = 0; i < file.message_type_count(); ++i) AddFacts(*file.message_type(i), facts);
  for (int i = 0; i < file.enum_type_count(); ++i) AddFacts(*file.enum_type(i), facts);
  for (int i = 0; i < file.service_count(); ++i) AddFacts(*file.service(i), facts);
}

}  // namespace

Facts ReadApiFacts(const std::filesystem::path& root) {
  const pb::FileDescriptorSet files = Compile(root);
  pb::DescriptorPool pool;
  Facts facts;
  for (const pb::FileDescriptorProto& file : files.file()) AddFacts(*pool.BuildFile(file), facts);
  return facts;
}

}  // namespace waypost::testing
