#include "server/formats/messages/timetable_proto.h"

#include "common/status_macros.h"

namespace waypost {

void ToProto(const Location& location, v1::Location* out) {
  if (const auto* position = std::get_if<Point>(&location)) {
    ToProto(*position, out->mutable_position());
  } else {
    out->set_node(std::get<uint64_t>(location));
  }
}

absl::StatusOr<Timetable> FromProto(const v1::Timetable& timetable) {
  Timetable out;
  RETURN_IF_ERROR(ReadLocation("source", {}, timetable.source(), out.from));
  RETURN_IF_ERROR(ReadLocation("target", {}, timetable.target(), out.to));
  out.two_way = timetable.two_way();
  out.openings.period = timetable.period();
  if (timetable.has_duration()) out.openings.duration = timetable.duration();
  for (const v1::TimeWindow& window : timetable.windows()) {
    out.openings.windows.push_back({window.open(), window.close()});
  }
  return out;
}

void ToProto(const Timetable& timetable, v1::Timetable* out) {
  ToProto(timetable.from, out->mutable_source());
  ToProto(timetable.to, out->mutable_target());
  out->set_two_way(timetable.two_way);
  out->set_period(timetable.openings.period);
  if (timetable.openings.duration) out->set_duration(*timetable.openings.duration);
  for (const auto& [open, close] : timetable.openings.windows) {
    v1::TimeWindow* window = out->add_windows();
    window->set_open(open);
    window->set_close(close);
  }
}

}  // namespace waypost
