#include "server/queries/route_key.h"

#include <type_traits>

namespace waypost {
namespace {

template <typename... Values>
void AppendBytes(std::string& bytes, const Values&... values) {
  (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
}

template <typename Value>
bool IsSet(const Value& value) {
  if constexpr (requires { value.empty(); }) {
    return !value.empty();
  } else {
    return static_cast<bool>(value);
  }
}

// Only the options that are set take room, each after its number.
void AppendOptions(std::string& bytes, const PathOptions& options) {
  uint8_t number = 0;
  options.ForEach([&]<typename Value>(const char* /*name*/, const Value& value, auto caching) {
    ++number;
    if constexpr (decltype(caching)::value == Caching::kKey) {
      if (!IsSet(value)) return;
      if constexpr (std::is_scalar_v<Value>) {
        AppendBytes(bytes, number, value);
      } else {
        static_assert(std::is_scalar_v<typename Value::value_type>, "its bytes must be its value");
        AppendBytes(bytes, number, *value);
      }
    }
  });
  bytes.push_back('\0');
}

}  // namespace

bool MayBeCached(const PathOptions& options) {
  bool cached = InfoOf(options.planner).cached;
  options.ForEach([&](const char* /*name*/, const auto& value, auto caching) {
    if constexpr (decltype(caching)::value == Caching::kBypass) cached &= !IsSet(value);
  });
  return cached;
}

RouteKey MakeRouteKey(const IndexedView& indexed, const PathOptions& options, const EndPoints& ends,
                      const Method& method) {
  RouteKey key{{}, ends.start.node};
  std::string& bytes = key.question;
  bytes.reserve(64);
  AppendOptions(bytes, options);
  AppendBytes(bytes, indexed.index_cache()->id(), method.index_missing, method.weight,
              options.shape == PathShape::kCostOnly, ends.targets.size());
  // How far a budget goes depends on the planner.
  if (options.max_expansions != 0) AppendBytes(bytes, method.planner, method.landmarks != nullptr);
  for (const Target& target : ends.targets.all()) AppendBytes(bytes, target);
  const bool continuous = TraitsOf(indexed.view()).continuous;
  if (continuous) AppendBytes(bytes, ends.start.at);
  for (const Arrival& arrival : ends.arrivals.all()) AppendBytes(bytes, arrival.point.spot);
  if (options.partial || (continuous && options.goal_range > 0)) {
    for (const Place& goal : ends.goals) AppendBytes(bytes, goal.asked);
  }
  return key;
}

}  // namespace waypost
