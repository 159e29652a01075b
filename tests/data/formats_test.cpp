// The seeds that these tests read were written by NumPy, SciPy, pandas, networkx and igraph, but
// for the TNTP and most DIMACS files.
#include <fmt/format.h>

#include "dsl/data/formats/archive.hpp"
#include "dsl/data/table/cells.hpp"
#include "dsl/data/text/text.hpp"
#include "tests/data/packing.hpp"
#include "tests/data/support.hpp"

namespace netprox::testing {
namespace {

std::string seed(const std::string& name) {
  return read_bytes(NETPROX_SOURCE_DIR "/tests/fuzz/seeds/" + name);
}

std::string nodes_of(const std::string& bytes) {
  return shown(table_of(bytes).cells().nodes.value());
}

TEST(Gzip, UnpacksAnyFormatAndFilesJoinedByCat) {
  const std::string packed = seed("gzip/levels.csv.gz");
  EXPECT_EQ(reading(packed), "1.5|2 / 3|4");
  EXPECT_EQ(reading(packed + packed), "1.5|2 / 3|4 / 1.5|2 / 3|4");
  EXPECT_EQ(reading(seed("gzip/roads.edgelist.gz")), "from|to|weight: 0|1|2.5");
  for (std::size_t size = 2; size < packed.size(); ++size) {
    EXPECT_THAT(reading(packed.substr(0, size)), HasSubstr("cut short")) << size;
  }
  std::string spoilt = packed;
  spoilt[spoilt.size() - 6] ^= 1;
  EXPECT_THAT(reading(spoilt), HasSubstr("damaged"));
}

TEST(Archives, RefuseToUnpackPastTheLimit) {
  const std::string megabyte = seed("gzip/million_blanks.gz");
  std::string bomb;
  for (std::size_t size = 0; size <= max_unpacked_bytes; size += 1'000'000) {
    bomb += megabyte;
  }
  EXPECT_THAT(reading(bomb), HasSubstr("limit of 1000000000 bytes"));
  EXPECT_THAT(reading(zipped({{"a.csv", "1\n", max_unpacked_bytes + 1}})), HasSubstr("limit"));
  EXPECT_THAT(reading(zipped({{"a.csv", "1\n2\n", 2}})), HasSubstr("damaged"));
}

TEST(Zip, TakesOneFileOrArray) {
  EXPECT_EQ(reading(seed("zip/array.npz")), "1.5|2 / 3|4");
  EXPECT_EQ(reading(zipped(
                {{"d/", ""}, {"d/a.csv", "1,2"}, {"__MACOSX/._a.csv", "x"}, {"d/.DS_Store", "x"}})),
            "1|2");
  EXPECT_THAT(reading(std::string(257, '\0') + "ustar"), HasSubstr("tar archive"));
  EXPECT_THAT(reading(zipped({{"a.npy", ""}, {"b.npy", ""}})), HasSubstr("'a.npy', 'b.npy'"));
  EXPECT_THAT(reading(zipped({})), HasSubstr("empty"));
  EXPECT_THAT(reading(zipped({{"a.zip", zipped({{"a.csv", "1"}})}})), HasSubstr("unpack it"));
  EXPECT_THAT(reading("1,2", {{}, "", "", "a"}), HasSubstr("no 'sheet'"));
}

TEST(Zip, TakesEachSparseFormatOfScipy) {
  for (const std::string format : {"csr", "csc", "coo", "dia", "bsr"}) {
    const Table table = table_of(seed("zip/" + format + ".npz"));
    EXPECT_EQ(shown(table), "0|1.5|0|2 / 3|0|0|-4") << format;
    EXPECT_EQ(table.sparse()->values.size(), 4) << format;
  }
}

TEST(Xlsx, ReadsSheetsAsTheyAreShown) {
  for (const std::string writer : {"openpyxl", "xlsxwriter"}) {
    const std::string bytes = seed("zip/" + writer + ".xlsx");
    EXPECT_EQ(reading(bytes),
              "town|#|day|open: 'Malmö'|1.234|'2024-03-02'|1 / "
              "'a \"b\"'|_|'1999-12-31 14:30:00'|0");
    EXPECT_EQ(table_of(bytes).where(1, 1), "t.csv, line 5, column 4 (#)");
    EXPECT_EQ(reading(bytes, {{}, "", "", "B"}), "x: 7 / 8");
    EXPECT_THAT(reading(bytes, {{}, "", "", "c"}), HasSubstr("its sheets are 'a', 'b'"));
  }
}

TEST(Xlsx, TakesRichTextAndNamesWhatIsAmiss) {
  const auto sheet = [](const std::string& rows) {
    return reading(
        zipped({{"xl/workbook.xml", R"(<w><sheet name="a" r:id="1"/></w>)"},
                {"xl/_rels/workbook.xml.rels", R"(<r Id="1" Type="x/worksheet" Target="/s.xml"/>)"},
                {"s.xml", "<s>" + rows + "</s>"}}));
  };
  EXPECT_EQ(
      sheet(R"(<row><c t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r><rPh><t>c</t></rPh>)"
            R"(</is></c></row><row><c><f>A1*2</f></c></row><row><c><f>1</f><v>1</v></c></row>)"),
      "ab: '=A1*2' / 1");
  EXPECT_THAT(sheet(R"(<row><c t="s"><v>3</v></c></row>)"), HasSubstr("damaged near row 1"));
  EXPECT_THAT(sheet(R"(<row r="9999999"/>)"), HasSubstr("damaged"));
}

TEST(Xlsx, TakesNoPlaceholderForAValueAndWarnsOfAHiddenSheet) {
  const auto workbook = [](const std::string& contents) {
    return zipped(
        {{"xl/workbook.xml", "<w>" + contents + "</w>"},
         {"xl/_rels/workbook.xml.rels", R"(<r Id="1" Type="x/worksheet" Target="/s.xml"/>)"},
         {"s.xml", "<s><row><c><v>0</v></c></row><row><c><f>A1+1</f><v>0</v></c></row></s>"}});
  };
  EXPECT_EQ(reading(workbook(R"(<sheet name="a" r:id="1"/><calcPr fullCalcOnLoad="1"/>)"),
                    {false, "", ""}),
            "0 / '=A1+1'");
  const std::string hidden = workbook(R"(<sheet name="a" state="hidden" r:id="1"/>)");
  EXPECT_EQ(reading(hidden), "0 / 0");
  EXPECT_THAT(table_of(hidden).warnings(), ElementsAre(HasSubstr("hidden")));
  EXPECT_THAT(table_of(hidden, {{}, "", "", "a"}).warnings(), ElementsAre());
}

TEST(Graphml, GivesNodesAndEdgesWithTheirAttributes) {
  const std::string graph = seed("graphml/networkx.graphml");
  EXPECT_EQ(reading(graph), "from|to|weight|open: 'Malmö'|'a & b'|2.5|1 / 'a & b'|7|3|_");
  EXPECT_EQ(nodes_of(graph), "id|level: 'Malmö'|1.5 / 'a & b'|9 / 7|9 / 'lone'|9");
  EXPECT_EQ(drawn(graph_network(table_of(graph), {}, false)),
            "Malmö a & b 7 lone: Malmö-a & b a & b-7");
  EXPECT_EQ(nodes_of(seed("graphml/nested.graphml")), "|id: 'a'|4 / 'a::b'|5");
}

TEST(Graphml, RefusesEntitiesAndWhatIsNoGraph) {
  const Folder folder;
  const std::string outside = folder.write("outside.txt", "7").string();
  const std::string graph =
      "<graphml><graph><node id='a'><data key='k'>&x;</data></node></graph></graphml>";
  for (const std::string& type : {"[<!ENTITY x SYSTEM '" + outside + "'>]",
                                  "SYSTEM '" + outside + "'", std::string("[<!ENTITY x '7'>]")}) {
    EXPECT_THAT(reading(fmt::format("<!DOCTYPE graphml {}>{}", type, graph)),
                HasSubstr("entity 'x'"))
        << type;
  }
  EXPECT_THAT(reading("<graphml>\n<graph>"), HasSubstr("line 2: the XML is damaged"));
  EXPECT_THAT(reading("<graphml><graph/><graph/></graphml>"), HasSubstr("second graph"));
  EXPECT_THAT(reading("<graphml><hyperedge/></graphml>"), HasSubstr("hyperedge"));
  EXPECT_THAT(reading("<graphml><edge source='a'/></graphml>"), HasSubstr("'target'"));
  EXPECT_THAT(reading("<?xml version='1.0'?><gexf/>"), HasSubstr("'gexf'"));
  EXPECT_THAT(reading("graph [\n node [\n"), HasSubstr("GML"));
  EXPECT_THAT(reading("[[1, 2],\n [3, 4]]"), HasSubstr("JSON"));
}

TEST(Networkx, MakesColumnsOfDicts) {
  EXPECT_EQ(
      reading(seed("networkx/dicts.edgelist")),
      "from|to|weight|kind|open|at: 'O'Hare'|'b'|2.5|'it's: {a, b}'|_|_ / 'b'|7|3|_|1|'(1, 2)'");
  EXPECT_EQ(reading(seed("networkx/tuples.edgelist")), "from|to|weight: '(0, 0)'|'(0, 1)'|2.5");
  EXPECT_EQ(reading("Den Haag,Le Mans,{}\n"), "from|to: 'Den Haag'|'Le Mans'");
  EXPECT_THAT(reading("a b {}\nDen Haag b {}\n"),
              AllOf(HasSubstr("line 2"), HasSubstr("delimiter")));
  EXPECT_THAT(reading("a b {}\nb c {'w': 1, 2}\n"), HasSubstr("line 2: expected an attribute"));
  EXPECT_THAT(table_of("#a b {}\nb c {}\n").warnings(), ElementsAre(HasSubstr("comment")));
}

TEST(Tntp, NamesItsColumnsAndCountsItsLinks) {
  const std::string roads = seed("tntp/roads.tntp");
  EXPECT_EQ(reading(roads), "init_node|term_node|capacity|free_flow_time: 1|2|900|1.5 / 3|1|400|2");
  EXPECT_EQ(nodes_of(roads), "id: 1 / 2 / 3 / 4");
  EXPECT_EQ(reading("<END OF METADATA>\n~ made by us\n1 2 9;\n"),
            "init_node|term_node|capacity: 1|2|9");
  EXPECT_THAT(reading(roads.substr(0, roads.rfind("\t3\t1"))),
              HasSubstr("states 2 links, but has 1"));
  EXPECT_THAT(reading(roads + "1 2 3 ;\n"), HasSubstr("expected a link of 4 cells"));
  EXPECT_THAT(reading("<NUMBER OF ZONES> 2\nOrigin 1\n2 : 5;\n"), HasSubstr("trips"));
}

TEST(Dimacs, ReadsEachKindOfProblem) {
  EXPECT_EQ(reading(seed("dimacs/paths.gr")), "from|to|weight: 1|2|4 / 3|1|8");
  EXPECT_EQ(nodes_of(seed("dimacs/paths.gr")), "id: 1 / 2 / 3 / 4");
  EXPECT_EQ(reading(seed("dimacs/cost.min")), "from|to|lower|capacity|cost: 1|2|0|5|3");
  EXPECT_EQ(nodes_of(seed("dimacs/cost.min")), "id|supply: 1|4 / 2|-4");
  EXPECT_EQ(nodes_of(seed("dimacs/igraph.max")), "id|source|sink: 1|1|0 / 2|0|0 / 3|0|1");
  EXPECT_THAT(graph_network(table_of("p edge 2 1\ne 1 2\ne 2 1\n"), {}, false).warnings,
              ElementsAre(HasSubstr("twice")));
  EXPECT_THAT(reading("p sp 2 2\na 1 2 1\n"), HasSubstr("cut short"));
  EXPECT_THAT(reading("p edge 2 1\ne 1 3\n"), HasSubstr("line 2: the node '3'"));
  EXPECT_THAT(reading("p edge 2 1\nx 1 2\n"), HasSubstr("no arc, edge or node"));
}

}  // namespace
}  // namespace netprox::testing
