#pragma once

#include <string>

#include "client/load/load.h"

namespace waypost::cli {

// The word for a mode, as --mode takes it.
std::string ModeWord(load::Mode mode);

// One line about a test under way.
std::string DescribeLoadProgress(const load::LoadReport& report);
// Both print on standard output.
void PrintLoadReport(const load::LoadOptions& options, const load::LoadReport& report);
void PrintLoadJson(const load::LoadOptions& options, const load::LoadReport& report);

}  // namespace waypost::cli
