#pragma once

#include <string>
#include <vector>

#include "client/cli/output/table.h"
#include "client/load/load.h"

namespace waypost::cli {

// The word for a mode, as --mode takes it.
std::string ModeWord(load::Mode mode);

double PathsPerSecond(const load::LoadReport& report);
// "12.5" or "1,250".
std::string FormatRate(double rate);

// One line about how a test sends.
std::string DescribeLoadTest(const load::LoadOptions& options);
// Labels and their values.
std::vector<Table::Row> SummariseLoad(const load::LoadOptions& options,
                                      const load::LoadReport& report);
// One line about a test under way.
std::string DescribeLoadProgress(const load::LoadReport& report);
// Both print on standard output.
void PrintLoadReport(const load::LoadOptions& options, const load::LoadReport& report);
void PrintLoadJson(const load::LoadOptions& options, const load::LoadReport& report);

}  // namespace waypost::cli
