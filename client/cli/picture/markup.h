#pragma once

// Spells values for SVG and HTML.

#include <cstdint>
#include <string>

namespace waypost::cli {

// Valid UTF-8, with '?' for each control character and whatever else XML forbids.
std::string ToPrintable(const std::string& text);
// The same, safe as the text of an element or in a quoted attribute.
std::string EscapeMarkup(const std::string& text);
// "#ff8000".
std::string HexColour(uint32_t rgb);
// To a tenth of a pixel, with no trailing zero.
std::string Pixels(double length);

}  // namespace waypost::cli
