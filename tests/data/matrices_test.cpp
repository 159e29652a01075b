#include <cmath>

#include "tests/data/support.hpp"

namespace netprox::testing {
namespace {

/// Written by NumPy.
Table saved_array(const std::string& name) {
  return read_table(NETPROX_SOURCE_DIR "/tests/fuzz/seeds/npy/" + name);
}

template <typename T>
std::string npy(const std::string& type, const std::string& shape, std::vector<T> items) {
  const std::string header =
      "{'descr': " + type + ", 'fortran_order': False, 'shape': " + shape + ", }\n";
  return std::string("\x93NUMPY\x01\x00", 8) + static_cast<char>(header.size()) + '\0' + header +
         std::string(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T));
}

std::string market(const std::string& kind, const std::string& body) {
  return "%%MatrixMarket matrix " + kind + "\n% a comment\n" + body;
}

TEST(Npy, ReadsWhatNumPyWrites) {
  for (const char* name :
       {"f8.npy", "f4_columns.npy", "f2.npy", "i2_big_endian.npy", "u8_version2.npy"}) {
    EXPECT_EQ(shown(saved_array(name)), "1|2|3 / 4|5|6") << name;
  }
  EXPECT_EQ(shown(saved_array("names.npy")), "'Köln'|'b' / 'b'|'c'");
}

TEST(Npy, ReadsVectorsAndExtremes) {
  EXPECT_EQ(reading(npy<std::int8_t>("'|i1'", "(2,)", {-128, 127})), "-128 / 127");
  EXPECT_EQ(reading(npy<double>("'<f8'", "()", {0.1})), "0.1");
  EXPECT_EQ(reading(npy<std::uint16_t>("'<f2'", "(3,)", {0x0001, 0xFBFF, 0x7C00})),
            "5.960464477539063e-08 / -65504 / inf");
  EXPECT_EQ(table_of(npy<std::int64_t>("'<i8'", "(1,)", {9007199254740993})).text(0, 0),
            "9007199254740993");
  EXPECT_EQ(fault_of([] { table_of(npy<float>("'<f4'", "(2, 1)", {1, NAN})).numbers(); }),
            "t.csv, row 2, column 1: expected a number, found 'NaN'");
}

TEST(Npy, SaysWhyItRefuses) {
  EXPECT_THAT(reading(npy<double>("'<f8'", "(3,)", {1, 2})), HasSubstr("cut short"));
  EXPECT_THAT(reading(npy<double>("'<f8'", "(1,)", {1, 2})), HasSubstr("more than one array"));
  EXPECT_THAT(reading(npy<double>("'<f8'", "(1, 1, 1)", {1})), HasSubstr("3 dimensions"));
  EXPECT_THAT(reading(npy<double>("'<c16'", "(1,)", {1, 2})), HasSubstr("complex"));
  EXPECT_THAT(reading(npy<double>("'|O'", "(1,)", {1})), HasSubstr("objects"));
  EXPECT_THAT(reading(npy<double>("[('a', '<f8')]", "(1,)", {1})), HasSubstr("structured"));
  EXPECT_THAT(reading(npy<double>("'<f8'", "(4294967296, 4294967296)", {1})), HasSubstr("limit"));
  EXPECT_THAT(fault_of([] { parse_table("1,2\n", "a.NPY"); }), HasSubstr("not a NumPy file"));
}

TEST(MatrixMarket, KeepsACoordinateFileSparse) {
  const Table table =
      table_of(market("coordinate real general", "900000 800000 3\n7 9 1.5\n7 2 1D1\n7 9 1\n"));
  ASSERT_NE(table.sparse(), nullptr);
  EXPECT_THAT(table.sparse()->columns, ElementsAre(1, 8));
  EXPECT_THAT(table.sparse()->values, ElementsAre(10, 2.5));
  EXPECT_EQ(table.number(6, 8), 2.5);
  EXPECT_THAT(fault_of([&] { table.numbers(); }), HasSubstr("limit"));
}

TEST(MatrixMarket, FillsInTheOtherTriangle) {
  EXPECT_EQ(reading(market("coordinate pattern symmetric", "2 2 2\n1 1\n2 1\n")), "1|1 / 1|0");
  EXPECT_EQ(reading(market("coordinate real symmetric", "2 2 2\n1 2 3\n2 1 3\n")), "0|3 / 3|0");
  EXPECT_EQ(reading(market("coordinate real skew-symmetric", "2 2 1\n2 1 3\n")), "0|-3 / 3|0");
  EXPECT_EQ(reading(market("array real general", "2 2\n1\n2\n3\n4\n")), "1|3 / 2|4");
  EXPECT_EQ(reading(market("array real symmetric", "2 2\n1\n2\n3\n")), "1|2 / 2|3");
  EXPECT_EQ(reading(market("array integer skew-symmetric", "2 2\n5\n")), "0|-5 / 5|0");
}

TEST(MatrixMarket, SaysWhyItRefuses) {
  const auto real = [](const char* body) {
    return reading(market("coordinate real general", body));
  };
  EXPECT_THAT(reading(market("coordinate pattern general", "2 1\n3 1\n")), HasSubstr("size line"));
  EXPECT_THAT(real("2 1 1\n3 1 1\n"), AllOf(HasSubstr("line 4"), HasSubstr("size line")));
  EXPECT_THAT(real("2 2 1\n0 1 1\n"), HasSubstr("'0' is not one of 1 to 2"));
  EXPECT_THAT(real("2 2 2\n1 1 1\n"), HasSubstr("cut short"));
  EXPECT_THAT(real("2 2 1\n1 1 1\n2 2 1\n"), HasSubstr("more entries"));
  EXPECT_THAT(real("2 2 1\n1 1 nan\n"), HasSubstr("expected a number"));
  EXPECT_THAT(real("2000000000 2 0\n"), HasSubstr("limit"));
  EXPECT_THAT(reading(market("coordinate complex general", "")), HasSubstr("complex"));
  EXPECT_THAT(reading(market("coordinate real symmetric", "2 2 2\n1 2 3\n2 1 4\n")),
              HasSubstr("mirror"));
  EXPECT_THAT(fault_of([] { parse_table("2 2 1\n1 2 1\n", "a.mtx"); }), HasSubstr("banner"));
}

}  // namespace
}  // namespace netprox::testing
