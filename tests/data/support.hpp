#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <netprox/error.hpp>
#include <string>

#include "dsl/data/formats/read.hpp"
#include "dsl/network/network.hpp"

namespace netprox::testing {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

inline Table table_of(const std::string& bytes, const ReadOptions& options = {}) {
  return parse_table(bytes, "t.csv", options);
}

/// "a|b: 1|'x' / 2|_": the names, then the rows, with text in quotes and _ for an empty cell.
inline std::string shown(const Table& table) {
  std::string text;
  for (std::size_t col = 0; col < table.names().size(); ++col) {
    text += table.names()[col] + (col + 1 < table.cols() ? "|" : ": ");
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (std::size_t col = 0; col < table.cols(); ++col) {
      text += col > 0 ? "|" : row > 0 ? " / " : "";
      text += table.is_number(row, col)  ? spell_number(table.number(row, col))
              : table.is_empty(row, col) ? "_"
                                         : "'" + table.text(row, col) + "'";
    }
  }
  return text;
}

/// "a b c: a-b b-c".
inline std::string drawn(const Network& network) {
  const Graph& graph = *network.graph;
  std::string text;
  for (Index node = 0; node < graph.num_nodes(); ++node) {
    EXPECT_EQ(network.find(network.id(node)), node);
    text += graph.id(node) + (node + 1 < graph.num_nodes() ? " " : ":");
  }
  for (const Edge& edge : graph.edges()) {
    text += " " + graph.id(edge.from) + "-" + graph.id(edge.to);
  }
  return text;
}

/// The message of the Error that `work` throws.
template <typename Work>
std::string fault_of(const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

/// The table as `shown`, or the message that refuses it.
inline std::string reading(const std::string& bytes, const ReadOptions& options = {}) {
  try {
    return shown(table_of(bytes, options));
  } catch (const Error& error) {
    return error.what();
  }
}

class Folder {
 public:
  Folder() {
    std::string pattern = std::filesystem::temp_directory_path() / "netprox-data-XXXXXX";
    path_ = ::mkdtemp(pattern.data());
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path write(const std::string& name, const std::string& bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

}  // namespace netprox::testing
