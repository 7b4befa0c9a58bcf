#include <doctest/doctest.h>

#include "tests/input/expect.h"

namespace uf::test {
namespace {

TEST_CASE("the same pairs give the same rows in every form") {
  for (const char* form : {
           "007,7\nb,c\nd\n",
           "007\t7\r\nb\tc\r\nd\t\r\n",
           "007;7\rb;c\rd",
           "007|7\n\n\nb|c\n | \nd|\n\x1A",
           "  007   7 \nb\tc\nd\n",
           "# made today, by hand\n% so\n007, 7\n# b,x\n\"b\" , \"c\"\nd,\"\"\n",
           "source,target,weight\n007,7,0.5\nb,c,1\nd,,\n",
           "id;Source;Target\n1;007;7\n2;b;c\n3;d\n",
           "007;7;0,5\nb;c;1,5\nd;;2,5\n",
           "007 7 {'weight': 3}\nb c {}\nd\n",
           "Matches, March\n\nsource,target\n007,7\nb,c\nd,\n",
           "Matches;;\n;;\nid_a;id_b;note\n007;7;x\nb;c;y\nd;;\n",
           "All the matches we have\nfrom to\n007 7\nb c\nd\n",
           "Keys,,Values\nsource,target,weight\n007,7,1\nb,c,1\nd,,\n",
           "target,source\n7,007\nc,b\n,d\n",
           "```csv\n007,7\n// b,x\nb,c\nd\n```\n",
           "sep=;\n007;7\nb;c\nd\n",
           ",left_id,right_id\n0,007,7\n1,b,c\n2,d,\n",
           ",007,7\n,b,c\n,d,\n",
           "id1,id2\n007,7\n\xEF\xBB\xBFid1,id2\nb,c\nd\n",
           "[\"007\", 7]\n[\"b\",\"\\u0063\", 0.5]\n\n[\"d\"]\n",
           R"({"score":1,"x":"007","y":7 })"
           "\n"
           R"({"y":"c","x":"b","z":[{}]})"
           "\n"
           R"({"x":"d","y":null})",
       }) {
    expect(form, "007+7 b+c d");
  }
}

TEST_CASE("an empty file has no rows") {
  for (const char* form : {"", "\n\r\n", "\xEF\xBB\xBF", "# nothing\n", "source,target\n", ",\n"})
    expect(form, "");
  expect("", "", "no rows", {.pairs = {.columns = "a,b"}});
}

TEST_CASE("keys stay text") {
  expect("[12345678901234567890123,12345678901234567890124]\n[1.0,1e999]\n[-0,true]",
         "12345678901234567890123+12345678901234567890124 1.0+1e999 -0+true");
  expect("\"a,\"\"b\"\"\",\" c\r\nd\"\n5\" disk,x", "a,\"b\"+ c\r\nd 5\" disk+x");
  expect("{1-2},[::1]\n", "{1-2}+[::1]");
  expect("1,2\n2.0,3\n", "1+2 2.0+3", "in:2: warning: \"2.0\" looks like an id");
  expect("1,1.23457E+15\n", "1+1.23457E+15", "floating-point");
  expect("[1],[2]\n", "[1]+[2]");
  expect("a, b\n", "a+b", "--no-trim");
  expect("\u00A0a\u3000,b \u200B\n", "a+b", "--no-trim");
  expect("key,set\n\u00A0a,b\n", "b+\u00A0a");
  expect("a, b\n", "a+ b", "", {.input = {.no_trim = true}});
  expect("\"a\tb\n", "\"a+b", "", {.input = {.no_quotes = true}});
}

TEST_CASE("a first row is a header only on evidence, and doubt names the flag") {
  expect("u,v\n1,2\n", "1+2", "with a header");
  expect("email,phone\nann,bob\n", "ann+bob", "with a header");
  expect("user_id,device_id\nuser_1,device_1\nuser_3,device_4\n",
         "user_1+device_1 user_3+device_4");
  expect("a,b,weight\nx,y,0.5\n", "x+y");
  expect("node1,node2\nnode3,node4\n", "node1+node2 node3+node4");
  expect("user_a,user_b\nuser_c,user_d\n", "user_a+user_b user_c+user_d");
  expect("up,down\nleft,right\n", "up+down left+right");
  expect("a,b\nb,1\n", "a+b b+1");
  expect("ann,bob\ncy,di\n", "ann+bob cy+di", "pass --header");
  expect("ann,bob\ncy,di\n", "cy+di", "", {.input = {.header = true}});
  expect("u,v\n1,2\n", "u+v 1+2", "", {.input = {.no_header = true}});
  expect("My pairs\n1,2\n3,4\n", "My pairs 1+2 3+4", "if it is a title");
}

TEST_CASE("delimiters inside keys do not mislead") {
  expect("Smith, J\tSmith, John\nLee, A\tLee, Ann\n", "Smith, J+Smith, John Lee, A+Lee, Ann");
  expect("Ann Lee,A Lee\nBo Ek,Bo B Ek\n", "Ann Lee+A Lee Bo Ek+Bo B Ek");
  expect("auth0|1,google|2\n", "auth0|1+google|2", "pass --delimiter");
  expect("Lee, A|Lee, Ann\n", "Lee, A+Lee, Ann", "pass --delimiter");
  expect("Ann Lee\nBo Ek\nCy Oz,C Oz\n", "Ann Lee Bo Ek Cy Oz+C Oz", "", {.name = "names.csv"});
  expect("1,2\n3,4\n5;6\n", "1+2 3+4 5;6", "in:3: warning: \"5;6\" is read as one key");
  expect("1:2\n", "1+2", "", {.input = {.delimiter = ":"}});
}

TEST_CASE("a row that may be a comment is never dropped in silence") {
  expect("1,2\n#red,#blue\n", "1+2", "in:2: warning: \"#red,#blue\" and lines like it are skipped");
  expect("1,2\n#red,#blue\n", "1+2 #red+#blue", "", {.input = {.no_comments = true}});
  expect("source,target\n#red,#blue\n%20,x\n# remark\n", "#red+#blue %20+x");
}

TEST_CASE("columns are chosen by name or number") {
  const std::string visits = "when,email,phone,device\nmon,a,,d\ntue,,p,e\n";
  expect(visits, "a+d p+e", "", {.pairs = {.columns = "email,Phone,4"}});
  expect("x,1,2\n", "2+1", "", {.pairs = {.columns = "3,2"}});
  expect(R"({"a":1,"b":2,"c":3})", "3+1", "", {.pairs = {.columns = "c,a"}});
  expect_error(visits, R"(no column "mail". Its columns are "when", "email")", "",
               {.pairs = {.columns = "mail,device"}});
}

TEST_CASE("a row below the least score registers its keys and joins nothing") {
  const ReadAs half{.pairs = {.min_score = 0.5}};
  expect("1 2 0.5\n3 4 0.49\n", "1+2 3 4", "", half);
  expect("Score;a;b\n0,9;1;2\n0,1;3;4\n", "1+2 3 4", "", half);
  expect_error("a,b,score\n1,2,high\n3,4,1\n", "in:2: the score \"high\" is not a number", "3+4",
               half);
  expect_error("1,2\n", "--score-column", "", half);
}

TEST_CASE("Splink predictions are recognised by their header") {
  expect(
      "match_weight,match_probability,unique_id_l,unique_id_r,name_l,name_r\n4,0.95,1,2,a,b\n9,0."
      "94,2,3,b,c\n",
      "1+2 2 3", "Splink", {.pairs = {.min_score = 0.95}});
  expect(
      "match_weight,match_probability,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r\n1,"
      "0.7,crm,web,1,1\n",
      "crm-__-1+web-__-1", "no --min-score");
  expect("source_dataset_l,source_dataset_r,person_l,person_r\ncrm,web,1,1\n", "crm-__-1+web-__-1",
         "", {.pairs = {.columns = "person_l,person_r"}});
}

TEST_CASE("adjacency lists join whole rows, and are pointed out when the flag is missing") {
  const std::string lists = "1 2 3\n4\n5 6\n7 8\n";
  expect(lists, "1+2+3 4 5+6 7+8", "", {.pairs = {.format = "adjacency"}});
  expect(lists, "1+2 4 5+6 7+8", "--format adjacency");
  expect("1: 2 3\n4:\n", "1+2+3 4", "", {.pairs = {.format = "adjacency"}});
}

TEST_CASE("a Matrix Market file declares its vertices and its length") {
  const std::string banner = "%%MatrixMarket matrix coordinate real general\n%remark\n";
  expect(banner + "3 3 1\n2 1 .5\n", "2+1 1 2 3");
  expect(banner + "1 2 1\n1 1 .5\n", "row:1+column:1 row:1 column:1 column:2", "not square");
  expect_error(banner + "3 3 2\n2 1 .5\n", "cut short", "2+1");
  expect_error(banner + "2 2 1\n3 1 .5\n", "in:4: \"3\" is not an index", "1 2");
  expect_error("%%MatrixMarket matrix array real general\n1 1\n5\n", "coordinate", "");
}

TEST_CASE("a bad row names its line and cause, and costs no other row") {
  expect_error("1,2\n\"3\n3\",4\n\"5,6\n7,8\n", "in:4: a quote is never closed", "1+2 3\n3+4 7+8");
  expect_error("1,2\r\"3,4\r\"5\",6\r", "in:2: a quote is not closed", "1+2 5+6");
  expect_error("\"1\"x,2\n3,4\n", "in:1: a quote is not closed", "3+4");
  expect_error("a,b\n1,2\n3,4,5\n6,7,\n", "in:3: the row has 3 cells but the header has 2",
               "1+2 6+7");
  expect_error("1,2\nLee, Ann,Bo\n4,5\n", "in:2: the row has 3 cells", "1+2 4+5");
  expect_error("1,2\n,3\n", "in:2: the first key is empty", "1+2");
  expect_error("1," + std::string(4097, 'k') + "\n2,3", "in:1: LIMIT a key has 4097 bytes", "2+3");
  CHECK(read_pairs("1," + std::string(4096, 'k')).groups.size() == 1);
  for (const char* line :
       {"[3,4", "[3,4] [5,6]", "[3,4]]", "[3,4x]", "[[3,4]]", "3", "[]", "{\"a\":3}", "[3 4]"}) {
    expect_error(std::string("[1,2]\n") + line + "\n[7,8]\n", "in:2: ", "1+2 7+8");
  }
}

TEST_CASE("a placeholder draws a warning only when it joins") {
  expect("1,2\n3,NULL\n", "1+2 3+NULL", "in:2: warning: \"NULL\" looks like a missing value");
  CHECK_FALSE(contains(read_pairs("1,2\nNULL,\nNULL,NULL\n").notes, "warning"));
}

}  // namespace
}  // namespace uf::test
