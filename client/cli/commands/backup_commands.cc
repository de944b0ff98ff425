#include <iostream>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/command.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

class BackupCommand final : public Command {
 public:
  Usage Declare() override {
    return {"backup",
            "Save every graph and instance, as they are at one moment, in one file",
            {{"FILE", "", "Where to write; it is replaced once the backup is whole",
              Text(Into(file_)), /*required=*/true}},
            R"(Examples:
  waypost backup monday.waypost)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const v1::BackUpGraphsResponse report, Save(client, common));
    if (common.json) {
      RETURN_IF_ERROR(PrintJson(report));
    } else {
      std::cout << "Saved " << FormatCount(report.graph_count(), "graph", "graphs") << " as "
                << file_ << " (" << FormatBytes(bytes_) << ")\n";
    }
    if (report.damaged().empty()) return absl::OkStatus();
    return absl::DataLossError(absl::StrCat("these graphs are damaged, and were left out: ",
                                            absl::StrJoin(report.damaged(), ", ")));
  }

 private:
  absl::StatusOr<v1::BackUpGraphsResponse> Save(Client& client, const CommonOptions& common) {
    Progress progress("Backing up", common.quiet);
    const auto show = [&](uint64_t bytes, uint64_t /*total*/) {
      bytes_ = bytes;
      progress.Set("Backing up: " + FormatBytes(bytes));
    };
    return client.BackUp(file_, {show, common.client.timeout});
  }

  std::string file_;
  uint64_t bytes_ = 0;
};

class RestoreCommand final : public Command {
 public:
  Usage Declare() override {
    return {"restore",
            "Add all the graphs of a backup, or none",
            {{"FILE", "", "A file that backup wrote", Text(Into(file_)), /*required=*/true},
             {"--replace", "", "Replace the graphs whose names are in the backup",
              Flag(Into(replace_))}},
            R"(Examples:
  waypost restore monday.waypost
  waypost restore monday.waypost --replace)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const v1::RestoreGraphsResponse report, Send(client, common));
    if (common.json) return PrintJson(report);
    std::cout << "Restored " << FormatCount(report.graph_count(), "graph", "graphs") << '\n';
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<v1::RestoreGraphsResponse> Send(Client& client, const CommonOptions& common) {
    Progress progress("Restoring", common.quiet);
    const auto show = [&](uint64_t bytes, uint64_t /*total*/) {
      progress.Set("Restoring: " + FormatBytes(bytes));
    };
    return client.Restore(file_, {replace_, show, common.client.timeout});
  }

  std::string file_;
  bool replace_ = false;
};

}  // namespace

std::unique_ptr<Command> MakeBackupCommand() { return std::make_unique<BackupCommand>(); }
std::unique_ptr<Command> MakeRestoreCommand() { return std::make_unique<RestoreCommand>(); }

}  // namespace waypost::cli
