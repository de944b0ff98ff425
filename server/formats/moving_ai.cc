#include "server/formats/moving_ai.h"

#include <utility>

#include "common/status_macros.h"
#include "server/formats/cell_legend.h"
#include "server/formats/messages/graph_proto.h"
#include "server/formats/text.h"

namespace waypost::formats {
namespace {

constexpr AreaId kSwamp = 1;
constexpr AreaId kWater = 2;
constexpr CellLegend kMovingAiLegend{{'.', true},         {'G', true},  {'S', true, kSwamp},
                                     {'W', true, kWater}, {'@', false}, {'O', false},
                                     {'T', false}};

absl::StatusOr<uint32_t> ParseSide(const char* field, std::string_view text, uint32_t earlier) {
  if (earlier != 0) return Invalid(field, " is given twice");
  ASSIGN_OR_RETURN(const uint64_t side, ParseWhole(field, text, 1, kMaxGridSide));
  return static_cast<uint32_t>(side);
}

absl::Status ReadHeaderLine(std::string_view line, v1::Grid& header) {
  std::string_view value = line;
  const std::string_view key = TakeWord(value);
  value = Trim(value);
  if (EqualsIgnoreCase(key, "width")) {
    ASSIGN_OR_RETURN(const uint32_t width, ParseSide("width", value, header.width()));
    header.set_width(width);
  } else if (EqualsIgnoreCase(key, "height")) {
    ASSIGN_OR_RETURN(const uint32_t height, ParseSide("height", value, header.height()));
    header.set_height(height);
  } else if (!EqualsIgnoreCase(key, "type") || !EqualsIgnoreCase(value, "octile")) {
    return Invalid(Quote(line), R"( is not a header line; these are "type octile", "height N", )",
                   R"("width N" and, last, "map")");
  }
  return absl::OkStatus();
}

// Leaves `lines` on the line "map".
absl::StatusOr<v1::Grid> ReadHeader(LineReader& lines) {
  v1::Grid header;
  while (lines.Next() && !EqualsIgnoreCase(lines.line(), "map")) {
    RETURN_IF_ERROR(AtLine(lines.number(), ReadHeaderLine(lines.line(), header)));
  }
  if (lines.line().empty()) {
    return Invalid("the file ends at line ", lines.number(),
                   R"(, before the line "map" that starts the rows; copy it again)");
  }
  if (header.width() == 0 || header.height() == 0) {
    return Invalid("line ", lines.number(), " ends the header, which lacks the ",
                   header.width() == 0 ? "width" : "height", "; add it above");
  }
  return header;
}

// Proves that the file holds the grid that it claims, before memory is taken for one.
absl::Status CheckRows(LineReader lines, const v1::Grid& header) {
  uint32_t rows = 0;
  while (lines.Next()) {
    if (++rows > header.height()) {
      return Invalid("line ", lines.number(), " is row ", rows, " but the header says height ",
                     header.height(), "; remove the row or correct the header");
    }
    const size_t cells = lines.line().size();
    if (cells == header.width()) continue;
    // Bytes are cells only if all of them are in the legend.
    RETURN_IF_ERROR(AtLine(lines.number(), kMovingAiLegend.Check(lines.line())));
    return Invalid("line ", lines.number(), " has ", cells, " cells but the header says width ",
                   header.width(), cells < header.width() ? "; pad" : "; shorten",
                   " the row or correct the header");
  }
  if (rows == header.height()) return absl::OkStatus();
  return Invalid("the file ends at line ", lines.number(), " after ", rows,
                 " rows but the header says height ", header.height(),
                 "; copy the file again or correct the header");
}

absl::StatusOr<Graph> ReadMap(const Upload& upload) {
  LineReader lines(upload.file.bytes);
  ASSIGN_OR_RETURN(v1::Grid header, ReadHeader(lines));
  RETURN_IF_ERROR(CheckCount("cells", uint64_t{header.width()} * header.height(),
                             upload.limits.max_grid_cells, "--max-grid-cells"));
  RETURN_IF_ERROR(CheckRows(lines, header));

  ApplyGridOptions(upload.options, header);
  ASSIGN_OR_RETURN(const GridSettings settings, FromProto(header));
  ASSIGN_OR_RETURN(GridBuilder builder, GridBuilder::Create(settings, upload.limits));
  bool has_swamp = false;
  bool has_water = false;
  for (int y = 0; lines.Next(); ++y) {
    RETURN_IF_ERROR(AtLine(lines.number(), kMovingAiLegend.Paint(lines.line(), y, builder)));
    has_swamp = has_swamp || lines.line().find('S') != std::string_view::npos;
    has_water = has_water || lines.line().find('W') != std::string_view::npos;
  }
  if (has_swamp) RETURN_IF_ERROR(builder.AddAreaType({kSwamp, "swamp", 1, 0}));
  if (has_water) RETURN_IF_ERROR(builder.AddAreaType({kWater, "water", 1, kSwim}));
  return std::move(builder).Build();
}

}  // namespace

bool IsMovingAiMap(std::string_view text) {
  LineReader lines(text);
  lines.Next();
  std::string_view value = lines.line();
  const std::string_view key = TakeWord(value);
  value = Trim(value);
  if (EqualsIgnoreCase(key, "type")) return EqualsIgnoreCase(value, "octile");
  return (EqualsIgnoreCase(key, "height") || EqualsIgnoreCase(key, "width")) &&
         ToNumber<double>(value).has_value();
}

absl::StatusOr<Graph> ReadMovingAiMap(const Upload& upload) {
  return InFile(upload.file, ReadMap(upload));
}

}  // namespace waypost::formats
