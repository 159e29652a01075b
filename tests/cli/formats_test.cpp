#include <bit>
#include <cmath>
#include <random>

#include "framework/io/checkpoints.hpp"
#include "framework/io/checksum.hpp"
#include "framework/io/files.hpp"
#include "framework/io/text.hpp"
#include "tests/cli/sandbox.hpp"

namespace netprox::cli::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

class Formats : public Sandbox {
 protected:
  std::string written(const Contents& contents) const {
    write_file(path("file"), contents);
    return read("file");
  }

  const State state{12, {0, 3}, {77, 78}, {3, 0}, {0.1, -2, 1e-300}};
};

TEST_F(Formats, NumbersReadBackExactly) {
  std::mt19937_64 random(1);
  std::vector<double> numbers{0.1, 5e-324, 1.7976931348623157e308, -2.2250738585072014e-308};
  while (numbers.size() < 10'000) {
    if (const auto number = std::bit_cast<double>(random()); std::isfinite(number)) {
      numbers.push_back(number);
    }
  }
  std::string text = written([&](Writer& out) {
    for (const double number : numbers) {
      out << number << " ";
    }
  });
  char* next = text.data();
  for (const double number : numbers) {
    ASSERT_EQ(std::strtod(next, &next), number);
  }
}

TEST_F(Formats, JsonStringsAreAlwaysValid) {
  EXPECT_EQ(written([](Writer& out) { write_json_string(out, "\"\\\n\x01é😀"); }),
            R"("\"\\\n\u0001é😀")");
  EXPECT_EQ(valid_utf8("a\xFF\xC3"), "a��");
  EXPECT_EQ(valid_utf8("\xED\xA0\x80\xC0\xAF"), "�����");
}

TEST_F(Formats, TextCannotSteerATerminalOrASpreadsheet) {
  EXPECT_EQ(printable("a\x1b[2J\n"), "a\\x1b[2J\\x0a");
  EXPECT_EQ(printable_lines("a\r\n\tb\xFF"), "a\\x0d\n\tb�");
  EXPECT_EQ(shell_word("it's mine"), R"('it'\''s mine')");
  EXPECT_EQ(csv_cell("\t=1"), "\"'\t=1\"");
  EXPECT_EQ(csv_cell("a;=1"), "\"a;=1\"");
  EXPECT_EQ(csv_cell("-2+3"), "'-2+3");
  EXPECT_EQ(csv_cell("-2e+3"), "-2e+3");
}

TEST_F(Formats, AFailedWriteReplacesNothing) {
  write("a", "old");
  const Contents contents = [](Writer& out) { out << "new"; };
  EXPECT_THROW(write_files({{path("a"), contents}, {path("absent/b"), contents}}), Error);
  EXPECT_EQ(read("a"), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path("")), {}), 1);
}

TEST_F(Formats, TheChecksumIsXxh64) {
  Checksum checksum;
  EXPECT_EQ(checksum.value(), 0xEF46DB3751D8E999);
  checksum.add("a");
  checksum.add("bc");
  EXPECT_EQ(checksum.value(), 0x44BC2CF5AD770999);
}

TEST_F(Formats, AStateReadsBackAndAnyDamageShows) {
  const std::string bytes = written([&](Writer& out) { write_state(out, state, {9, 5, 1, 2}); });
  const State copy = parse_state(bytes, "file");
  EXPECT_EQ(std::tie(copy.rounds, copy.places, copy.forms, copy.sizes, copy.numbers),
            std::tie(state.rounds, state.places, state.forms, state.sizes, state.numbers));
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    std::string changed = bytes;
    changed[k] ^= 0x40;
    EXPECT_THROW(parse_state(changed, "file"), Error) << k;
    EXPECT_THROW(parse_state(bytes.substr(0, k), "file"), Error) << k;
  }
  EXPECT_THROW(parse_state(bytes + '\0', "file"), Error);
}

TEST_F(Formats, OnlyAWholeCheckpointIsTaken) {
  const auto add_part = [&](const std::string& file, const StateLabel& label) {
    write(file, written([&](Writer& out) { write_state(out, state, label); }));
  };
  const auto open = [&] { return Checkpoint(path("out"), single_process()); };
  add_part("out/rank-0/state-2.bin", {9, 2, 0, 2});
  add_part("out/rank-1/state-1.bin", {9, 1, 1, 2});
  EXPECT_THAT(open, ThrowsMessage<Error>(HasSubstr("no whole checkpoint")));
  add_part("out/rank-0/state-1.bin", {9, 1, 0, 2});
  EXPECT_EQ(open().parts().at(0).label.stamp, 1);
  add_part("out/rank-1/state-2.bin", {9, 2, 1, 2});
  EXPECT_EQ(open().parts().at(0).label.stamp, 2);
  add_part("out/state.bin", {9, 3, 0, 1});
  EXPECT_EQ(open().parts().size(), 1);
}

}  // namespace
}  // namespace netprox::cli::testing
