#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <random>

#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/text.hpp"
#include "tests/data/support.hpp"

namespace netprox::testing {
namespace {

const char* const towns = "town|level|weight: 'Malmö'|1.5|2 / 'Den Haag'|-3.25|0.5";

void expect_all(const std::string& expected, std::initializer_list<std::string> files) {
  for (const std::string& file : files) {
    EXPECT_EQ(reading(file), expected) << file;
  }
}

std::string utf16(std::u16string_view text, bool is_big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(is_big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(is_big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST(Delimited, TakesEveryEncodingAndLineBreak) {
  const std::u16string wide = u"\uFEFFtown\tlevel\tweight\r\nMalmö\t1.5\t2\r\nDen Haag\t-3.25\t0.5";
  expect_all(towns, {"town,level,weight\nMalmö,1.5,2\nDen Haag,-3.25,0.5\n",
                     "\xEF\xBB\xBFtown,level,weight\r\nMalmö,1.5,2\r\nDen Haag,-3.25,0.5\r\n\x1A",
                     "town,level,weight\rMalm\xF6,1.5,2\rDen Haag,-3.25,0.5",
                     "town,level,weight\r\r\nMalmo\u0308,1.5,2\r\r\nDen Haag,\u22123.25,0.5\r\r\n",
                     utf16(wide, false), utf16(wide, true), utf16(wide.substr(1), false)});
}

TEST(Delimited, RefusesWhatIsNotText) {
  EXPECT_THAT(reading("a\nö\nK\xF6ln\n"),
              AllOf(HasSubstr("line 3"), HasSubstr("another encoding")));
  EXPECT_THAT(reading("a\n\xCC\xEE\xF1\xEA\xE2\xE0\n"), HasSubstr("as UTF-8"));
  EXPECT_THAT(reading(std::string("abcd\n1\0\n", 8)), HasSubstr("NUL"));
  EXPECT_THAT(reading("PK\x03\x04 and so on"), HasSubstr("xlsx"));
  EXPECT_THAT(reading(utf16(u"\uFEFFa\n1", false) + "x"), HasSubstr("UTF-16"));
  EXPECT_THAT(reading("# only this\n\n"), HasSubstr("empty"));
}

TEST(Delimited, FindsTheSeparator) {
  expect_all(towns,
             {"town;level;weight\nMalmö;1,5;2\nDen Haag;-3,25;0,5\n",
              "town;level;weight\nMalmö;1.5;2\nDen Haag;-3.25;0.5\n",
              "town\tlevel\tweight\nMalmö\t1,5\t2\nDen Haag\t-3,25\t0,5\n",
              "town, level, weight\nMalmö, 1.5, 2\nDen Haag, -3.25, 0.5\n",
              "town,\tlevel,\tweight\nMalmö,\t1.5,\t2\nDen Haag,\t-3.25,\t0.5\n",
              "town|level|weight\nMalmö|1.5|2\nDen Haag|-3.25|0.5\n",
              "  town  level weight \nMalmö 1.5\t2\n\"Den Haag\" -3.25  0.5\n",
              "town level weight\nMalmö 1,5 2\n\"Den Haag\" -3,25 0,5\n",
              "\"town\",\"level\",\"weight\"\n\"Malmö\",\"1,5\",2\nDen Haag,\"-3,25\",\"0,5\"",
              "sep=;\ntown;level;weight\nMalmö;1,5;2\nDen Haag;-3,25;0,5\n"});
  expect_all("1.5|2 / 3|4.5", {"1,5;2\n3;4,5", "1,5 2\n3 4,5", "1.5, 2\n3, 4.5", "1.5\t2\n3 4.5"});
  EXPECT_EQ(reading("id,tags\n1,a;b\n2,c;d\n"), "id|tags: 1|'a;b' / 2|'c;d'");
  EXPECT_EQ(reading("a,b\n\"x;y\",\"say \"\"hi\"\"\nthen\"\n"), "a|b: 'x;y'|'say \"hi\"\nthen'");
  EXPECT_EQ(reading("a:b\n1:2\n", {{}, ":", ""}), "a|b: 1|2");
}

TEST(Delimited, KeepsASingleColumnWhole) {
  EXPECT_EQ(reading("town\nDen Haag\nNew York\n"), "town: 'Den Haag' / 'New York'");
  EXPECT_EQ(reading("node\nsite 1\nsite 2\n"), "node: 'site 1' / 'site 2'");
  expect_all("body mass: 1.5 / 2",
             {"body mass\n1.5\n2\n", "body mass\n1,5\n2\n", "Mass by town\nbody mass\n1.5\n2",
              "body mass,\n1.5,\n2,\n", "body mass;\n1,5;\n2;\n", ",body mass\n0,1.5\n1,2\n",
              "Our table\n\nbody mass\n1.5\n2"});
  EXPECT_EQ(reading("x\n1\n\"\"\n\n3\n"), "x: 1 / _ / 3");
}

TEST(Delimited, AsksWhetherACommaIsADecimalMark) {
  EXPECT_THAT(reading("level\n1,5\n2,25\n"), AllOf(HasSubstr("line 2"), HasSubstr("decimal")));
  EXPECT_EQ(reading("level\n1,5\n2,25\n", {{}, "", ","}), "level: 1.5 / 2.25");
  EXPECT_EQ(reading("links\n1,5\n2,25\n", {{}, ",", ""}), "1|5 / 2|25");
  EXPECT_EQ(reading("1,5\n2,25\n"), "1|5 / 2|25");
  EXPECT_THAT(reading("1,05\n2,25\n3,01\n"), HasSubstr("decimal"));
  EXPECT_THAT(reading("-1,2345\n2,25\n-3,7182\n"), HasSubstr("decimal"));
  EXPECT_THAT(reading("3,14159265358979\n2,71828182845905\n"), HasSubstr("decimal"));
  EXPECT_EQ(reading("01,05\n12,05\n13,01\n"), "1|5 / 12|5 / 13|1");
  EXPECT_EQ(reading("1,5\n-0,25\n"), "1.5 / -0.25");
  EXPECT_THAT(reading("a,b\nx,1,5\n"), AllOf(HasSubstr("line 2"), HasSubstr("3 cells")));
}

TEST(Delimited, ReadsThousandsOnlyWithProof) {
  expect_all("a|b: 1234.5|2000", {"a;b\n1.234,5;2.000", "a,b\n\"1,234.5\",\"2,000\"",
                                  "a;b\n1\u00A0234,5;2\u00A0000", "a;b\n1'234.5;2'000"});
  expect_all("a|b: 12.125|1", {"a;b\n12,125;1", "a;b\n12.125;1"});
  EXPECT_EQ(reading("a;b\n1,5;2.000", {{}, "", ","}), "a|b: 1.5|2000");
  EXPECT_EQ(reading("a,b\n192.168.100.200,\"x\""), "a|b: '192.168.100.200'|'x'");
  for (const char* file : {"a;b\n1,5;2.000", "a\tb\n1\t2,000", "a,b\n1.5,\"2,000\""}) {
    EXPECT_THAT(fault_of([&] { table_of(file).numbers(); }),
                AllOf(HasSubstr("line 2, column 2 (b)"), HasSubstr("decimal =")));
  }
}

TEST(Delimited, SkipsWhatSurroundsTheTable) {
  expect_all(towns,
             {"Levels 2026,,\n,,\ntown,level,weight\nMalmö,1.5,2\n\nDen Haag,-3.25,0.5\n,,\n",
              "Levels, by town\ntown,level,weight\nMalmö,1.5,2\nDen Haag,-3.25,0.5\n",
              "Levels, 2026\ntown;level;weight\nMalmö;1,5;2\nDen Haag;-3,25;0,5\n",
              "Exported,today\nRows,2\n\ntown,level,weight\nMalmö,1.5,2\nDen Haag,-3.25,0.5\n",
              "Place,Values,\ntown,level,weight\nMalmö,1.5,2\nDen Haag,-3.25,0.5\n",
              "Levels of all the towns\ntown level weight\nMalmö 1.5 2\n\"Den Haag\" -3.25 0.5\n",
              "# a, \"b\n% c\ntown,level,weight\n# in metres\nMalmö,1.5,2\nDen Haag,-3.25,0.5\n",
              ",,,,\n,town,level,weight,\n,Malmö,1.5,2,\n,Den Haag,-3.25,0.5,\n",
              "```csv\ntown,level,weight\nMalmö,1.5,2\nDen Haag,-3.25,0.5\n```\n"});
  expect_all("from|to: 'a'|'b' / 'b'|'c'",
             {"Links,\nfrom,to\na,b\nb,c\n", "Links, by road, 2026\n\nfrom,to\na,b\nb,c\n",
              "from,to\n\na,b\nb,c\n", "from to\na b\nb c\n"});
  expect_all("1|2 / 3|4", {"Links\n\n1,2\n3,4", "My links\n1,2,\n3,4,", "# n: 4\n1\t2\n3\t4"});
}

TEST(Delimited, DropsTheRowLabelsOfPandasAndR) {
  expect_all("a|b: 1.5|2 / 3|4",
             {",a,b\n0,1.5,2\n1,3,4\n", "\"\",\"a\",\"b\"\n\"1\",1.5,2\n\"7\",3,4\n",
              "\"a\" \"b\"\n\"1\" 1.5 2\n\"2\" 3 4\n", ",Unnamed: 0,a,b\n0,0,1.5,2\n1,1,3,4\n",
              ",a,b\nfirst,1.5,2\nsecond,3,4\n"});
  EXPECT_EQ(reading("\"x\"\n\"1\" 0.5\n\"2\" 4\n"), "x: 0.5 / 4");
  EXPECT_EQ(reading(",0,1\n0,1.5,2\n1,3,4\n"), "0|1: 1.5|2 / 3|4");
  expect_all("a|b: 1.5|2 / 3|4",
             {"a b\n1 1.5 2\n2 3 4\n", "a,b\n1,1.5,2\n2,3,4\n", "a\tb\nx y\t1.5\t2\nz\t3\t4\n",
              " a b\n0 1.5 2\n1 3 4\n", "# Our data\na b\nx 1.5 2\ny 3 4\n"});
  expect_all("x: 0.5 / 4", {"x\n1 0.5\n2 4\n", "x\np 0.5\nq 4\n", "\"x\"\n\"p\" 0.5\n\"q\" 4\n"});
  expect_all("7|9: 0|2 / 3|0", {",7,9\n7,0,2\n9,3,0\n", " 7 9\n7 0 2\n9 3 0\n"});
  EXPECT_EQ(reading(" 0 1\n0 1.5 2\n1 3 4\n"), "0|1: 1.5|2 / 3|4");
  EXPECT_THAT(reading("town,level\nOslo,1,5\nRome,2,25\n"), HasSubstr("3 cells"));
}

TEST(Delimited, WarnsOfASecondReading) {
  const auto warnings = [](const std::string& text, std::optional<bool> header = {}) {
    return with_hints("", table_of(text, {header, "", ""}).warnings());
  };
  for (const char* text : {"0,1,2\n0.5,1.5,2.5\n", "0,1\n7,3\n", "0\n7.5\n3.0\n", "0\n21\n9\n"}) {
    EXPECT_THAT(warnings(text), AllOf(HasSubstr("line 1"), HasSubstr("pandas"))) << text;
    EXPECT_EQ(warnings(text, false) + warnings(text, true), "");
  }
  for (const char* text : {"\"2020\",\"2021\"\n5,6\n", "1,3\n0.5,1.0\n2.5,3.5\n4.0,1.5\n"}) {
    EXPECT_THAT(warnings(text), HasSubstr("may be a header")) << text;
    EXPECT_EQ(warnings(text, false) + warnings(text, true), "");
  }
  EXPECT_THAT(warnings("a,b\nx,1\ny,2\nAll,3\n"), HasSubstr("totals"));
  for (const char* text :
       {",,w\n1,2,5\n1,3,6\n", ",,w,z\n1,2,5,7\n1,3,6,8\n", "...1,w\n1,5\n2,6\n"}) {
    EXPECT_THAT(warnings(text), HasSubstr("label the rows")) << text;
  }
  for (const char* text : {"a,b\n1,2\n,\n3,4\n", "a\n1\n\n3\n", "\na,b\n,\n3,4\n"}) {
    EXPECT_THAT(warnings(text), HasSubstr("line 3: this empty row")) << text;
  }
  for (const char* text :
       {"#tea milk\nmilk honey\n", "#1,2.5\n2,3.5\n", "%a;1\nb;2\n", "#1\n2\n"}) {
    EXPECT_THAT(warnings(text, false), HasSubstr("line 1 is skipped as a comment")) << text;
  }
  for (const char* text :
       {"Links\n1 2\n2 3\n", "a b\n7 1.5 2\n3 3 4\n", "a b\nDen Haag 1\nLe Mans 2\n"}) {
    EXPECT_THAT(warnings(text), HasSubstr("one cell short")) << text;
    EXPECT_EQ(warnings(text, true), "");
    EXPECT_EQ(table_of(text, {true, "", ""}).cells().row_labels.value().rows(), 2);
  }
  for (const char* plain :
       {"0\n1\n2\n", "0\n1\n0\n", "0\n4.5\n3\n", "0.0\n4.5\n", "1,2\n0.5,1.5\n",
        "\"1\",\"2\"\n\"3\",\"4\"\n", "0,1\n1,0\n0,1\n", "a,b\n\n1,2\n,\n\n", "1,2\n\n3,4\n\n5,6\n",
        "# x y\n1 2\n", "#x,y\n1,2\n", "#levels\n1\n", "a b\n1 1.5 2\n2 3 4\n"}) {
    EXPECT_EQ(warnings(plain), "") << plain;
  }
}

TEST(Delimited, LosesNoRowOfData) {
  EXPECT_EQ(reading("1,NA\n3,4\n"), "1|'NA' / 3|4");
  EXPECT_EQ(reading("１,2\n3,4\n"), "'１'|2 / 3|4");
  EXPECT_THAT(reading("1.5kg,2\n3,4\n"), HasSubstr("header ="));
  EXPECT_EQ(reading("#N/A,2\n3,4\n"), "'#N/A'|2 / 3|4");
  EXPECT_EQ(reading("2026-01-01,2\n2026-01-02,4\n"), "'2026-01-01'|2 / '2026-01-02'|4");
  EXPECT_EQ(reading("id,v\n#1,2\n#2,4\n"), "id|v: '#1'|2 / '#2'|4");
  EXPECT_EQ(reading("k,a,b\np,,\nq,1\n"), "k|a|b: 'p'|_|_ / 'q'|1|_");
  EXPECT_EQ(reading("a,1\nb,2\n", {false, "", ""}), "'a'|1 / 'b'|2");
  EXPECT_EQ(reading("2020,2021\n1,2\n", {true, "", ""}), "2020|2021: 1|2");
}

TEST(Delimited, RefusesRowsThatAreNoData) {
  EXPECT_THAT(reading("1 2\n3 4\n# end\n"), AllOf(HasSubstr("line 3"), HasSubstr("comments")));
  EXPECT_THAT(reading("1 2 3\n4 5\n6 7 8\n"), AllOf(HasSubstr("line 2"), HasSubstr("2 cells")));
  EXPECT_THAT(reading("a,b\n\"x,1\ny,2\n"), AllOf(HasSubstr("line 2"), HasSubstr("quote")));
  EXPECT_THAT(reading("a,b\nx,1\ny,2\nTotal,3\n"), AllOf(HasSubstr("line 4"), HasSubstr("totals")));
}

TEST(Delimited, ReadsEveryDoubleBackExactly) {
  std::mt19937_64 random(1);
  std::vector<double> numbers{5e-324, 1.7976931348623157e308, -HUGE_VAL};
  while (numbers.size() < 3000) {
    if (const auto number = std::bit_cast<double>(random()); std::isfinite(number)) {
      numbers.push_back(number);
    }
  }
  std::string text;
  for (const double number : numbers) {
    text += fmt::format("{:.17g}\n", number);
  }
  EXPECT_EQ(*table_of(text).numbers(), numbers);
  EXPECT_EQ(reading("1e-999,+2,TRUE,1e999"), "0|2|1|'1e999'");
}

TEST(Table, NamesTheCellThatIsNoNumber) {
  const Table table = table_of("# c\n,id,level\n0,\"a\nb\",1\n\n1,c,n/a\n2,d,\n");
  const std::vector<std::size_t> rows{2, 1};
  const std::vector<std::size_t> cols{1};
  const Table part = table.take_rows(rows).take_columns(cols);
  EXPECT_EQ(fault_of([&] { part.number(1, 0); }),
            "t.csv, line 6, column 3 (level): expected a number, found 'n/a'");
  EXPECT_THAT(fault_of([&] { part.numbers(); }), AllOf(HasSubstr("line 7"), HasSubstr("empty")));
}

TEST(Table, FindsColumnsInAnyCaseThatIsUnambiguous) {
  const Table table = table_of("HÖHE,ab,AB,c,c\n1,2,3,4,5\n");
  EXPECT_EQ(table.column("höhe"), 0);
  EXPECT_EQ(table.column("AB"), 2);
  EXPECT_THAT(fault_of([&] { table.column("Ab"); }), HasSubstr("two columns"));
  EXPECT_THAT(fault_of([&] { table.column("c"); }), HasSubstr("two columns"));
  EXPECT_THAT(fault_of([&] { table.column("d"); }), HasSubstr("'HÖHE', 'ab'"));
}

TEST(Table, KeepsSpellingsAndJoinsEqualIds) {
  const Table table =
      table_of("k\n007\n7.0\n1.50\n-3\n9007199254740993\n9007199254740992\ntrue\n1");
  EXPECT_EQ(table.text(0, 0), "007");
  EXPECT_EQ(table.text(2, 0), "1.50");
  EXPECT_EQ(table.text(3, 0), "-3");
  const auto keyed = table.rows_by_key(0);
  EXPECT_THAT(keyed.at(Id(7.0).key()), ElementsAre(0, 1));
  EXPECT_THAT(keyed.at(Id("09007199254740993.0").key()), ElementsAre(4));
  EXPECT_THAT(keyed.at(Id("true").key()), ElementsAre(6));
}

TEST(DataCache, ReadsAgainOnlyWhatChanged) {
  const Folder folder;
  const auto file = folder.write("a.csv", "1\n");
  DataCache cache;
  const Table first = cache.read(file);
  EXPECT_EQ(&cache.read(file).cells(), &first.cells());
  folder.write("a.csv", "22\n");
  EXPECT_EQ(shown(cache.read(file)), "22");
  std::filesystem::remove(file);
  EXPECT_THAT(fault_of([&] { cache.read(file); }), HasSubstr("a.csv: No such file"));
  EXPECT_THAT(fault_of([&] { read_bytes(folder.path()); }), HasSubstr("directory"));
}

}  // namespace
}  // namespace netprox::testing
