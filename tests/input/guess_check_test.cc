#include <doctest/doctest.h>
#include <fmt/core.h>

#include "tests/input/expect.h"

namespace uf::test {
namespace {

// So many rows of the pattern, in which {0} is a row's number from 1 and {1} is half of that.
std::string rows_of(const std::string& pattern, int count = 40) {
  std::string text;
  for (int i = 1; i <= count; ++i) text += fmt::format(fmt::runtime(pattern), i, i / 2) + '\n';
  return text;
}

TEST_CASE("a guess that the data contradicts stops, and names better columns") {
  const std::vector<std::pair<std::string, const char*>> files = {
      {"event,user_id,device_id\n" + rows_of("click,u{0},d{1}"), "--columns user_id,device_id"},
      {"tenant_id,user_id,device_id\n" + rows_of("7,1{0},5{1}"), "--columns user_id,device_id"},
      {"when,user,device\n" + rows_of("2024-01-01T10:00:{0:02}Z,u{0},d{1}"),
       "--columns user,device"},
      {rows_of("click,10{0},50{1}") + rows_of("view,10{0},50{1}"), "--columns 2,3"},
      {rows_of("0.{0}5,a{0},b{1}"), "--columns 2,3"},
      {rows_of("Q{0}\tP31\tQ9{0}"), "--columns 1,3"},
      {"ann\tknows\tbob\ncy\tknows\tdi\nbob\tknows\ted\n", "--columns 1,3"},
      {"row,a,b\n" + rows_of("{0},x{0},x{1}"), "--columns a,b"},
      {"name_l,city_l,name_r,city_r\nann,x,anne,x\nbo,x,bob,x\n", "--columns name_l,name_r"},
      {"#FID1\tIID1\tFID2\tIID2\n" + rows_of("f{1}\t{0}\tf{1}\t9{0}"), "--columns 2,4"},
      {rows_of("s{0} s{0} t{0} t{0}"), "repeats the other key"},
      {rows_of(R"({{"type":"page","who":"k{0}","traits":{{"email":"{0}@x"}}}})"),
       "--columns who,traits.email"}};
  for (const auto& [contents, advice] : files) expect_error(contents, advice, "");
}

TEST_CASE("named columns are never second-guessed") {
  expect_quietly("event,user_id,device_id\nclick,u1,d1\nclick,u2,d2\n", "click+u1 click+u2",
                 {.pairs = {.columns = "1,2"}});
}

TEST_CASE("stars, paths and weighted graphs are read without a word") {
  for (const std::string& contents : {
           rows_of("0 {0}"),
           rows_of("{0} 0 1"),
           rows_of("0 {0} {0}7"),
           rows_of("{0} {1} {0}"),
           rows_of("0 {0} 16000000{0:02}"),
           rows_of("hub,leaf{0},0.{0}5"),
           rows_of("hub,leaf{0},{0}"),
           rows_of("n0,n{0},friend"),
           "hub,leaf,since\n" + rows_of("centre,n{0},2024-01-{1:02}"),
           "source,target,edge_id\n" + rows_of("hub,n{0},e{0}"),
       }) {
    const Reading reading = read_pairs(contents);
    INFO(contents, reading.notes, reading.errors);
    CHECK(reading.groups.size() == 40);
    CHECK_FALSE(contains(reading.notes, "warning"));
  }
}

TEST_CASE("where two readings are plausible, the first two columns are taken with a warning") {
  expect("n0,n1,e1\nn0,n2,e2\n", "n0+n1 n0+n2", "warning: column 3 is not read");
  expect("0,10,20\n1,20,30\n2,40,50\n", "0+10 1+20 2+40", "may only number the rows");
  expect("a1,0.5\na2,0.25\n", "a1+0.5 a2+0.25", "looks like a measurement");
  expect("5 3\n1 2\n2 3\n4 5\n", "5+3 1+2 2+3 4+5", "if it counts the vertices");
  expect("1 2 3\n2 4\n5 6 7\n", "1+2 2+4 5+6", "warning: rows have from 2 to 3 cells");
}

TEST_CASE("a column that says which pairs match draws a warning, until it is used") {
  const std::string labelled = "a,b,is_match\n1,2,True\n3,4,False\n";
  expect(labelled, "1+2 3+4", "--min-score 1 --score-column is_match");
  expect_quietly(labelled, "1+2 3 4", {.pairs = {.min_score = 1}});
  expect_quietly("a,b,label\n1,2,friend\n", "1+2");
}

TEST_CASE("numbers that two kinds of id share draw a warning that names --types") {
  for (const char* header :
       {"userId,movieId", "ltable_id,rtable_id", "id,cluster_id", "idAbt,idBuy"}) {
    expect(header + std::string("\n1,2\n2,3\n"), "1+2 2+3", "--types");
    expect_quietly(header + std::string("\n1,2\n3,01\n"), "1+2 3+01");
  }
  for (const char* header :
       {"source,target", "u,v", "id1,id2", "old_id,new_id", "left_id,right_id",
        "FromNodeId,ToNodeId", "id,parent_id", "user_id,friend_id", "idA,idB"}) {
    expect_quietly(header + std::string("\n1,2\n2,3\n"), "1+2 2+3");
  }
  const Reading late = read_pairs("user,item\n" + rows_of("{0},9999{0}", 9000) + "9999,9000\n");
  CHECK(contains(late.notes, "in:9002: warning"));
}

TEST_CASE("a JSON field is found however late it first comes") {
  const std::string lone = rows_of(R"({{"source":"a{0}","score":0.5}})", 9000);
  const std::string pair = R"({"score":1,"target":"b","source":"a1"})";
  CHECK(read_pairs(lone + pair).rows.ends_with(" a9000 a1+b"));
  CHECK(read_pairs(lone + pair, {.pairs = {.columns = "source,target"}}).rows.ends_with(" a1+b"));
  CHECK(contains(read_pairs(lone, {.pairs = {.columns = "source,target"}}).errors,
                 "no record has the field \"target\""));
  CHECK(contains(read_pairs(rows_of(R"({{"a":{0},"b":0}})", 9000) + R"({"a":1,"user_id":2})").notes,
                 "in:9001: warning: the field \"user_id\" first appears here"));
}

TEST_CASE("a path reaches into objects and through lists") {
  const std::string records = R"({"id":1,"ids":[{"v":"a"},{"w":0},{"v":["b",null,"c"]}],"x.y":"d"})"
                              "\n{\"other\":1}\n"
                              R"({"x":{"y":"e"},"id":2})";
  expect_quietly(records, "1+a+b+c+d 2+e", {.pairs = {.columns = "id,ids.v,x.y"}});
}

TEST_CASE("types, nulls and folding apply to each cell") {
  const std::string visits = "user,email,device\n1,Ann@X.org,null\n1,STRASSE,-\nNA,straße,1\n";
  expect_quietly(visits, "u:1+ann@x.org u:1+strasse strasse+D:1",
                 {.pairs = {.columns = "1,2,3",
                            .types = "u,,D",
                            .nulls = {"-", "NA"},
                            .null_placeholders = true,
                            .fold_case = true}});
  expect("1,null\n", "a:1+b:null", "\"null\" looks like a missing value",
         {.pairs = {.types = "a,b"}});
  expect_quietly("1,2\nNA,3\n", "1+2 3", {.pairs = {.nulls = {"NA"}}});
  expect_quietly("1 2 3\n", "g:1+m:2+m:3", {.pairs = {.format = "adjacency", .types = "g,m"}});
  expect_error("1," + std::string(4095, 'k'), "a key has 4097 bytes", "",
               {.pairs = {.types = "a,b"}});
  CHECK_THROWS_AS(read_pairs("1,2\n", {.pairs = {.types = "a"}}), UsageError);
}

TEST_CASE("scores can be bounded on either side") {
  const std::string pairs = "a,b,distance\n1,2,0.1\n3,4,0.5\n5,6,inf\n";
  expect_quietly(pairs, "1+2 3+4 5 6", {.pairs = {.max_score = 0.5}});
  expect_quietly(pairs, "1 2 3+4 5 6",
                 {.pairs = {.score_column = "distance", .min_score = 0.2, .max_score = 0.5}});
  expect_error("1,2,nan\n", "is not a number", "", {.pairs = {.max_score = 0.5}});
}

}  // namespace
}  // namespace uf::test
