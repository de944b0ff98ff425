#include "server/store/records.h"

#include <random>

#include "server/store/bytes.h"
#include "server/store/packing.h"

namespace waypost::store {

std::string EncodeDetails(const Head& head) {
  ByteWriter out;
  for (const uint64_t number : {head.step, head.layer_step, head.origin, head.log_weight}) {
    out.Number(number);
  }
  out.Text(head.parent);
  out.Text(head.root);
  out.Number(head.parent_version);
  out.Real(head.expire_after_idle_seconds);
  return out.Take();
}

bool DecodeDetails(std::string_view details, Head& head) {
  ByteReader in(details);
  for (uint64_t* number : {&head.step, &head.layer_step, &head.origin, &head.log_weight}) {
    *number = in.Number();
  }
  head.parent = in.Text();
  head.root = in.Text();
  head.parent_version = in.Number();
  head.expire_after_idle_seconds = in.Finite();
  return in.ended() && head.layer_step >= 1 && head.layer_step <= head.step &&
         head.step <= head.version && head.expire_after_idle_seconds >= 0;
}

uint64_t LogEntry::Digest() const { return uint64_t{Checksum({step}, bytes)} + 1; }

uint64_t FloorBucket(const std::string& name) { return Checksum({}, name) & 0xffff; }

uint64_t NewStoreId() {
  thread_local std::random_device device;
  return std::uniform_int_distribution<uint64_t>(1, (uint64_t{1} << 63) - 1)(device);
}

}  // namespace waypost::store
