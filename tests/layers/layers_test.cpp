// Includes run one way: a folder may use only those that stand before it in its list.
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <vector>

namespace {

namespace fs = std::filesystem;

const std::map<std::string, std::vector<std::string>> layers{
    {"", {"plugins", "framework", "dsl", "run", "api", "cli", "python"}},
    {"framework",
     {"include", "support", "simd", "model", "registry", "transport", "rewrite", "linalg", "blocks",
      "compile", "scaling", "runtime", "io", "verify", "builder", "embed"}},
    {"framework/runtime",
     {"policy", "parallel", "kernels", "splitting", "stats", "acceleration", "output", "probes"}},
    {"dsl", {"include", "syntax", "data", "network", "elaborate"}},
    {"dsl/data", {"text", "table", "formats", "share"}},
    {"dsl/elaborate",
     {"values", "scope", "composition", "builtins", "joint", "expressions", "terms"}},
    {"cli", {"io", "run", "batch", "plugin", "usage"}},
};

/// A folder's own files stand above its rooms, and a room that is not listed may not be used.
bool may_include(const fs::path& file, const fs::path& header) {
  const auto [own, other] = std::ranges::mismatch(file, header);
  fs::path parent;
  std::for_each(file.begin(), own, [&](const fs::path& part) { parent /= part; });
  const auto rooms = layers.find(parent.string());
  if (rooms == layers.end() || own == file.end() || own->has_extension()) {
    return true;
  }
  const auto place = [&](const fs::path& room) {
    return std::ranges::find(rooms->second, room.string());
  };
  return place(*other) < place(*own) && place(*own) != rooms->second.end();
}

TEST(Layers, TheRuleRefusesAnIncludeFromAbove) {
  EXPECT_TRUE(may_include("dsl/syntax/parser.cpp", "framework/support/bytes.hpp"));
  EXPECT_FALSE(may_include("framework/model/graph.cpp", "dsl/syntax/ast.hpp"));
  EXPECT_FALSE(may_include("framework/runtime/policy/restart.cpp", "framework/runtime/run.hpp"));
  EXPECT_FALSE(may_include("framework/new/thing.cpp", "framework/support/bytes.hpp"));
}

TEST(Layers, IncludesRunOneWay) {
  const fs::path root = NETPROX_SOURCE_DIR;
  const std::string start = "#include \"";
  int seen = 0;
  for (const std::string& top : layers.at("")) {
    for (const fs::path& file : fs::recursive_directory_iterator(root / top)) {
      std::ifstream in(file);
      for (std::string line; file.extension().string().ends_with("pp") && std::getline(in, line);) {
        if (!line.starts_with(start)) {
          continue;
        }
        const fs::path header = line.substr(start.size(), line.rfind('"') - start.size());
        if (fs::exists(root / header)) {
          EXPECT_TRUE(may_include(file.lexically_relative(root), header)) << file << ": " << line;
          ++seen;
        }
      }
    }
  }
  EXPECT_GT(seen, 500);
}

}  // namespace
