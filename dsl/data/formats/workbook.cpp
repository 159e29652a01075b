#include "dsl/data/formats/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <netprox/error.hpp>

#include "dsl/data/formats/formats.hpp"
#include "dsl/data/formats/xml.hpp"
#include "dsl/data/text/number_text.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

const char* const workbook_part = "xl/workbook.xml";

void walk_part(ZipArchive& archive, const std::string& part, const XmlStart& start,
               const XmlEnd& end = {}) {
  const std::string name = fmt::format("{}, part {}", archive.file(), excerpt(part));
  walk_xml(decode_text(archive.read(part), name), name, start, end);
}

struct RelatedPart {
  std::string type;  ///< such as "worksheet"
  std::string name;
};

std::map<std::string, RelatedPart> related_parts(ZipArchive& archive) {
  std::map<std::string, RelatedPart> parts;
  walk_part(archive, "xl/_rels/workbook.xml.rels", [&](const XmlTag& tag) {
    const std::string_view type = tag["Type"];
    const std::string target(tag["Target"]);
    parts[std::string(tag["Id"])] = {std::string(type.substr(type.rfind('/') + 1)),
                                     target.starts_with('/') ? target.substr(1) : "xl/" + target};
  });
  return parts;
}

std::vector<std::string> shared_strings(ZipArchive& archive, const std::string& part) {
  std::vector<std::string> strings;
  bool is_phonetic = false;
  walk_part(
      archive, part,
      [&](const XmlTag& tag) {
        is_phonetic = is_phonetic || tag.name == "rPh";
        if (tag.name == "si") {
          strings.emplace_back();
        }
      },
      [&](std::string_view name, std::string_view text) {
        is_phonetic = is_phonetic && name != "rPh";
        if (name == "t" && !is_phonetic && !strings.empty()) {
          strings.back() += text;
        }
      });
  return strings;
}

/// Whether a format such as "yyyy-mm-dd" shows a date or a time of day. [h]:mm is a duration.
bool shows_date(std::string_view code) {
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code.substr(at).starts_with("[h") || code.substr(at).starts_with("[m")) {
      return false;
    }
    if (code[at] == '"' || code[at] == '[') {
      at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else if (std::string_view("ymdhYMDH").find(code[at]) != std::string_view::npos) {
      return true;
    }
  }
  return false;
}

std::vector<bool> date_styles(ZipArchive& archive, const std::string& part) {
  std::map<std::size_t, bool> own_formats;
  std::vector<bool> styles;
  bool is_among_cell_styles = false;
  walk_part(
      archive, part,
      [&](const XmlTag& tag) {
        is_among_cell_styles = is_among_cell_styles || tag.name == "cellXfs";
        const std::size_t id = parse_count(tag["numFmtId"]).value_or(0);
        if (tag.name == "numFmt") {
          own_formats[id] = shows_date(tag["formatCode"]);
        } else if (tag.name == "xf" && is_among_cell_styles) {
          // The built-in formats of dates and times; from 27 on, those of East Asia.
          const bool is_built_in =
              (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
          styles.push_back(own_formats.contains(id) ? own_formats[id] : is_built_in);
        }
      },
      [&](std::string_view name, std::string_view /*text*/) {
        is_among_cell_styles = is_among_cell_styles && name != "cellXfs";
      });
  return styles;
}

}  // namespace

std::optional<std::string> Workbook::date_text(double days) const {
  namespace chrono = std::chrono;
  constexpr double last_day = 2'958'466;  // the end of the year 9999
  constexpr std::int64_t day = 86'400'000;
  if (!(days >= 0 && days < last_day)) {
    return std::nullopt;
  }
  const std::int64_t milliseconds = std::llround(days * day);
  const std::int64_t whole = milliseconds / day;
  const std::int64_t rest = milliseconds % day;
  std::string time =
      fmt::format("{:02}:{:02}:{:02}{}", rest / 3'600'000, rest / 60'000 % 60, rest / 1000 % 60,
                  rest % 1000 == 0 ? "" : fmt::format(".{:03}", rest % 1000));
  if (whole == 0) {
    return time;
  }
  // Excel counts a 29 February 1900, as day 60.
  const chrono::sys_days origin = counts_from_1904
                                      ? chrono::year(1904) / 1 / 1
                                      : chrono::year(1899) / 12 / (whole < 60 ? 31 : 30);
  const chrono::year_month_day date = origin + chrono::days(whole);
  return fmt::format("{}-{:02}-{:02}{}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     rest == 0 ? "" : " " + time);
}

bool is_workbook(const ZipArchive& archive) { return archive.has(workbook_part); }

Workbook open_workbook(ZipArchive& archive, const std::string& sheet) {
  std::map<std::string, RelatedPart> parts = related_parts(archive);
  Workbook workbook;
  std::vector<std::string> sheets;
  walk_part(archive, workbook_part, [&](const XmlTag& tag) {
    const auto is_set = [&](const char* flag) { return tag[flag] == "1" || tag[flag] == "true"; };
    workbook.counts_from_1904 |= tag.name == "workbookPr" && is_set("date1904");
    workbook.awaits_calculation |= tag.name == "calcPr" && is_set("fullCalcOnLoad");
    if (const RelatedPart& part = parts[std::string(tag["id"])];
        tag.name == "sheet" && part.type == "worksheet") {
      sheets.emplace_back(tag["name"]);
      // As in Excel, sheets differ by more than letter case.
      if (sheet.empty() ? sheets.size() == 1 : fold_case(sheets.back()) == fold_case(sheet)) {
        workbook.sheet_part = part.name;
        if (sheet.empty() && (tag["state"] == "hidden" || tag["state"] == "veryHidden")) {
          workbook.warning = fmt::format(
              "{}: the first sheet, {}, is read, but is hidden; name the one that you mean with "
              "sheet =",
              archive.file(), excerpt(sheets.back()));
        }
      }
    }
  });
  if (workbook.sheet_part.empty()) {
    throw Error(sheets.empty() ? archive.file() + " has no sheet of cells"
                               : fmt::format("{} has no sheet {}; its sheets are {}",
                                             archive.file(), excerpt(sheet), excerpts(sheets)));
  }
  for (const auto& [id, part] : parts) {
    if (part.type == "sharedStrings" && archive.has(part.name)) {
      workbook.strings = shared_strings(archive, part.name);
    } else if (part.type == "styles" && archive.has(part.name)) {
      workbook.is_date_style = date_styles(archive, part.name);
    }
  }
  return workbook;
}

}  // namespace netprox
