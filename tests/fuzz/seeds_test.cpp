#include <gtest/gtest.h>

#include <filesystem>

#include "dsl/data/text/text.hpp"
#include "tests/fuzz/targets.hpp"

namespace netprox::fuzz {
namespace {

/// The target must accept each seed, and survive it cut short anywhere near its start.
void replay(bool (*target)(const std::string&), const std::string& folder) {
  int seeds = 0;
  for (const auto& entry : std::filesystem::directory_iterator(NETPROX_SOURCE_DIR "/" + folder)) {
    if (entry.is_directory() || entry.path().extension() == ".md") {
      continue;
    }
    ++seeds;
    const std::string bytes = read_bytes(entry.path());
    EXPECT_TRUE(target(bytes)) << entry.path();
    for (std::size_t size = 0; size < bytes.size(); size += 1 + size / 100) {
      EXPECT_NO_THROW(target(bytes.substr(0, size))) << entry.path() << ", " << size << " bytes";
    }
  }
  EXPECT_GT(seeds, 0);
}

TEST(FuzzSeeds, Problem) { replay(problem, "problems"); }
TEST(FuzzSeeds, Delimited) { replay(delimited, "tests/fuzz/seeds/delimited"); }
TEST(FuzzSeeds, Npy) { replay(npy, "tests/fuzz/seeds/npy"); }
TEST(FuzzSeeds, MatrixMarket) { replay(matrix_market, "tests/fuzz/seeds/matrix_market"); }
TEST(FuzzSeeds, Gzip) { replay(gzip, "tests/fuzz/seeds/gzip"); }
TEST(FuzzSeeds, Zip) { replay(zip, "tests/fuzz/seeds/zip"); }
TEST(FuzzSeeds, Npz) { replay(npz, "tests/fuzz/seeds/npz"); }
TEST(FuzzSeeds, Xlsx) { replay(xlsx, "tests/fuzz/seeds/xlsx"); }
TEST(FuzzSeeds, Graphml) { replay(graphml, "tests/fuzz/seeds/graphml"); }
TEST(FuzzSeeds, Networkx) { replay(networkx, "tests/fuzz/seeds/networkx"); }
TEST(FuzzSeeds, Tntp) { replay(tntp, "tests/fuzz/seeds/tntp"); }
TEST(FuzzSeeds, Dimacs) { replay(dimacs, "tests/fuzz/seeds/dimacs"); }

}  // namespace
}  // namespace netprox::fuzz
