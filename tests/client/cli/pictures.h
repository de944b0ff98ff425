#pragma once

// Reads the files that the command draws.

#include <png.h>

#include <cstdint>
#include <pugixml.hpp>
#include <stdexcept>
#include <string>
#include <vector>

#include "client/cli/input/files.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {

class PngImage {
 public:
  explicit PngImage(const std::string& bytes) {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    if (png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()) == 0) {
      throw std::runtime_error(image.message);
    }
    image.format = PNG_FORMAT_RGB;
    width_ = image.width;
    bytes_.resize(size_t{3} * image.width * image.height);
    if (png_image_finish_read(&image, nullptr, bytes_.data(), 0, nullptr) == 0) {
      throw std::runtime_error(image.message);
    }
  }

  size_t width() const { return width_; }
  // As 0xRRGGBB.
  uint32_t At(double x, double y) const {
    const size_t first = 3 * (static_cast<size_t>(y) * width_ + static_cast<size_t>(x));
    return uint32_t{bytes_.at(first)} << 16 | uint32_t{bytes_.at(first + 1)} << 8 |
           bytes_.at(first + 2);
  }

 private:
  size_t width_ = 0;
  std::vector<uint8_t> bytes_;
};

// An SVG file or a report, which must be well-formed XML.
class Markup {
 public:
  explicit Markup(const std::string& path) : text_(Must(cli::ReadWholeFile(path))) {
    const pugi::xml_parse_result parsed = document_.load_buffer(text_.data(), text_.size());
    if (!parsed) throw std::runtime_error(path + ": " + parsed.description());
  }

  const std::string& text() const { return text_; }
  // The text of each element or attribute that an XPath finds.
  std::vector<std::string> All(const std::string& xpath) const {
    std::vector<std::string> found;
    for (const pugi::xpath_node& each : document_.select_nodes(xpath.c_str())) {
      found.emplace_back(each.attribute() ? each.attribute().value() : each.node().child_value());
    }
    return found;
  }
  double Number(const std::string& xpath) const {
    return pugi::xpath_query(xpath.c_str()).evaluate_number(document_);
  }

 private:
  std::string text_;
  pugi::xml_document document_;
};

}  // namespace waypost::testing
