#include <endian.h>
#include <libpq-fe.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "common/status_macros.h"
#include "server/store/database.h"

namespace waypost::store {
namespace {

constexpr Oid kByteaType = 17;
constexpr Oid kBigintType = 20;
constexpr Oid kTextType = 25;
// A database that says nothing for this long is taken to be down. A write may wait for another's.
constexpr int kReadSilenceMillis = 5'000;
constexpr int kWriteSilenceMillis = 30'000;

using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

absl::Status PostgresError(const char* message) {
  return absl::UnavailableError(absl::StrCat(
      "PostgreSQL: ",
      absl::StrJoin(absl::StrSplit(message, absl::ByAnyChar(" \t\n"), absl::SkipEmpty()), " ")));
}

absl::Status StatusOf(const PGresult* result) {
  const ExecStatusType state = PQresultStatus(result);
  if (state == PGRES_COMMAND_OK || state == PGRES_TUPLES_OK) return absl::OkStatus();
  const char* field = PQresultErrorField(result, PG_DIAG_SQLSTATE);
  const std::string_view code = field == nullptr ? "" : field;
  absl::Status status = PostgresError(PQresultErrorMessage(result));
  if (code == "53100") return absl::ResourceExhaustedError(status.message());
  if (code == "XX001" || code == "XX002") return absl::DataLossError(status.message());
  return status;
}

Rows RowsOf(const PGresult* result) {
  Rows rows(static_cast<size_t>(PQntuples(result)), Row(static_cast<size_t>(PQnfields(result))));
  int line = 0;
  for (Row& row : rows) {
    int column = 0;
    for (Field& field : row) {
      const char* value = PQgetvalue(result, line, column);
      const auto size = static_cast<size_t>(PQgetlength(result, line, column));
      if (PQftype(result, column++) == kBigintType && size == sizeof field.number) {
        std::memcpy(&field.number, value, size);
        field.number = be64toh(field.number);
      } else {
        field.bytes.assign(value, size);
      }
    }
    ++line;
  }
  return rows;
}

const char* UnlessSet(const char* variable, const char* value) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): the server never changes its environment.
  const char* set = std::getenv(variable);
  return set == nullptr || *set == '\0' ? value : nullptr;
}

// It uses libpq's calls that do not block, since the others would wait for ever on a frozen server.
class PostgresConnection final : public DatabaseConnection {
 public:
  ~PostgresConnection() override { PQfinish(handle_); }

  absl::Status Open(const std::string& url) {
    // The URL comes last, so that its own settings win. A setting that is null is left to libpq,
    // which takes it from its variable.
    constexpr auto kKeys = std::to_array<const char*>(
        {"connect_timeout", "keepalives_idle", "keepalives_interval", "tcp_user_timeout",
         "fallback_application_name", "target_session_attrs", "dbname", nullptr});
    const auto values = std::to_array<const char*>(
        {UnlessSet("PGCONNECT_TIMEOUT", "3"), "10", "5", "20000", "waypost",
         UnlessSet("PGTARGETSESSIONATTRS", "read-write"), url.c_str(), nullptr});
    handle_ = PQconnectdbParams(kKeys.data(), values.data(), /*expand_dbname=*/1);
    if (PQstatus(handle_) != CONNECTION_OK || PQsetnonblocking(handle_, 1) != 0) return Failure();
    // libpq would print notices past the log.
    PQsetNoticeProcessor(
        handle_, [](void* /*unused*/, const char* /*notice*/) {}, nullptr);
    return absl::OkStatus();
  }

  absl::Status Begin(Purpose purpose) override {
    silence_millis_ = kReadSilenceMillis;
    if (purpose == Purpose::kRead) return Script("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    // A server that freezes inside a write must not hold up the others for ever.
    RETURN_IF_ERROR(
        Script("BEGIN ISOLATION LEVEL READ COMMITTED;"
               "SET LOCAL idle_in_transaction_session_timeout = '10s';"
               "SELECT set_config('synchronous_commit', 'on', true)"
               " WHERE current_setting('synchronous_commit') = 'off'"));
    silence_millis_ = kWriteSilenceMillis;
    if (purpose == Purpose::kWrite) return absl::OkStatus();
    return Script("SELECT pg_advisory_xact_lock(hashtext('waypost'))");
  }

  absl::StatusOr<Rows> Query(const char* sql, std::initializer_list<Parameter> values) override {
    std::vector<Oid> types;
    std::vector<const char*> data;
    std::vector<int> sizes;
    std::vector<uint64_t> numbers;
    numbers.reserve(values.size());
    const auto add = [&](Oid type, std::string_view bytes) {
      types.push_back(type);
      data.push_back(bytes.empty() ? "" : bytes.data());
      sizes.push_back(static_cast<int>(bytes.size()));
    };
    for (const Parameter& value : values) {
      if (const auto* number = std::get_if<uint64_t>(&value)) {
        const uint64_t& swapped = numbers.emplace_back(htobe64(*number));
        add(kBigintType, {reinterpret_cast<const char*>(&swapped), sizeof swapped});
      } else if (const auto* text = std::get_if<std::string_view>(&value)) {
        add(kTextType, *text);
      } else {
        add(kByteaType, std::get<Blob>(value).bytes);
      }
    }
    // Statements are not prepared, since the plan for a table that was empty would be kept.
    const std::vector<int> binary(values.size(), 1);
    if (PQsendQueryParams(handle_, sql, static_cast<int>(values.size()), types.data(), data.data(),
                          sizes.data(), binary.data(), /*resultFormat=*/1) == 0) {
      return Failure();
    }
    return Receive();
  }

  absl::StatusOr<bool> HasTable(std::string_view name) override {
    ASSIGN_OR_RETURN(const Rows rows, Query("SELECT 1 FROM pg_tables WHERE tablename = $1"
                                            " AND schemaname = ANY (current_schemas(false))",
                                            {name}));
    return !rows.empty();
  }

  absl::StatusOr<std::string> DescribeRisk() override {
    ASSIGN_OR_RETURN(const Rows rows,
                     Query("SELECT 1 FROM pg_stat_replication WHERE "
                           "current_setting('synchronous_standby_names') = ''"
                           " OR current_setting('synchronous_commit') IN ('local', 'remote_write')",
                           {}));
    if (rows.empty()) return std::string();
    return std::string(
        "the database does not wait for its standbys, so a failover can lose acknowledged "
        "writes; set its synchronous_standby_names, with synchronous_commit on");
  }

  absl::Status Announce() override { return Script("NOTIFY waypost"); }

  absl::Status AwaitNews(std::chrono::milliseconds limit) override {
    // What happened before it listened is news too.
    if (!std::exchange(listening_, true)) return Script("LISTEN waypost");
    if (TakeNotifications()) return absl::OkStatus();
    Poll(POLLIN, static_cast<int>(limit.count()));
    if (PQconsumeInput(handle_) == 0) return Failure();
    TakeNotifications();
    return absl::OkStatus();
  }

 private:
  absl::Status Failure() const { return PostgresError(PQerrorMessage(handle_)); }

  absl::Status Script(const char* sql) {
    return PQsendQuery(handle_, sql) == 0 ? Failure() : Receive().status();
  }

  bool TakeNotifications() {
    bool any = false;
    for (; PGnotify* notification = PQnotifies(handle_); any = true) PQfreemem(notification);
    return any;
  }

  bool Poll(int16_t events, int millis) const {
    pollfd socket{PQsocket(handle_), events, 0};
    const int ready = poll(&socket, 1, millis);
    return ready > 0 || (ready < 0 && errno == EINTR);
  }

  absl::Status Exchange(int16_t events) {
    if (PQstatus(handle_) != CONNECTION_OK) return Failure();
    if (!Poll(events, silence_millis_)) return PostgresError("the server does not answer");
    return PQconsumeInput(handle_) == 0 ? Failure() : absl::OkStatus();
  }

  // Gives the rows of the last statement sent.
  absl::StatusOr<Rows> Receive() {
    while (const int unsent = PQflush(handle_)) {
      RETURN_IF_ERROR(unsent < 0 ? Failure() : Exchange(POLLIN | POLLOUT));
    }
    Rows rows;
    while (true) {
      while (PQisBusy(handle_) != 0) RETURN_IF_ERROR(Exchange(POLLIN));
      const Result result(PQgetResult(handle_), PQclear);
      if (result == nullptr) return rows;
      RETURN_IF_ERROR(StatusOf(result.get()));
      rows = RowsOf(result.get());
    }
  }

  PGconn* handle_ = nullptr;
  int silence_millis_ = kReadSilenceMillis;
  bool listening_ = false;
};

class PostgresDatabase final : public Database {
 public:
  PostgresDatabase(std::string url, std::string location)
      : url_(std::move(url)), location_(std::move(location)) {}

  const char* kind() const override { return "postgresql"; }
  const std::string& location() const override { return location_; }
  bool shared() const override { return true; }

  absl::StatusOr<std::unique_ptr<DatabaseConnection>> Connect() override {
    auto connection = std::make_unique<PostgresConnection>();
    RETURN_IF_ERROR(connection->Open(url_));
    return connection;
  }

 private:
  const std::string url_;
  const std::string location_;
};

// With a bare @ or / in a password, libpq takes part of it for the host or the database, and would
// then name that in its errors. An @ in the query, which follows both, is in its place.
bool MayMisplacePassword(std::string_view rest) {
  if (const size_t end = rest.find_first_of("@/");
      end != std::string_view::npos && rest[end] == '@') {
    rest.remove_prefix(end + 1);
  }
  return rest.substr(0, rest.find('?')).find('@') != std::string_view::npos;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url) {
  const bool is_url = url.starts_with("postgresql://") || url.starts_with("postgres://");
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> options(
      is_url && !MayMisplacePassword(std::string_view(url).substr(url.find("//") + 2))
          ? PQconninfoParse(url.c_str(), nullptr)
          : nullptr,
      PQconninfoFree);
  absl::flat_hash_map<std::string, std::string> parts;
  for (const PQconninfoOption* option = options.get();
       option != nullptr && option->keyword != nullptr; ++option) {
    if (option->val != nullptr) parts[option->keyword] = option->val;
  }
  // Without its @, a user and password read as a host and port.
  const std::string port = parts["port"];
  if (options == nullptr || port.find_first_not_of("0123456789,") != std::string::npos) {
    return absl::InvalidArgumentError(
        "--store is not a URL like postgresql://USER:PASSWORD@HOST:PORT/DATABASE; write any @, / "
        "or % in the password as %40, %2F or %25");
  }
  std::string location =
      absl::StrCat("postgresql://", parts["host"], port.empty() ? "" : ":", port);
  absl::StrAppend(&location, "/", parts["dbname"]);
  return std::make_unique<PostgresDatabase>(url, std::move(location));
}

}  // namespace waypost::store
