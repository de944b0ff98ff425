#include "server/store/portals.h"

#include "server/store/bytes.h"

namespace waypost::store {

std::string EncodePortal(const Portal& portal) {
  ByteWriter out;
  for (const GraphPlace* end : {&portal.source, &portal.target}) {
    out.Text(end->graph);
    out.Place(end->place);
    out.MaybeReal(end->snap_distance);
  }
  out.Real(portal.cost);
  out.Number(portal.needs);
  out.Flag(portal.two_way);
  return out.Take();
}

Portal DecodePortal(std::string_view bytes) {
  ByteReader in(bytes);
  const auto end = [&in] { return GraphPlace{std::string(in.Text()), in.Place(), in.MaybeReal()}; };
  Portal portal{end(), end(), in.Finite(), in.Below(), in.Flag()};
  return in.ended() ? portal : Portal();
}

}  // namespace waypost::store
