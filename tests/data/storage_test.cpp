#include <fmt/format.h>

#include <cmath>
#include <map>
#include <random>

#include "dsl/data/share/column_storage.hpp"
#include "dsl/data/table/id_numbers.hpp"
#include "tests/data/support.hpp"

namespace netprox::testing {
namespace {

TEST(ShortNumbers, AreReadAsStrtodReadsThemAndKeepTheirSpelling) {
  std::mt19937_64 random(2);
  std::vector<std::string> cells;
  std::string text = "a,b\n";
  while (cells.size() < 20'000) {
    std::string cell = fmt::format("{:019}", random()).substr(1, 1 + random() % 14);
    if (const std::size_t point = 1 + random() % 16; point <= cell.size()) {
      cell.insert(point, ".");
    }
    cells.push_back((random() % 2 == 0 ? "-" : "") + cell);
    text += cells.back() + (cells.size() % 2 == 0 ? "\n" : ",");
  }
  const Table table = table_of(text);
  for (std::size_t k = 0; k < cells.size(); ++k) {
    ASSERT_EQ(table.number(k / 2, k % 2), std::strtod(cells[k].c_str(), nullptr)) << cells[k];
    ASSERT_EQ(table.text(k / 2, k % 2), cells[k]);
  }
}

TEST(IdNumbers, AgreesWithAnOrderedMap) {
  std::mt19937_64 random(3);
  std::string text = "a,b\n";
  for (int k = 0; k < 20'000; ++k) {
    const std::array<const char*, 6> prefixes{"", "00", "-", "town ", "900719925474", "0."};
    text += fmt::format("{}{}{}", prefixes.at(random() % 6), 10'000 + random() % 2000,
                        k % 2 == 0 ? ',' : '\n');
  }
  const Table table = table_of(text);
  IdNumbers ids(table.rows());
  const std::array<std::size_t, 2> cols{0, 1};
  const std::vector<Index> numbers = ids.add(table, cols);
  std::map<std::string, Index> expected;
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    const Id id = table.id(k / 2, k % 2);
    const auto [found, is_new] = expected.try_emplace(id.key(), expected.size());
    ASSERT_EQ(numbers[k], found->second) << id.spelling();
    ASSERT_TRUE(!is_new || ids.spelling(numbers[k]) == id.spelling());
  }
  EXPECT_EQ(ids.look_up(table, cols), numbers);
  EXPECT_FALSE(ids.find(Id("town 9")));
}

TEST(ColumnStorage, GivesBackWhatItWasMadeFromAndStoresOnlyWhatIsHeld) {
  std::vector<Index> sets(1000, 4);
  std::vector<double> values(1000, no_number);
  for (std::size_t row = 300; row < 420; row += 3) {
    sets[row] = 7;
    values[row] = static_cast<double>(row);
  }
  const RowHolders holders(sets);
  const HeldValues held(values);
  EXPECT_EQ(holders.all(), sets);
  EXPECT_EQ(holders.find(7), 300);
  EXPECT_EQ(holders.find(5), 1000);
  EXPECT_THAT(held.all(), ::testing::Pointwise(::testing::NanSensitiveDoubleEq(), values));
  EXPECT_EQ(held.stored().size(), 40);
}

}  // namespace
}  // namespace netprox::testing
