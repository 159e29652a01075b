#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dsl/data/formats/read.hpp"

// The readers. `file` is for messages, and `text` is as decode_text gives it.
namespace netprox {

class ZipArchive;

bool is_npy(std::string_view bytes);
Table parse_npy(std::string_view bytes, const std::string& file);

/// An array of any number of dimensions, with its last index running fastest.
struct NpyNumbers {
  std::vector<std::size_t> shape;
  std::vector<double> values;
};
NpyNumbers parse_npy_numbers(std::string_view bytes, const std::string& file);

bool is_scipy_matrix(const ZipArchive& archive);
Table parse_scipy_matrix(ZipArchive& archive);

bool is_workbook(const ZipArchive& archive);
Table parse_xlsx(ZipArchive& archive, const ReadOptions& options);

bool is_matrix_market(std::string_view text);
Table parse_matrix_market(std::string_view text, const std::string& file);

Table parse_graphml(std::string_view text, const std::string& file);

bool is_networkx_list(std::string_view text);
Table parse_networkx_list(std::string_view text, const std::string& file);

bool is_tntp(std::string_view text);
Table parse_tntp(std::string_view text, const std::string& file);

bool is_dimacs(std::string_view text);
Table parse_dimacs(std::string_view text, const std::string& file);

Table parse_delimited(std::string_view text, const std::string& file, const ReadOptions& options);
/// A sheet's cells between tabs, with its numbers as programs write them.
Table parse_sheet_text(std::string_view text, const std::string& file, std::optional<bool> header);

}  // namespace netprox
