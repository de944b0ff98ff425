#include "server/monitor/metrics.h"

#include <array>
#include <atomic>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "common/mutex.h"
#include "prometheus/counter.h"
#include "prometheus/histogram.h"
#include "prometheus/registry.h"
#include "prometheus/text_serializer.h"

namespace waypost {
namespace {

constexpr std::array kKindLabels = {"path",       "spatial", "cost_tree", "cost_table",
                                    "flow_field", "steer",   "route"};
constexpr size_t kStatusCodes = static_cast<size_t>(absl::StatusCode::kUnauthenticated) + 1;
constexpr size_t kResults = v1::Outcome_ARRAYSIZE + kStatusCodes;

size_t IndexOf(absl::StatusCode code) {
  const auto index = static_cast<size_t>(code);
  return index < kStatusCodes ? index : static_cast<size_t>(absl::StatusCode::kUnknown);
}

std::string CodeLabel(absl::StatusCode code) {
  return absl::AsciiStrToLower(
      absl::StatusCodeToString(static_cast<absl::StatusCode>(IndexOf(code))));
}

// "any_angle" for PLANNER_ANY_ANGLE.
std::string EnumLabel(const std::string& name) {
  return absl::AsciiStrToLower(name.substr(name.find('_') + 1));
}

// Makes a series when it first has a value, and from then on spares the family's lock and look-up.
// A family gives the same series to two threads that race to add it.
template <typename Series, typename Add>
Series& FindOrAdd(std::atomic<Series*>& slot, Add add) {
  Series* series = slot.load(std::memory_order_acquire);
  if (series == nullptr) slot.store(series = &add(), std::memory_order_release);
  return *series;
}

// A family whose values are kept elsewhere.
struct PolledFamily {
  prometheus::MetricFamily Collect() const {
    prometheus::MetricFamily family{name, help, type, {}};
    for (const auto& [key, value] : read()) {
      prometheus::ClientMetric& metric = family.metric.emplace_back();
      if (!label.empty()) metric.label.push_back({label, key});
      metric.gauge.value = metric.counter.value = value;
    }
    return family;
  }

  prometheus::MetricType type;
  std::string name;
  std::string help;
  std::string label;
  Metrics::ReadByLabel read;
};

Metrics::ReadByLabel Unlabelled(Metrics::Read read) {
  return [read = std::move(read)] { return std::map<std::string, double>{{"", read()}}; };
}

}  // namespace

struct Metrics::Parts {
  void Add(PolledFamily family) {
    const MutexLock lock(mutex);
    polled.push_back(std::move(family));
  }

  prometheus::Registry registry;
  prometheus::Family<prometheus::Counter>& calls =
      prometheus::BuildCounter()
          .Name("waypost_calls_total")
          .Help("Calls that have ended, by method and status code.")
          .Register(registry);
  prometheus::Family<prometheus::Histogram>& durations =
      prometheus::BuildHistogram()
          .Name("waypost_query_duration_seconds")
          .Help("Time from a query's arrival to its answer, including time in queues.")
          .Register(registry);
  std::array<std::atomic<prometheus::Histogram*>,
             kKindLabels.size() * v1::Planner_ARRAYSIZE * kResults>
      duration_series{};

  Mutex mutex;
  std::vector<PolledFamily> polled ABSL_GUARDED_BY(mutex);
};

Metrics::Metrics() : parts_(std::make_unique<Parts>()) {}

Metrics::~Metrics() = default;

void Metrics::AddGauge(const std::string& name, const std::string& help, Read read) {
  AddGauges(name, help, "", Unlabelled(std::move(read)));
}

void Metrics::AddCounter(const std::string& name, const std::string& help, Read read) {
  AddCounters(name, help, "", Unlabelled(std::move(read)));
}

void Metrics::AddGauges(const std::string& name, const std::string& help, const std::string& label,
                        ReadByLabel read) {
  parts_->Add({prometheus::MetricType::Gauge, name, help, label, std::move(read)});
}

void Metrics::AddCounters(const std::string& name, const std::string& help,
                          const std::string& label, ReadByLabel read) {
  parts_->Add({prometheus::MetricType::Counter, name, help, label, std::move(read)});
}

std::function<void(absl::StatusCode)> Metrics::AddMethod(const std::string& method) {
  using Series = std::array<std::atomic<prometheus::Counter*>, kStatusCodes>;
  return
      [&calls = parts_->calls, method, series = std::make_shared<Series>()](absl::StatusCode code) {
        const auto add = [&]() -> prometheus::Counter& {
          return calls.Add({{"method", method}, {"code", CodeLabel(code)}});
        };
        FindOrAdd((*series)[IndexOf(code)], add).Increment();
      };
}

void Metrics::ObserveQuery(const QueryFigures& query) {
  const bool answered = query.code == absl::StatusCode::kOk;
  const v1::Planner planner = answered ? query.planner : v1::PLANNER_AUTO;
  const auto kind = static_cast<size_t>(query.kind);
  const size_t result =
      answered ? static_cast<size_t>(query.outcome) : v1::Outcome_ARRAYSIZE + IndexOf(query.code);
  const auto add = [&]() -> prometheus::Histogram& {
    return parts_->durations.Add(
        {{"kind", kKindLabels[kind]},
         {"planner", planner == v1::PLANNER_AUTO ? "none" : EnumLabel(v1::Planner_Name(planner))},
         {"outcome",
          answered ? EnumLabel(v1::Outcome_Name(query.outcome)) : CodeLabel(query.code)}},
        prometheus::Histogram::BucketBoundaries{25e-6, 1e-4, 25e-5, 1e-3, 25e-4, 0.005, 0.01, 0.025,
                                                0.05, 0.1, 0.25, 1, 2.5, 10});
  };
  const size_t row = kind * v1::Planner_ARRAYSIZE + static_cast<size_t>(planner);
  FindOrAdd(parts_->duration_series.at(row * kResults + result), add).Observe(query.seconds);
}

std::string Metrics::Scrape() const {
  std::vector<prometheus::MetricFamily> families = parts_->registry.Collect();
  const MutexLock lock(parts_->mutex);
  for (const PolledFamily& family : parts_->polled) families.push_back(family.Collect());
  return prometheus::TextSerializer().Serialize(families);
}

}  // namespace waypost
