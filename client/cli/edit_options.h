#pragma once

// The options of `edit` that each stand for one edit.

#include <functional>
#include <string>
#include <vector>

#include "client/cli/usage.h"
#include "waypost/v1/edit.pb.h"

namespace waypost::cli {

// Takes an edit, and the option as it was typed.
using EditSink = std::function<void(v1::Edit edit, std::string typed)>;

std::vector<Option> GridEditOptions(const EditSink& sink);
std::vector<Option> WaypointEditOptions(const EditSink& sink);
std::vector<Option> DoorEditOptions(const EditSink& sink);

}  // namespace waypost::cli
