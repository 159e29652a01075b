#include "dsl/data/share/share.hpp"

#include <cmath>

#include "dsl/network/network.hpp"
#include "tests/data/support.hpp"

namespace netprox::testing {
namespace {

using ::testing::IsEmpty;

Summands shared(const std::vector<std::string>& files, bool standardize = false,
                Transport& transport = single_process()) {
  const Folder folder;
  std::vector<Site> sites;
  sites.reserve(files.size());
  for (Index node = 0; node < files.size(); ++node) {
    sites.push_back({node, folder.write("site" + std::to_string(node + 1) + ".csv", files[node])});
  }
  DataCache cache;
  return share(sites, {"k", standardize}, *path_network(static_cast<double>(files.size())).graph,
               cache, transport);
}

std::string refusal(const std::vector<std::string>& files) {
  return fault_of([&] { shared(files); });
}

/// A single process that keeps all that it would have sent.
class Wiretap final : public Transport {
 public:
  std::string heard;

  int rank() const override { return 0; }
  int size() const override { return 1; }
  void sum(std::span<double> values) override {
    heard.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  }
  std::vector<std::string> all_gather(const std::string& bytes) override {
    return {broadcast(bytes)};
  }
  std::vector<std::string> gather(const std::string& bytes) override { return all_gather(bytes); }
  std::string broadcast(const std::string& bytes) override {
    heard += bytes;
    return bytes;
  }
  std::vector<std::string> all_to_all(const std::vector<std::string>& outgoing) override {
    return all_gather(outgoing[0]);
  }
  void start_swaps(std::span<Swap> /*swaps*/) override { ADD_FAILURE() << "share made a swap"; }
  void finish_swaps() override {}
  Traffic traffic() const override { return {}; }
};

TEST(Share, DividesEachCellAmongItsHolders) {
  const Summands summands = shared({"k,a\n007,4\nq,6\n", "b;k;a\n1,5;q;\n2;7,0;4\n", "k,a\n"});
  EXPECT_EQ(shown(summands.tables[0]), "a|b: 2|0 / 6|0");
  EXPECT_EQ(shown(summands.tables[1]), "a|b: 2|2 / 0|1.5");
  EXPECT_EQ(shown(summands.tables[2]), "a|b: 0|0 / 0|0");
  EXPECT_THAT(summands.warnings, IsEmpty());
}

TEST(Share, SendsTheSameBytesWhateverTheValues) {
  const auto heard = [](const std::vector<std::string>& files) {
    Wiretap wiretap;
    shared(files, false, wiretap);
    return wiretap.heard;
  };
  const std::string first = heard({"k,age\npat,41\n", "k,age,b\npat,,7\n"});
  EXPECT_THAT(first, AllOf(HasSubstr("pat"), HasSubstr("age")));
  EXPECT_EQ(heard({"k,age\npat,-0.125\n", "k,age,b\npat,,1e9\n"}), first);
  EXPECT_NE(heard({"k,age\npat,41\n", "k,age,b\npat,41,7\n"}), first);
}

TEST(Share, WarnsOfKeysThatLookAlike) {
  const auto warnings = [](const std::string& a, const std::string& b) {
    return shared({"k;x\n" + a + ";1\n", "k;x\n" + b + ";1\n"}).warnings;
  };
  EXPECT_THAT(warnings("Öl", "öL"), ElementsAre(HasSubstr("letter case")));
  for (const char* bed : {"bed\u00A02", "bed  2", "bed\u20092", "bed 2\u200B"}) {
    EXPECT_THAT(warnings("bed 2", bed), ElementsAre(HasSubstr("spaces"))) << bed;
  }
  for (const char* day :
       {"02/03/2024", "3/2/24", "2.3.2024", "2024/3/2", "20240302", "2-Mar-24", "March 2, 2024",
        "2024-03-02 00:00:00", "2024-03-02T00:00:00Z", "02Mar2024", "Saturday, March 2, 2024",
        "3/2/2024 12:00:00 AM", "2024-03-02 00:00:00+01:00"}) {
    EXPECT_THAT(warnings("2024-03-02", day), ElementsAre(HasSubstr("date"))) << day;
    EXPECT_THAT(warnings(day, "2024-03-04"), IsEmpty()) << day;
  }
  EXPECT_THAT(warnings("02/03/2024", "03/02/2024"), IsEmpty());
  EXPECT_THAT(warnings("2024-03-02 09:00", "2024-03-02T9:00:00"), ElementsAre(HasSubstr("date")));
  EXPECT_THAT(warnings("2024-03-02 09:00", "2024-03-02 09:30"), IsEmpty());
  for (const char* moment :
       {"3/2/2024 1:00 PM", "2024-03-02 13:00:00 UTC", "2024-03-02T14:00+0100"}) {
    EXPECT_THAT(warnings("2024-03-02 13:00", moment), ElementsAre(HasSubstr("date"))) << moment;
    EXPECT_THAT(warnings("2024-03-02 01:00", moment), IsEmpty()) << moment;
  }
  EXPECT_THAT(warnings("2024-03-02 23:30-01:00", "2024-03-03 00:30Z"),
              ElementsAre(HasSubstr("date")));
  EXPECT_THAT(warnings("2024-03-02 13:00+01:00", "2024-03-02 14:00+01:00"), IsEmpty());
  EXPECT_THAT(warnings("13/03/2024", "03/13/2024"), ElementsAre(HasSubstr("date")));
  for (const char* month : {"Jan-24", "January 2024", "1/2024", "2024-01-01"}) {
    EXPECT_THAT(warnings("2024-01", month), ElementsAre(HasSubstr("date"))) << month;
  }
  EXPECT_THAT(warnings("1001-2", "2-1001"), IsEmpty());
  EXPECT_THAT(warnings("12E3", "120E2"), ElementsAre(HasSubstr("count as one")));
  EXPECT_THAT(warnings("1e+05", "100000"), IsEmpty());
  EXPECT_THAT(warnings("1.1", "1.10"), ElementsAre(HasSubstr("count as one")));
  EXPECT_THAT(warnings("7", "7.0"), IsEmpty());
  EXPECT_THAT(refusal({"k,x\nP1,1\n", "k,y\np1,1\n"}),
              AllOf(HasSubstr("no node holds"), HasSubstr("letter case")));
}

TEST(Share, StandardizesInAnyUnits) {
  const Summands summands = shared({"k,time,flat\np,1700000000001,0.1\nq,1700000000002,0.1\n",
                                    "k,time,flat\nq,1700000000002,0.1\nr,1700000000003,0.1\n"},
                                   true);
  for (std::size_t row = 0; row < 3; ++row) {
    const auto joint = [&](std::size_t col) {
      return summands.tables[0].number(row, col) + summands.tables[1].number(row, col);
    };
    EXPECT_NEAR(joint(0), (static_cast<double>(row) - 1) * std::sqrt(1.5), 1e-12);
    EXPECT_EQ(joint(1), 0);
  }
}

TEST(Share, JoinsNamesInAnotherCaseWhereThatIsUnambiguous) {
  EXPECT_EQ(shown(shared({"k,age\np,1\n", "k,AGE\nq,2\n"}).tables[1]), "age: 0 / 2");
  EXPECT_EQ(shown(shared({"k,age\np,1\n", "K,AGE\np,1\n"}).tables[1]), "age: 0.5");
  EXPECT_EQ(shown(shared({"k,x,X\np,1,2\n", "k,X\np,2\n"}).tables[1]), "x|X: 0|1");
  const Summands apart = shared({"k,x\np,1\n", "k,X\np,2\n"});
  EXPECT_EQ(shown(apart.tables[1]), "x|X: 0|2");
  EXPECT_THAT(apart.warnings, ElementsAre(HasSubstr("two columns")));
}

TEST(Share, WarnsWhereHoldersDisagree) {
  EXPECT_THAT(shared({"k,a\np,1\nq,5\n", "k,a\nq,6\np,1\n"}).warnings,
              ElementsAre(AllOf(HasSubstr("1 cell "), HasSubstr("'q'"), HasSubstr("'a'"),
                                HasSubstr("site1.csv, line 3"), HasSubstr("site2.csv, line 2"))));
}

TEST(Share, SaysWhyItRefuses) {
  EXPECT_THAT(refusal({"k,a\np,1\n", "k,b\nq,2\n"}), AllOf(HasSubstr("'p'"), HasSubstr("'b'")));
  EXPECT_THAT(refusal({"k,a\n7,1\n007,1\n"}), AllOf(HasSubstr("line 3"), HasSubstr("repeated")));
  EXPECT_THAT(refusal({"k,a\np,1\n", "id,a\np,1\n"}), HasSubstr("site2.csv has no column 'k'"));
  EXPECT_THAT(refusal({"k,a\np,1\n,2\n"}), HasSubstr("line 3"));
  EXPECT_THAT(refusal({"k,a\np,NA\n"}), HasSubstr("leave empty"));
  EXPECT_THAT(refusal({"k,a\np,high\n"}), HasSubstr("line 2, column 2 (a)"));
  EXPECT_THAT(refusal({"k,a,a\np,1,2\n"}), HasSubstr("two columns"));
  DataCache cache;
  EXPECT_THAT(fault_of([&] { share({}, {"k"}, Graph(3, {{0, 1}}), cache, single_process()); }),
              HasSubstr("connected"));
}

}  // namespace
}  // namespace netprox::testing
