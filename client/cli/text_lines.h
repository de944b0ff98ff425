#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace waypost::cli {

// The lines of a text file whose meaning is all in ASCII, however it was saved: in UTF-8, UTF-16,
// UTF-32 or a code page, with or without a byte-order mark, and with any kind of line end. A
// no-break space becomes a space, and any other character beyond ASCII one or more '?'.
std::vector<std::string> AsciiLines(std::string_view bytes);

}  // namespace waypost::cli
