#include "server/rpc/transport/path_encoder.h"

#include <bit>

#include "google/protobuf/io/coded_stream.h"
#include "server/api/reply_proto.h"

namespace waypost {
namespace {

using Coder = google::protobuf::io::CodedOutputStream;
using Fields = v1::PathPoint;

// Calls `fixed(field, bits)` or `varint(field, value)` for each field that is not at its default.
template <typename Fixed, typename Varint>
void ForEachField(const PathPoint& point, Fixed fixed, Varint varint) {
  const auto coordinate = [&](int field, double value) {
    if (const auto bits = std::bit_cast<uint64_t>(value); bits != 0) fixed(field, bits);
  };
  coordinate(Fields::kXFieldNumber, point.position.x);
  coordinate(Fields::kYFieldNumber, point.position.y);
  coordinate(Fields::kZFieldNumber, point.position.z);
  if (point.node != 0) varint(Fields::kNodeFieldNumber, point.node);
  if (point.needs != 0) varint(Fields::kNeedsFieldNumber, point.needs);
  if (point.area != 0) varint(Fields::kAreaFieldNumber, point.area);
  if (point.link) varint(Fields::kLinkFieldNumber, 1);
}

}  // namespace

PathEncoder::PathEncoder(const PathReply& reply) {
  if (reply.moments.empty() && reply.names == nullptr) {
    points_ = reply.points;
    ToProtoWithoutPoints(reply, &*rest_);
  } else {
    ToProto(reply, &*rest_);
  }
  // Each tag takes one byte, and so does the length of a point.
  size_t size = rest_->ByteSizeLong() + 2 * points_.size();
  for (const PathPoint& point : points_) {
    ForEachField(
        point, [&](int /*field*/, uint64_t bits) { size += 1 + sizeof bits; },
        [&](int /*field*/, uint64_t value) { size += 1 + Coder::VarintSize64(value); });
  }
  size_ = size;
}

uint8_t* PathEncoder::Write(uint8_t* out) const {
  out = rest_->SerializeWithCachedSizesToArray(out);
  for (const PathPoint& point : points_) {
    *out++ = Tag(v1::PathReply::kPointsFieldNumber, WireType::kSized);
    uint8_t* length = out++;
    ForEachField(
        point,
        [&](int field, uint64_t bits) {
          *out = Tag(field, WireType::kFixed64);
          out = Coder::WriteLittleEndian64ToArray(bits, out + 1);
        },
        [&](int field, uint64_t value) {
          *out = Tag(field, WireType::kVarint);
          out = Coder::WriteVarint64ToArray(value, out + 1);
        });
    *length = static_cast<uint8_t>(out - length - 1);
  }
  return out;
}

}  // namespace waypost
