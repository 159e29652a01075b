// Which reader takes a file. Its content decides; its name only tells what it was meant to be.
#include "dsl/data/formats/formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <netprox/error.hpp>

#include "dsl/data/formats/archive.hpp"
#include "dsl/data/formats/lines.hpp"
#include "dsl/data/formats/xml.hpp"
#include "dsl/data/text/accents.hpp"
#include "dsl/data/text/text.hpp"

namespace netprox {
namespace {

/// These would pass for delimited text.
void refuse_other_text(std::string_view text, const std::string& file) {
  Lines lines(text);
  lines.next();
  const std::string first = fold_case(lines.text().substr(0, 40));
  lines.next();
  const bool is_gml = first == "graph [" || (first == "graph" && lines.text() == "[") ||
                      (first.starts_with("creator \"") && lines.text().starts_with("version"));
  const bool is_json = first == "{" || first == "[" || first.starts_with("{\"") ||
                       first.starts_with("[{") || first.starts_with("[[");
  if (is_gml || first.starts_with("*vertices") || first.starts_with("*network")) {
    throw Error(fmt::format("{} is a {} file; save the graph as GraphML or as an edge list", file,
                            is_gml ? "GML" : "Pajek"));
  }
  if (is_json) {
    throw Error(file + " is JSON or a printed list; save it as CSV, or a graph as GraphML");
  }
}

/// `name` is that of the unpacked file, in small letters.
Table parse_unpacked(std::string bytes, std::string_view name, const std::string& file,
                     const ReadOptions& options) {
  if (is_npy(bytes)) {
    return parse_npy(bytes, file);
  }
  if (name.ends_with(".npy") || name.ends_with(".npz")) {
    throw Error(file + (bytes.empty() ? " is empty" : " is not a NumPy file, despite its name"));
  }
  if (constexpr std::size_t mark = 257;
      bytes.size() > mark && bytes.compare(mark, 5, "ustar") == 0 && bytes[mark - 1] == '\0') {
    throw Error(file + " is a tar archive; unpack it");
  }
  const std::string text = join_accents(decode_text(std::move(bytes), file));
  if (name.ends_with(".mtx") || is_matrix_market(text)) {
    return parse_matrix_market(text, file);
  }
  if (name.ends_with(".graphml") || is_xml(text)) {
    return parse_graphml(text, file);
  }
  if (is_tntp(text)) {
    return parse_tntp(text, file);
  }
  if (is_dimacs(text)) {
    return parse_dimacs(text, file);
  }
  if (!options.header.value_or(false)) {
    if (is_networkx_list(text)) {
      return parse_networkx_list(text, file);
    }
    refuse_other_text(text, file);
  }
  return parse_delimited(text, file, options);
}

Table parse_archive(ZipArchive& archive, const ReadOptions& options) {
  if (is_scipy_matrix(archive)) {
    return parse_scipy_matrix(archive);
  }
  const std::vector<std::string>& names = archive.names();
  if (names.size() == 1) {
    return parse_unpacked(archive.read(names[0]), fold_case(names[0]), archive.file(), options);
  }
  if (archive.has("content.xml") || archive.has("xl/workbook.bin")) {
    throw Error(archive.file() + " is a spreadsheet, but not an .xlsx file; save it as one");
  }
  throw Error(names.empty() ? archive.file() + " is an empty archive"
                            : fmt::format("{} holds {} arrays or files ({}); save each by itself",
                                          archive.file(), names.size(), excerpts(names)));
}

}  // namespace

Table parse_table(std::string bytes, const std::string& file, const ReadOptions& options) {
  std::string name = fold_case(file);
  if (name.ends_with(".gz")) {
    name.resize(name.size() - 3);
  }
  if (is_gzip(bytes)) {
    bytes = gunzip(bytes, file);
  }
  std::optional<ZipArchive> archive;
  if (is_zip(bytes) && is_workbook(archive.emplace(bytes, file))) {
    return parse_xlsx(*archive, options);
  }
  if (!options.sheet.empty()) {
    throw Error(file + " is not an .xlsx file, so it has no 'sheet'");
  }
  return archive ? parse_archive(*archive, options)
                 : parse_unpacked(std::move(bytes), name, file, options);
}

}  // namespace netprox
