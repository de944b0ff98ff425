#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "waypost/v1/graph_service.pb.h"

namespace waypost {

inline constexpr char kDefaultAddress[] = "127.0.0.1:7420";

using Timeout = std::chrono::microseconds;
inline constexpr Timeout kNoTimeout = Timeout::max();

// How the client and the server prove who they are. A mistake here fails every call with
// INVALID_ARGUMENT.
struct Credentials {
  bool uses_tls() const {
    return tls || !ca_file.empty() || !certificate_file.empty() || !key_file.empty() ||
           !server_name.empty();
  }

  // Sent with every call.
  std::string token = {};
  // Each of the next four turns this on too. The files are PEM, and are read once.
  bool tls = false;
  // The authorities to trust; by default the system's.
  std::string ca_file = {};
  // For mutual TLS.
  std::string certificate_file = {};
  std::string key_file = {};
  // The name in the server's certificate, if it is not the host in the address.
  std::string server_name = {};
  // Allows sending the token beyond loopback without TLS.
  bool insecure = false;
};

struct ClientOptions {
  // HOST:PORT, or any other gRPC target. With dns:///HOST:PORT or ipv4:A:PORT,B:PORT, calls take
  // turns among all the addresses.
  std::string address = kDefaultAddress;
  Credentials credentials = {};
  // How long a blocking call waits for a connection. A refused one fails the call at once.
  Timeout connect_timeout = std::chrono::seconds(3);
  // The default for queries, blocking or submitted, and for other brief calls.
  Timeout timeout = std::chrono::seconds(10);
  // The pause between attempts to reconnect grows up to this.
  Timeout max_backoff = std::chrono::seconds(1);
  // How long a blocking read or edit is tried again while a server or balancer says UNAVAILABLE.
  Timeout retry_time = std::chrono::seconds(3);

  // Queries that may be submitted and not yet collected.
  size_t max_outstanding = 4096;
  // Submitted queries sent together. The server's limit applies if it is lower.
  size_t max_batch_size = 64;
  // How long a submitted query, or a command to a plan, waits for others to fill its batch.
  Timeout batch_delay = std::chrono::microseconds(200);
  // Agents in one Plans.
  size_t max_agents = 100'000;
};

// Told of the bytes moved so far, on the calling thread. `total` is 0 if it is not known.
using TransferProgress = std::function<void(uint64_t bytes, uint64_t total)>;

struct UploadOptions {
  // The upload is ABORTED unless the graph is at this version; 0 means "does not exist".
  std::optional<uint64_t> expected_version = {};
  // For files only.
  v1::FileOptions file_options = {};
  TransferProgress progress = {};
  Timeout timeout = kNoTimeout;
  // Told, on the calling thread, how many tiles of a level the server has baked.
  std::function<void(uint64_t done, uint64_t total)> bake_progress = {};
  // For files only: they change some tiles of a navmesh, which keeps the others and its edits.
  std::optional<v1::TileUpdate> update = {};
};

struct DownloadOptions {
  TransferProgress progress = {};
  Timeout timeout = kNoTimeout;
};

struct RestoreOptions {
  // Without this, a name that is taken fails the whole restore with ALREADY_EXISTS.
  bool replace = false;
  TransferProgress progress = {};
  Timeout timeout = kNoTimeout;
};

struct EditOptions {
  // The edit is ABORTED unless the graph is at this version.
  std::optional<uint64_t> expected_version = {};
  // By default each call makes its own. Give one to be able to repeat a call that failed.
  std::string idempotency_key = {};
  std::optional<Timeout> timeout = {};
};

struct ForkOptions {
  // The fork is ABORTED unless the graph is at this version.
  std::optional<uint64_t> expected_version = {};
  // The server deletes the instance once it has had no query, edit or plan for this long; 0 means
  // never.
  std::chrono::duration<double> expire_after_idle = {};
};

struct WatchOptions {
  // Only names that start with this.
  std::string prefix = {};
  // Only the name that is exactly `prefix`.
  bool exact = false;
};

}  // namespace waypost
