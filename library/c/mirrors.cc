// The C interface's functions that open mirrors, and load graphs.

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "library/c/boundary.h"

namespace waypost::library {
namespace {

std::string TextOf(const char* text) { return text == nullptr ? "" : text; }

template <typename Text>
absl::StatusOr<std::vector<Text>> ListOf(const char* const* texts, size_t count) {
  if (count > 0) RETURN_IF_ERROR(CheckGiven(texts));
  std::vector<Text> list;
  for (const char* text : std::span(texts, count)) {
    RETURN_IF_ERROR(CheckGiven(text));
    list.emplace_back(text);
  }
  return list;
}

absl::StatusOr<std::unique_ptr<Mirror>> OpenMirror(const waypost_options* options) {
  if (options == nullptr) return std::make_unique<Mirror>();
  if (options->size != sizeof(waypost_options)) {
    return absl::InvalidArgumentError("options.size must be the size of waypost_options");
  }
  MirrorOptions own{.index_folder = TextOf(options->index_folder)};
  if (options->index_budget_bytes != 0) own.index_budget_bytes = options->index_budget_bytes;
  if (options->address == nullptr) {
    if (options->graph_count > 0)
      return absl::InvalidArgumentError("options.graphs needs an address");
    return std::make_unique<Mirror>(own);
  }
  const ClientOptions server{.address = options->address,
                             .credentials = {.token = TextOf(options->token),
                                             .tls = options->tls != 0,
                                             .ca_file = TextOf(options->ca_file),
                                             .certificate_file = TextOf(options->certificate_file),
                                             .key_file = TextOf(options->key_file),
                                             .server_name = TextOf(options->server_name),
                                             .insecure = options->insecure != 0}};
  ASSIGN_OR_RETURN(const auto graphs, ListOf<std::string>(options->graphs, options->graph_count));
  return Mirror::Follow(server, graphs, own);
}

}  // namespace
}  // namespace waypost::library

using waypost::library::CheckGiven;
using waypost::library::Guarded;

int waypost_open(const waypost_options* options, waypost_mirror** mirror) {
  return Guarded([&]() -> absl::Status {
    RETURN_IF_ERROR(CheckGiven(mirror));
    *mirror = nullptr;
    ASSIGN_OR_RETURN(std::unique_ptr<waypost::Mirror> opened,
                     waypost::library::OpenMirror(options));
    *mirror = new waypost_mirror{std::move(opened)};
    return absl::OkStatus();
  });
}

void waypost_close(waypost_mirror* mirror) { delete mirror; }

int waypost_check_connected(waypost_mirror* mirror) {
  return Guarded([&] {
    return mirror == nullptr ? waypost::library::NullArgument() : mirror->shared->CheckConnected();
  });
}

int waypost_catch_up(waypost_mirror* mirror) {
  return Guarded([&] {
    return mirror == nullptr ? waypost::library::NullArgument() : mirror->shared->CatchUp();
  });
}

int waypost_load(waypost_mirror* mirror, const char* graph, const char* const* files,
                 size_t file_count, const char* options) {
  return Guarded([&]() -> absl::Status {
    RETURN_IF_ERROR(CheckGiven(mirror, graph));
    ASSIGN_OR_RETURN(const auto paths,
                     waypost::library::ListOf<std::filesystem::path>(files, file_count));
    waypost::UploadOptions upload;
    RETURN_IF_ERROR(waypost::library::ReadJson("options", options, upload.file_options));
    return mirror->shared->UploadFiles(graph, paths, upload).status();
  });
}
