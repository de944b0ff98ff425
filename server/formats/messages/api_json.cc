#include "server/formats/messages/api_json.h"

#include <google/protobuf/io/zero_copy_stream_impl_lite.h>
#include <google/protobuf/util/json_util.h>
#include <google/protobuf/util/type_resolver.h>
#include <google/protobuf/util/type_resolver_util.h>

#include <algorithm>
#include <memory>
#include <string>

#include "common/status_macros.h"
#include "server/formats/messages/api_binary.h"
#include "server/formats/text.h"

namespace waypost::formats {
namespace {

namespace pb = google::protobuf;

// Protobuf's converter counts its output in an int, and "1," can become nine bytes.
constexpr size_t kMaxJsonBytes = size_t{400} << 20;
// A graph needs six levels.
constexpr int kMaxDepth = 16;

// Protobuf's syntax errors have no position. It stops at the first, so feeding it one line at a
// time shows where that is.
class LineStream final : public pb::io::ZeroCopyInputStream {
 public:
  explicit LineStream(std::string_view text) : text_(text) {}

  bool Next(const void** data, int* size) override {
    exhausted_ = position_ == text_.size();
    if (exhausted_) return false;
    const size_t end = std::min(text_.find('\n', position_), text_.size() - 1) + 1;
    *data = &text_[position_];
    *size = static_cast<int>(end - position_);
    position_ = end;
    return true;
  }
  void BackUp(int count) override { position_ -= static_cast<size_t>(count); }
  bool Skip(int count) override {
    const size_t wanted = position_ + static_cast<size_t>(count);
    position_ = std::min(wanted, text_.size());
    return position_ == wanted;
  }
  int64_t ByteCount() const override { return static_cast<int64_t>(position_); }

  bool exhausted() const { return exhausted_; }

 private:
  std::string_view text_;
  size_t position_ = 0;
  bool exhausted_ = false;
};

// The offset of the quote that ends the string opened at `at`, or else of the end of its line.
size_t EndOfString(std::string_view text, size_t at) {
  const char quote = text[at++];
  while (at < text.size() && text[at] != quote && text[at] != '\n') at += text[at] == '\\' ? 2 : 1;
  return std::min(at, text.size());
}

// Finds what protobuf would miss or fail to place: deep lists, a cut, and text after the end.
absl::Status CheckStructure(std::string_view text) {
  int depth = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"' || c == '\'') {
      at = EndOfString(text, at);
      if (at < text.size() && text[at] == '\n') {
        return Invalid("line ", LineOf(text, at), " ends inside a string; close its quotes");
      }
    } else if ((c == '{' || c == '[') && ++depth > kMaxDepth) {
      return Invalid("line ", LineOf(text, at), " nests more than ", kMaxDepth,
                     " levels deep, which no waypost.v1.Graph does");
    } else if ((c == '}' || c == ']') && --depth == 0) {
      if (Trim(text.substr(at + 1)).empty()) return absl::OkStatus();
      return Invalid("line ", LineOf(text, at),
                     " closes the JSON object but more follows; a file holds one waypost.v1.Graph");
    }
  }
  return Invalid("the JSON ends at line ", LineOf(text, text.size() - 1),
                 " with a bracket still open; copy the file again or close it");
}

absl::StatusOr<std::string> ConvertToBinary(std::string_view text) {
  if (text.size() > kMaxJsonBytes) {
    return absl::ResourceExhaustedError(absl::StrCat("the JSON is over ", kMaxJsonBytes >> 20,
                                                     " MiB; send the graph in the binary form"));
  }
  RETURN_IF_ERROR(CheckStructure(text));

  const std::unique_ptr<pb::util::TypeResolver> resolver(
      pb::util::NewTypeResolverForDescriptorPool("", pb::DescriptorPool::generated_pool()));
  pb::util::JsonParseOptions options;
  options.case_insensitive_enum_parsing = true;
  LineStream input(text);
  std::string binary;
  pb::io::StringOutputStream output(&binary);
  const auto status = pb::util::JsonToBinaryStream(
      resolver.get(), "/" + v1::Graph::descriptor()->full_name(), &input, &output, options);
  if (status.ok()) return binary;

  // The first line is the cause; any others draw the text around it.
  constexpr size_t kMaxCauseBytes = 160;
  std::string_view message(status.message().data(), status.message().size());
  const std::string cause = EscapedStart(TakeLine(message), kMaxCauseBytes);
  if (input.exhausted()) return Invalid("the JSON is not a waypost.v1.Graph: ", cause);
  return Invalid("line ", LineOf(text, static_cast<size_t>(input.ByteCount()) - 1),
                 " is not valid JSON near ", Quote(Trim(TakeLine(message))), ": ", cause);
}

}  // namespace

bool IsApiJson(std::string_view text) { return Trim(text).starts_with('{'); }

absl::StatusOr<Graph> ReadApiJson(const Upload& upload) {
  GraphFile binary{upload.file.name, ""};
  ASSIGN_OR_RETURN(binary.bytes, InFile(upload.file, ConvertToBinary(upload.file.bytes)));
  return ReadApiBinary({binary, nullptr, upload.options, upload.limits, {}, {}, upload.warnings});
}

}  // namespace waypost::formats
