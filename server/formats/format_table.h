// The formats that the server reads, and how each is told from its content.
#pragma once

#include <string>
#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

struct FileKind {
  const char* name = nullptr;  // Completes "the file is ...".
  bool (*recognize)(std::string_view content) = nullptr;
};

struct Format {
  FileKind file;
  FileKind companion = {};  // An optional second file.
  absl::StatusOr<Graph> (*read)(const Upload& upload) = nullptr;
  bool is_text = true;
  bool has_labels = false;  // Whether free text reaches the graph, so that its code page matters.
  bool takes_two_way = false;  // Whether FileOptions.two_way applies.
};

struct Recognized {
  const Format* format = nullptr;
  bool is_companion = false;

  const char* name() const { return is_companion ? format->companion.name : format->file.name; }
};

// `content` is inflated and, if it is text, decoded. The error says what the file seems to be and
// what is accepted.
absl::StatusOr<Recognized> Recognize(std::string_view content, bool is_text);

// Ends a message about a wrong choice of files.
std::string DescribeAcceptedFiles();

}  // namespace waypost::formats
