// What other programs write.
#include <doctest/doctest.h>

#include "tests/input/expect.h"

namespace uf::test {
namespace {

TEST_CASE("data frames are read without their index and their default names") {
  for (const char* form : {
           ",0,1\n0,ann,bob\n1,cy,di\n",
           "0,1\nann,bob\ncy,di\n",
           ",x,y\n3,ann,bob\n7,cy,di\n",
           ",Unnamed: 0,x,y\n0,0,ann,bob\n1,1,cy,di\n",
           "     x    y\n0  ann  bob\n1   cy   di\n",
           "\"from\" \"to\"\n\"1\" \"ann\" \"bob\"\n\"2\" \"cy\" \"di\"\n",
           "\"V1\",\"V2\"\n\"ann\",\"bob\"\n\"cy\",\"di\"\n",
           "_c0,_c1\nann,bob\ncy,di\n",
           R"([{"x":"ann","y":"bob"},{"x":"cy","y":"di","z":NaN}])",
           "[\n [\"ann\", \"bob\"],\n [\"cy\",\n \"di\"]\n]\n",
       }) {
    expect_quietly(form, "ann+bob cy+di");
  }
  expect_quietly("0,1\n1,2\n", "0+1 1+2");
  expect_quietly("V1,V2\nV2,V3\n", "V1+V2 V2+V3");
  expect_error("source,target\n1,2,5\n2,3,7\n", "the row has 3 cells but the header has 2", "");
}

TEST_CASE("drawn tables are read without their rules and footers") {
  for (const char* form : {
           "  a  |  b  \n-----+-----\n ann | b \"b\n cy  | \n(2 rows)\n\n",
           "a|b\nann|b \"b\ncy|\n(2 Zeilen)\n",
           ("mysql> select a, b from t;\n+-----+------+\n| a   | b    |\n+-----+------+\n"
            "| ann | b \"b |\n| cy  |      |\n+-----+------+\n2 rows in set (0.00 sec)\n"),
           "+-----+------+\n| ann | b \"b |\n| cy  |      |\n+-----+------+\n",
           "# Pairs\n\n| one | two |\n|:--|--:|\n| ann | b \"b |\n| cy | |\n",
           "one | two\r\n--- | ---\r\nann | b \"b\r\ncy |\r\n",
       }) {
    // Without a rule, only the user can say that words above words are a header.
    const bool has_header = form[1] == '|';
    expect_quietly(form, "ann+b \"b cy", {.input = {.header = has_header}});
  }
  expect_quietly("| x | y | z |\n|-|-|-|\n| 1 | 2 | 3 |\n", "3+1", {.pairs = {.columns = "3,1"}});
  expect_quietly("a   b\n--  --\nu1  k1\n", "u1+k1");
  expect_error("|a|b|\n|--|--|\n|1|2|\nonly showing top 1 row\n", "in:4: the row has 1 cells",
               "1+2");
}

TEST_CASE("networkx's lists are read with their attributes") {
  const std::string pairs = "1 2 {'weight': 4, 'kind': 'x, y'}\n2 3 {'kind': 'z', 'weight': 0.5}\n";
  expect_quietly(pairs, "1+2 2+3");
  expect_quietly(pairs, "1+2 2 3", {.pairs = {.min_score = 1}});
  expect_quietly("a b,c,{'weight': 4, 'kind': 'x'}\nd,e,{}\n", "a b+c d+e",
                 {.input = {.no_header = true}});
  expect_error("(0, 0) (0, 1) {}\n", "a key holds a space", "");
  expect_quietly("#make.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n1 2 3\n4\n", "1+2+3 4");
}

TEST_CASE("N-Triples join subjects and objects, but never by a literal") {
  const std::string triples =
      "# made\n<a> <same> <b> .\n<c> <name> \"A. B\"@en .\n_:x <same> _:y.\n";
  expect_quietly(triples, "<a>+<b> <c> _:x+_:y");
  expect_quietly("<a> <same> <b> <graph> .\n", "<a>+<b>");
  expect(triples + "<a> <type> <T> .\n", "<a>+<b> <c> _:x+_:y <a>+<T>", "warning: every predicate");
  expect_error(triples + "<a> <same>\n", "in:5: expected a subject", "<a>+<b> <c> _:x+_:y");
}

TEST_CASE("the sides of a bipartite graph are kept apart") {
  const std::string graph = "% bip unweighted\n1 2 \n2\t1 \n";
  expect_quietly(graph, "left:1+right:2 left:2+right:1");
  expect_quietly(graph, "u:1+i:2 u:2+i:1", {.pairs = {.types = "u,i"}});
  expect_quietly("% sym unweighted\n1 2\n", "1+2");
  expect_quietly("%%MatrixMarket matrix coordinate pattern general\n1 1 1\n1 1\n",
                 "u:1+i:1 u:1 i:1", {.pairs = {.types = "u,i"}});
}

TEST_CASE("Splink's columns are found under any names") {
  const std::string scores = "match_weight,match_probability,";
  expect_quietly(scores + "rec_l,rec_r,name_l,name_r\n9,1,1,2,a,b\n9,1,2,3,b,c\n", "1+2 2+3");
  expect_quietly(scores + "ds_l,ds_r,rec_l,rec_r\n9,1,crm,web,1,2\n9,1,crm,web,2,3\n",
                 "crm-__-1+web-__-2 crm-__-2+web-__-3");
  expect_quietly(scores + "src_l,unique_id_l,src_r,unique_id_r\n9,1,crm,1,web,1\n",
                 "crm-__-1+web-__-1");
  expect_quietly(scores + "unique_id_l,unique_id_r,sex_l,sex_r\n9,1,1,2,f,f\n9,1,2,3,f,f\n",
                 "1+2 2+3");
}

TEST_CASE("formats that would be misread as tables are refused by name") {
  const std::vector<std::pair<const char*, const char*>> files = {
      {"% by hand\n*vertices 2\n1 a\n2 b\n*arcs\n1 2\n", "Pajek"},
      {"c road map\nc\np sp 2 1\na 1 2 7\n", "DIMACS"},
      {"% five\n5 2\n2\n1\n4\n3\n\n", "METIS"},
      {"4 4\n2 4\n1 3\n2 4\n1 3\n", "METIS"},
      {"2 1 011\n7 2 5\n8 1 5\n", "METIS"},
      {"<?xml version='1.0'?>\n<graphml>\n</graphml>\n", "GraphML"},
      {"<?xml version='1.0'?>\n<gexf>\n</gexf>\n", "GEXF"},
      {"graph [\n  node [\n    id 0\n  ]\n]\n", "GML"},
      {"digraph G {\n a -> b;\n}\n", "DOT"},
      {"@prefix a: <http://a/> .\n", "Turtle"},
      {"#x\n# GMT now\n# \n1 1\n2 {}\n", "multiline adjacency list"},
      {"┌───┬───┐\n│ a │ b │\n", "box characters"},
      {R"({"directed":false,"nodes":[{"id":1}],"links":[{"source":1,"target":2}]})", "'.links[]'"},
      {R"({"source":["a","b"],"target":["c","d"]})", "holds a list"},
      {R"({"x":{"0":"a"},"y":{"0":"b"}})", "holds an object"}};
  for (const auto& [contents, name] : files) expect_error(contents, name, "");
  expect_quietly("4 4\n2 4\n1 3\n2 4\n1 3\n", "2+4 1+3 2+4 1+3",
                 {.input = {.header = true}, .pairs = {.format = "spaces"}});
  expect_quietly("c d\np q\nc p\n", "c+d p+q c+p");
}

}  // namespace
}  // namespace uf::test
