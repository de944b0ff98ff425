#include "client/load/editor.h"

#include <array>
#include <string>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "waypost/client.h"

namespace waypost::load {
namespace {

class Editor final : public ThreadWorker {
 public:
  Editor(const LoadOptions& options, const Places& places)
      : options_(options),
        places_(places),
        client_({.address = options.address,
                 .credentials = options.credentials,
                 .timeout = options.timeout}),
        random_(~options.seed) {}

  absl::Status Connect() { return client_.DescribeServer().status(); }

 private:
  static constexpr size_t kDoors = 8;

  void Run(Clock::time_point start) override {
    const Schedule schedule(start, Schedule::Seconds(1 / options_.edit_rate));
    for (uint64_t turn = 0; SleepUntil(schedule.Due(turn)); ++turn) {
      const size_t door = turn % kDoors;
      const absl::Status status = client_.Edit(options_.query.graph(), {NextEdit(door)}).status();
      // After a failure the door may or may not stand, and only putting it is right either way.
      standing_[door] = status.ok() && !standing_[door];
      const std::chrono::nanoseconds latency = Clock::now() - schedule.Due(turn);
      Record([&](LoadReport& report) {
        if (status.ok()) {
          report.edit_nanos.Add(static_cast<uint64_t>(latency.count()));
        } else {
          report.tally.AddErrors(status, 1);
        }
      });
    }
  }

  v1::Edit NextEdit(size_t door) {
    const std::string name = absl::StrCat("load-", door);
    if (standing_[door]) return edits::RemoveDoor(name);
    v1::Edit edit;
    *edit.mutable_put_door() = places_.AnyDoor(random_);
    edit.mutable_put_door()->set_name(name);
    edit.mutable_put_door()->set_shut(true);
    return edit;
  }

  const LoadOptions& options_;
  const Places& places_;
  Client client_;
  Random random_;
  std::array<bool, kDoors> standing_ = {};
};

}  // namespace

absl::StatusOr<std::unique_ptr<Worker>> MakeEditor(const LoadOptions& options,
                                                   const Places& places) {
  auto editor = std::make_unique<Editor>(options, places);
  RETURN_IF_ERROR(editor->Connect());
  return editor;
}

}  // namespace waypost::load
