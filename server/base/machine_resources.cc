#include "server/base/machine_resources.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

namespace waypost {
namespace {

constexpr const char* kControlGroups = "sys/fs/cgroup";

// Outside a container the group is a nested one, and any of its parents may hold a limit.
std::vector<std::filesystem::path> GroupAndParents(const std::filesystem::path& root) {
  std::vector<std::filesystem::path> groups{root / kControlGroups};
  std::ifstream memberships(root / "proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {
    if (!line.starts_with("0::/")) continue;
    for (const auto& part : std::filesystem::path(line.substr(4))) {
      groups.push_back(groups.back() / part);
    }
  }
  return groups;
}

}  // namespace

uint64_t AvailableMemory(const std::filesystem::path& root) {
  auto bytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  // A file may be missing, or say "max".
  const auto lower = [&](const std::filesystem::path& file) {
    if (uint64_t limit = 0; std::ifstream(file) >> limit) bytes = std::min(bytes, limit);
  };
  lower(root / kControlGroups / "memory/memory.limit_in_bytes");
  for (const auto& group : GroupAndParents(root)) lower(group / "memory.max");
  return bytes;
}

uint32_t AvailableCores(const std::filesystem::path& root) {
  int64_t cores = std::max(std::thread::hardware_concurrency(), 1U);
  if (cpu_set_t allowed{}; sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    cores = CPU_COUNT(&allowed);
  }
  const auto lower = [&](std::istream& quota_file, std::istream& period_file) {
    int64_t quota = 0;
    int64_t period = 0;
    if (quota_file >> quota && period_file >> period && quota > 0 && period > 0) {
      cores = std::min(cores, (quota - 1) / period + 1);
    }
  };
  std::ifstream old_quota(root / kControlGroups / "cpu/cpu.cfs_quota_us");
  std::ifstream old_period(root / kControlGroups / "cpu/cpu.cfs_period_us");
  lower(old_quota, old_period);
  for (const auto& group : GroupAndParents(root)) {
    std::ifstream both(group / "cpu.max");
    lower(both, both);
  }
  return static_cast<uint32_t>(cores);
}

}  // namespace waypost
