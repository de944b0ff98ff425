#include "server/store/schema.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/store/records.h"

namespace waypost::store {
namespace {

// Every later format must keep waypost_store.format, so that this release can refuse it.
constexpr auto kSchema = std::to_array<const char*>({
    "CREATE TABLE waypost_store (format BIGINT NOT NULL, sequence BIGINT NOT NULL)",
    "CREATE TABLE waypost_graphs (name TEXT NOT NULL PRIMARY KEY, line BIGINT NOT NULL,"
    " version BIGINT NOT NULL, layer BIGINT NOT NULL, details BYTEA NOT NULL,"
    " checksum BIGINT NOT NULL, uses BIGINT NOT NULL, sequence BIGINT NOT NULL)",
    "CREATE INDEX waypost_graphs_by_sequence ON waypost_graphs (sequence)",
    "CREATE INDEX waypost_graphs_by_layer ON waypost_graphs (layer)",
    "CREATE TABLE waypost_layers (id BIGINT NOT NULL PRIMARY KEY, parent BIGINT NOT NULL,"
    " parts BIGINT NOT NULL)",
    "CREATE INDEX waypost_layers_by_parent ON waypost_layers (parent)",
    "CREATE TABLE waypost_parts (layer BIGINT NOT NULL, part BIGINT NOT NULL,"
    " checksum BIGINT NOT NULL, bytes BYTEA NOT NULL, PRIMARY KEY (layer, part))",
    "CREATE TABLE waypost_log (line BIGINT NOT NULL, step BIGINT NOT NULL,"
    " checksum BIGINT NOT NULL, bytes BYTEA NOT NULL, PRIMARY KEY (line, step))",
    "CREATE TABLE waypost_keys (line BIGINT NOT NULL, edit_key BYTEA NOT NULL,"
    " fingerprint BIGINT NOT NULL, step BIGINT NOT NULL, checksum BIGINT NOT NULL,"
    " PRIMARY KEY (line, edit_key))",
    "CREATE TABLE waypost_removals (sequence BIGINT NOT NULL, name TEXT NOT NULL,"
    " version BIGINT NOT NULL, expired BIGINT NOT NULL)",
    "CREATE INDEX waypost_removals_by_sequence ON waypost_removals (sequence)",
    "CREATE TABLE waypost_floors (bucket BIGINT NOT NULL PRIMARY KEY, version BIGINT NOT NULL)",
});

}  // namespace

absl::Status CheckFormat(const std::string& what, uint64_t format) {
  if (format >= 1 && format <= kFormatVersion) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat(what, " is in format ", format, ", but this server reads only formats 1 to ",
                   kFormatVersion, "; use the newer release that wrote it"));
}

absl::Status CheckCurrentFormat(uint64_t format) {
  RETURN_IF_ERROR(CheckFormat("the store", format));
  if (format == kFormatVersion) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat("the store has gone back to format ", format,
                                                    "; restart the server to migrate it"));
}

absl::Status AddPortalTables(DatabaseConnection& connection) {
  ASSIGN_OR_RETURN(const bool exists, connection.HasTable("waypost_portals"));
  if (exists) return absl::OkStatus();
  RETURN_IF_ERROR(connection.Run(
      "CREATE TABLE waypost_portals (name TEXT NOT NULL PRIMARY KEY, checksum BIGINT NOT NULL,"
      " bytes BYTEA NOT NULL)"));
  RETURN_IF_ERROR(
      connection.Run("CREATE TABLE waypost_portals_version (sequence BIGINT NOT NULL)"));
  return connection.Run("INSERT INTO waypost_portals_version VALUES (0)");
}

absl::StatusOr<uint64_t> SetUpTables(DatabaseConnection& connection) {
  ASSIGN_OR_RETURN(const bool exists, connection.HasTable("waypost_store"));
  if (!exists) {
    for (const char* statement : kSchema) RETURN_IF_ERROR(connection.Run(statement));
    RETURN_IF_ERROR(AddPortalTables(connection));
    RETURN_IF_ERROR(connection.Run("INSERT INTO waypost_store VALUES ($1, 0)", {kFormatVersion}));
  }
  ASSIGN_OR_RETURN(const Rows rows, connection.Query("SELECT format FROM waypost_store"));
  if (rows.size() != 1) return absl::DataLossError("the table waypost_store must have one row");
  RETURN_IF_ERROR(CheckFormat("it", rows[0][0].number));
  return rows[0][0].number;
}

}  // namespace waypost::store
