#pragma once

#include <string>

namespace waypost::sdk {

// Replaces with '?' each byte that is not part of a UTF-8 character. Protobuf refuses to parse a
// whole message if one of its strings has such a byte.
std::string ToValidUtf8(std::string text);

}  // namespace waypost::sdk
