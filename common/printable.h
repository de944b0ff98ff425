#pragma once

#include <string>
#include <string_view>

namespace waypost {

// Makes any bytes fit for a terminal, a log line or a status: valid UTF-8 on one line, with \xNN in
// place of control characters and stray bytes.
std::string Escaped(std::string_view text);

// The start of `text`, escaped, and cut short with "..." after about `max_bytes`.
std::string EscapedStart(std::string_view text, size_t max_bytes);

// Escapes a message, which loses its middle if it is longer than `max_bytes`.
std::string Printable(std::string_view text, size_t max_bytes);

}  // namespace waypost
