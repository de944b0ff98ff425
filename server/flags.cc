#include "server/flags.h"

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <iterator>
#include <memory>
#include <sstream>
#include <string_view>
#include <utility>
#include <vector>

#include "CLI/CLI.hpp"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "server/base/machine_resources.h"
#include "server/graph/limits.h"
#include "server/rpc/transport/listen_address.h"

namespace waypost {
namespace {

constexpr int kWrongUsage = 2;
constexpr uint64_t kMaxThreads = 4096;
constexpr uint64_t kMaxMessageBytes = uint64_t{1} << 30;
constexpr uint64_t kMaxMemoryBytes = uint64_t{1} << 50;
constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

constexpr const char* kFooter = R"(
A flag such as --cache-bytes can also be the variable WAYPOST_CACHE_BYTES, or the line
`cache-bytes = "1GiB"` in the config file. A flag beats a variable, and a variable the file.
Sizes take the units kB, MB, GB (powers of 1000) and KiB, MiB, GiB (powers of 1024).)";

// Empty if the variable is not set.
std::string Variable(const std::string& name) {
  const char* value = std::getenv(name.c_str());  // NOLINT(concurrency-mt-unsafe): no threads yet.
  return value == nullptr ? "" : value;
}

std::string VariableOf(const std::string& flag) {
  return "WAYPOST_" + absl::AsciiStrToUpper(absl::StrReplaceAll(flag, {{"-", "_"}}));
}

std::string WithUnit(uint64_t bytes) {
  const char* unit = "";
  for (const char* larger : {"KiB", "MiB", "GiB", "TiB"}) {
    if (bytes == 0 || bytes % 1024 != 0) break;
    bytes /= 1024;
    unit = larger;
  }
  return absl::StrCat(bytes, unit);
}

// CLI11 alone would read -1 as a huge number, and 010 as eight.
CLI::Validator WholeNumber(uint64_t min, uint64_t max) {
  return {[=](std::string& text) -> std::string {
            uint64_t value = 0;
            if (!absl::SimpleAtoi(text, &value) || value < min || value > max) {
              return absl::StrCat(text, " is not a whole number from ", min, " to ", max);
            }
            text = absl::StrCat(value);
            return "";
          },
          ""};
}

// Refuses unknown keys, and drops those that the environment sets: CLI11 would let the file win.
class ConfigFile : public CLI::ConfigTOML {
 public:
  explicit ConfigFile(const CLI::App& app) : app_(app) {}

  std::vector<CLI::ConfigItem> from_config(std::istream& input) const override {
    std::string text(std::istreambuf_iterator<char>(input), {});
    if (text.starts_with(kByteOrderMark)) text.erase(0, kByteOrderMark.size());
    std::istringstream lines(text);
    std::vector<CLI::ConfigItem> items;
    for (CLI::ConfigItem& item : CLI::ConfigTOML::from_config(lines)) {
      // The parser marks the start and end of a section with these names, whose keys are refused
      // below.
      if (item.name == "++" || item.name == "--") continue;
      const CLI::Option* flag = app_.get_option_no_throw("--" + item.fullname());
      if (flag == nullptr || flag->get_envname().empty()) {
        throw CLI::ConfigError(absl::StrCat("the config file has the unknown key \"",
                                            item.fullname(), "\"; keys are the names of flags"));
      }
      if (Variable(flag->get_envname()).empty()) items.push_back(std::move(item));
    }
    return items;
  }

 private:
  const CLI::App& app_;
};

// Declares the flags under one heading of the help.
class FlagGroup {
 public:
  FlagGroup(CLI::App& app, std::string heading) : app_(app), heading_(std::move(heading)) {}

  template <typename Value>
  CLI::Option* Add(const std::string& name, Value& value, const char* type, const char* help) {
    return app_.add_option("--" + name, value, help)
        ->envname(VariableOf(name))
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast)
        ->capture_default_str()
        ->type_name(type)
        ->group(heading_);
  }

  void Switch(const std::string& name, bool& value, const char* help) {
    app_.add_flag("--" + name, value, help)->envname(VariableOf(name))->group(heading_);
  }

  template <typename Value>
  void Count(const std::string& name, Value& value, uint64_t min, uint64_t max, const char* help) {
    Add(name, value, "N", help)->transform(WholeNumber(min, max));
  }

  void Size(const std::string& name, uint64_t& value, uint64_t min, uint64_t max,
            const char* help) {
    // The last transform added runs first.
    Add(name, value, "SIZE", help)
        ->transform(WholeNumber(min, max))
        ->transform(CLI::AsSizeValue(/*kb_is_1000=*/true).description(""))
        ->default_str(WithUnit(value));
  }

 private:
  CLI::App& app_;
  std::string heading_;
};

void AddServingFlags(CLI::App& app, Settings& settings) {
  FlagGroup flags(app, "Serving");
  flags.Add("listen", settings.rpc.listen, "HOST:PORT", "Where to serve; port 0 takes a free one")
      ->check([](const std::string& text) {
        return std::string(ParseListenAddress(text).status().message());
      });
  flags.Add("log-level", settings.log_level, "LEVEL", "debug, info, warning, error or off")
      ->check(CLI::IsMember({"debug", "info", "warning", "error", "off"}).description(""));
  flags.Count("drain-seconds", settings.drain_seconds, 0, 86'400,
              "Time for calls under way after SIGTERM");
  flags.Count("max-stall-seconds", settings.max_stall_seconds, 0, 86'400,
              "Threads that are stuck for longer fail /livez; 0 for no limit");
}

void AddStorageFlags(CLI::App& app, Settings& settings) {
  FlagGroup flags(app, "Storage");
  flags.Add("data-dir", settings.storage.data_dir, "DIR", "Where graphs are stored, in SQLite");
  flags.Add("store", settings.storage.url, "URL",
            "A postgresql:// database that replicas share, in place of --data-dir");
  flags.Switch("in-memory", settings.storage.in_memory, "Store nothing");
  flags.Count("max-lag-seconds", settings.storage.max_lag_seconds, 0, 86'400,
              "A replica that is further behind is not ready; 0 for no limit");
  flags.Count("max-connection-age-seconds", settings.rpc.max_connection_age_seconds, 0, 86'400,
              "Time after which clients connect anew, and so find new replicas; 0 for never");
  flags.Size("graph-budget-bytes", settings.engine.store.budget_bytes, 0, kMaxMemoryBytes,
             "Memory for stored graphs, loaded on demand; 0 loads them all");
  flags.Size("max-restore-bytes", settings.rpc.max_restore_bytes, 1, kMaxMemoryBytes,
             "The largest backup to restore");
}

void AddSecurityFlags(CLI::App& app, AccessOptions& access) {
  FlagGroup flags(app, "Security");
  flags.Add("tls-cert", access.tls.certificate, "FILE", "The server's certificate chain, as PEM");
  flags.Add("tls-key", access.tls.key, "FILE", "Its private key, as PEM");
  flags.Add("tls-client-ca", access.tls.client_ca, "FILE",
            "Clients must show a certificate signed by one of these");
  flags.Add("tokens", access.tokens_file, "FILE",
            "Callers must show a token from this file; SIGHUP reloads it");
  flags.Switch("insecure", access.insecure,
               "Allow listening beyond loopback without TLS or a check of callers");
}

void AddMonitoringFlags(CLI::App& app, Settings& settings) {
  FlagGroup flags(app, "Monitoring");
  flags
      .Add("http", settings.http, "HOST:PORT",
           "Where to serve the inspector, the JSON API, metrics and probes")
      ->check([](const std::string& text) {
        return std::string(text.empty() ? "" : ParseListenAddress(text).status().message());
      });
  flags.Add("log-format", settings.log_format, "FORMAT", "text or json")
      ->check(CLI::IsMember({"text", "json"}).description(""));
  flags.Add("slow-query-log", settings.slow_queries.file, "FILE",
            "Where to append slow queries; SIGHUP reopens it");
  flags.Count("slow-query-millis", settings.slow_queries.millis, 0, 86'400'000,
              "Time from arrival to answer at which a query is slow");
}

void AddSharingFlags(CLI::App& app, Settings& settings) {
  FlagGroup flags(app, "Limits on all clients together");
  flags.Size("max-memory-bytes", settings.max_memory_bytes, 0, kMaxMemoryBytes,
             "Resident memory at which what would take more is refused; 0 for none");
  flags.Count("max-streams", settings.rpc.max_streams, 1, kMaxElements,
              "Open streams of paths, plans and watches");
  flags.Count("max-uploads", settings.rpc.max_uploads, 1, kMaxThreads, "Uploads under way");
  flags.Count("max-agents", settings.engine.plans.max_agents, 1, kMaxElements,
              "Agents in plan streams");
  flags.Count("max-client-percent", settings.engine.max_client_percent, 1, 100,
              "One client's most of the streams, uploads, agents and call threads");
}

void AddResourceFlags(CLI::App& app, Settings& settings) {
  PoolOptions& pool = settings.engine.pool;
  IndexOptions& index = settings.engine.index;
  FlagGroup flags(app, "Resources");
  flags.Count("io-threads", settings.rpc.io_threads, 1, kMaxThreads,
              "Threads that serve paths and plans, and run short searches");
  flags.Count("workers", pool.workers, 1, kMaxThreads, "Threads that run the other searches");
  flags.Count("call-threads", settings.rpc.call_threads, 1, kMaxThreads,
              "Calls at once that are not for paths, streams or uploads");
  flags.Count("index-threads", index.threads, 1, kMaxThreads,
              "Threads that build indexes, for each of four classes of graph size");
  flags.Count("long-searches", pool.long_searches, 1, kMaxThreads,
              "Searches that may be paused between slices");
  flags.Count("queue-capacity", pool.queue_capacity, 1, kMaxElements,
              "Searches that may be waiting or under way");
  flags.Size("cache-bytes", settings.engine.cache_bytes, 0, kMaxMemoryBytes,
             "Memory for cached plans; 0 turns the cache off");
  flags.Size("plan-budget-bytes", settings.engine.plans.budget_bytes, 0, kMaxMemoryBytes,
             "Memory for the search state and flow fields of all plans");
  flags.Size("index-budget-bytes", index.budget_bytes, 0, kMaxMemoryBytes, "Memory for one index");
  flags.Add("index-cache-dir", index.cache_dir, "DIR",
            "Where indexes are kept between runs; with SQLite, by default, indexes in --data-dir");
  flags.Size("index-cache-bytes", index.cache_bytes, 0, kMaxMemoryBytes,
             "Disk for them; 0 keeps none");
  flags.Count("agents-per-graph", index.agents_per_graph, 1, 65'536,
              "Kinds of agent that keep an index of a graph");
}

void AddLimitFlags(CLI::App& app, Settings& settings) {
  UploadLimits& uploads = settings.rpc.uploads;
  PathLimits& paths = settings.rpc.paths;
  QueryLimits& queries = settings.engine.limits;
  FlagGroup flags(app, "Limits");
  flags.Count("max-grid-cells", uploads.graph.max_grid_cells, 1, kMaxElements, "Cells in a grid");
  flags.Count("max-nodes", uploads.graph.max_nodes, 1, kMaxElements,
              "Nodes in a waypoint graph or navmesh");
  flags.Count("max-edges", uploads.graph.max_edges, 1, kMaxElements,
              "Edges or links in a graph; two-way ones count twice");
  flags.Size("max-upload-bytes", uploads.max_upload_bytes, 1, kMaxMemoryBytes,
             "An upload, as sent and once inflated");
  flags.Size("max-message-bytes", settings.rpc.max_message_bytes, 1, kMaxMessageBytes,
             "Any one message received");
  flags.Size("max-query-bytes", paths.max_query_bytes, 1, kMaxMessageBytes,
             "One path query, batch or message of plan commands");
  flags.Size("max-reply-bytes", paths.max_reply_bytes, 1, kMaxMessageBytes,
             "The paths in one reply");
  flags.Count("max-batch-size", paths.max_batch_size, 1, 1 << 19, "Queries in a batch");
  flags.Count("max-stream-batches", paths.max_stream_batches, 1, 1 << 20,
              "Unanswered batches at which a stream stops reading");
  flags.Count("max-connection-calls", settings.rpc.max_connection_calls, 1, 1 << 20,
              "Calls and streams at once on a connection; more wait in the client");
  flags.Count("max-goals", queries.max_goals, 1, kMaxElements, "Goals in a query");
  flags.Count("max-table-cells", queries.max_table_cells, 1, 1 << 27,
              "Sources times targets in a cost table");
  flags.Count("max-crowd-agents", queries.max_crowd_agents, 1, 1 << 20,
              "Agents in one step of a crowd");
  flags.Count("max-tree-nodes", queries.max_tree_nodes, 1, kMaxElements,
              "Nodes in a cost tree or flow field");
  flags.Count("max-zone-nodes", queries.max_zone_nodes, 1, kMaxElements,
              "Work on a query's zones and opened doors, in cells or nodes");
  flags.Count("max-held-nodes", queries.max_held_nodes, 1, 1 << 28,
              "Nodes that one ida, sma, sipp or vehicle search may hold");
  flags.Count("runaway-expansions", queries.runaway_expansions, 1, kMaxElements,
              "Expansions after which those give up, unless the query sets its own");
  flags.Count("max-stream-agents", settings.engine.plans.max_agents_per_session, 1, kMaxElements,
              "Agents in a plan stream");
  flags.Count("max-watch-backlog", settings.rpc.max_watch_backlog, 1, kMaxElements,
              "Changed graphs that a watcher may fall behind by");
}

}  // namespace

std::optional<int> ReadSettings(int argc, const char* const* argv, Settings& settings) {
  const uint32_t cores = AvailableCores();
  settings.engine.pool.workers = cores;
  settings.engine.pool.long_searches = 2 * cores;
  settings.rpc.io_threads = cores;
  // In whole MiB. The rest is for searches and messages under way, which are never refused memory.
  settings.max_memory_bytes = (AvailableMemory() / 5 * 4) >> 20 << 20;

  CLI::App app("Waypost finds paths for game servers, over gRPC.", "waypost-server");
  app.footer(kFooter);
  app.get_formatter()->column_width(36);
  app.get_formatter()->label("Env", "env");
  app.set_version_flag("--version", "waypost-server " WAYPOST_VERSION,
                       "Print the version and exit");
  // CLI11 reads the file before the environment, so the file's own variable needs looking up.
  const std::string config = Variable("WAYPOST_CONFIG");
  app.set_config("--config", config, "A TOML file of settings", /*config_required=*/!config.empty())
      ->type_name("FILE");
  app.config_formatter(std::make_shared<ConfigFile>(app));

  AddServingFlags(app, settings);
  AddStorageFlags(app, settings);
  AddSecurityFlags(app, settings.access);
  AddMonitoringFlags(app, settings);
  AddResourceFlags(app, settings);
  AddLimitFlags(app, settings);
  AddSharingFlags(app, settings);
  auto inline_micros = settings.rpc.inline_budget.count();
  auto slice_micros = settings.engine.pool.slice.count();
  FlagGroup timing(app, "Timing");
  timing.Count("inline-micros", inline_micros, 0, 1'000'000,
               "Time that an IO thread may search for one request");
  timing.Count("slice-micros", slice_micros, 1, 1'000'000,
               "Time that a worker searches before the next has a turn");

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kWrongUsage;
  }
  settings.rpc.inline_budget = std::chrono::microseconds(inline_micros);
  settings.engine.pool.slice = std::chrono::microseconds(slice_micros);
  settings.engine.pool.inline_searches = settings.rpc.io_threads;
  settings.engine.graph_limits = settings.rpc.uploads.graph;
  return std::nullopt;
}

}  // namespace waypost
