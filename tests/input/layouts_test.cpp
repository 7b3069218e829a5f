// The user's own layouts, words and codes.

#include <random>

#include "input/reading.hpp"

namespace multistage::testing {
namespace {

using namespace workflow;

TEST_CASE("a row that may be data is never passed over") {
  check_data_refused(trials(), "result\nOK\nOK\nNG\n", "'NG' or 'OK'");
  check_data_refused(trials(), "OK\nOK\nNG\nOK\n", "row 1, column 1: 'OK'");
  CHECK(read(trials(), "OK\nOK\nNG\nOK\n", {.as_one = "NG"}).data == "0 0 1 0");
  CHECK(read(trials(), "part,value\n\"# 1\",1\n#2,0\n").data == "1 0");
  const std::string hashed = "part,value\na,0\n# 2,1\n";
  check_data_refused(trials(), hashed, "row 3 starts with '#' and has a value");
  CHECK(read(trials(), hashed, {.comments = true}).data == "0");
  CHECK(read(trials(), hashed, {.comments = false}).data == "0 1");
  check_data_refused(lengths(), "74.5\nvalue\n75\n", "row 2, column 1: 'value'");
  CHECK(read(lengths(), "74.5\nvalue\n75\n", {.header = 2}).data == "75");
}

TEST_CASE("a heading is never read as data") {
  CHECK(read(trials(), ",0\n0,1\n1,0\n2,1\n", {.value = "2"}).data == "1 0 1");
  CHECK(read(trials(), "id,success\n1,0\n2,1\n", {.value = "2"}).data == "0 1");
  CHECK(read(lengths(), "subgroup,1,2,3\nA,74.5,75.5,74\n", {.value = "1,2,3"}).data ==
        "74.5 75.5 74");
  check_data_refused(counts(), "day,1,2\nMon,3,4\n", "may be a heading or data", {.value = "2,3"});
  CHECK(read(trials(), "y\nOK\nNG\nOK\n", {.as_one = "NG"}).data == "0 1 0");
  check_data_refused(trials(), "y\nyes\nno\nyes\n", "may be a heading or data");
  const std::string unnamed = "0\n74.5\n75.5\n";
  check_data_refused(lengths(), unnamed, "may be a heading or data");
  CHECK(read(lengths(), unnamed, {.header = 1}).data == "74.5 75.5");
  CHECK(read(lengths(), unnamed, {.header = 0}).data == "0 74.5 75.5");
}

TEST_CASE("the row names of R and pandas are not data") {
  for (const char* file : {"\"d\"\n\"1\" 74.5\n\"2\" 75\n", "\"\",\"d\"\n\"1\",74.5\n\"2\",75\n",
                           "d\n1\t74.5\n2\t75\n", ",d\n0,74.5\n1,75\n",
                           ",Unnamed: 0,d\n0,0,74.5\n1,1,75\n", "X,d\n1,74.5\n2,75\n"}) {
    INFO(file);
    CHECK(read(lengths(), file).data == "74.5 75");
  }
}

TEST_CASE("any words or codes may stand for 1, 0 and missing") {
  const std::string responses = "id,bor\n1,CR\n2,PD\n3,pr\n4,SD\n5,NE\n";
  CHECK(read(trials(), responses, {.value = "2", .as_one = "CR,PR"}).data == "1 0 1 0 0");
  CHECK(read(trials(), responses, {.value = "2", .as_zero = "PD, SD", .missing = "NE"}).data ==
        "1 0 1 0");
  check_data_refused(trials(), responses, "row 6, column 'bor': 'NE' is in neither",
                     {.value = "2", .as_one = "CR,PR", .as_zero = "PD,SD"});
  CHECK(read(trials(), "x\n1\n2\n2\n", {.as_one = "2"}).data == "0 1 1");
  check_data_refused(trials(), "x\n1\n2\n9\n", "'9' is a third code", {.as_one = "2"});
  check_data_refused(trials(), "result\nreject\nok\nrejct\n", "row 4", {.as_one = "reject"});
  check_data_refused(trials(), "x\nNG\nOK\nNA\n", "row 4, column 'x': 'NA'", {.as_one = "NG"});
  check_says(read(trials(), "result\nOK\nOK\n", {.as_one = "NOK"}).remarks, "no row has 'NOK'");

  const Reading gaps =
      read(lengths(), "id,value\n1,74\n2,999.0\n3,\n4,n/a\n", {.missing = "999,,N/A"});
  CHECK(gaps.data == "74");
  check_says(gaps.remarks, "left out 3 rows as missing");
  check_data_refused(lengths(), "value\n999\n", "none of its 1 row", {.missing = "999"});
}

TEST_CASE("rows are selected by their values, or left out by their numbers") {
  const std::string file = "arm,site,value\nnew,1,1\nold,1,0\nNew,2,0\nnew,3,1\n";
  CHECK(read(trials(), file, {.where = {"arm=new"}}).data == "1 0 1");
  CHECK(read(trials(), file, {.where = {"arm=new", "site!=1"}}).data == "0 1");
  CHECK(read(trials(), file, {.where = {"site=2", "site=3"}}).data == "0 1");
  CHECK(read(trials(), file, {.skip = "2,5"}).data == "0 0");
  check_data_refused(trials(), file, "no row fits", {.where = {"arm=nwe"}});
  check_data_refused(trials(), file, "COLUMN=VALUE", {.where = {"arm"}});
}

TEST_CASE("a stage may be summed up in several ways") {
  const std::string lots = "n,bad,good,share\n50,2,48,4%\n60,1,59,0.0167\n";
  for (const DataOptions& options :
       {DataOptions{.sum = "bad"}, DataOptions{.sum = "bad", .failures = "good"},
        DataOptions{.failures = "good"}, DataOptions{.mean = "share"}}) {
    CHECK(read(trials(), lots, options).data == "|50:2 |60:1");
  }
  check_data_refused(trials(), "n,bad,good\n50,2,47\n", "do not add up",
                     {.size = "n", .sum = "bad", .failures = "good"});
  CHECK(read(lengths(), "n,mean\n4,74.5\n").data == "|4:298");
  CHECK(read(counts(), "a,b,c\n3,0,4\n", {.counts = "a,b,c"}).data == "|3:0 0:0 4:8");
  CHECK(read(counts(), "defects,units\n0,7\n2,3\n", {.value = "1", .size = "2"}).data ==
        "|7:0 3:6");
  CHECK(read(lengths(), "a,b\n74,75\n73,\n", {.value = "a,b", .missing = ""}).data == "74 75 73");
}

TEST_CASE("a row that sums up others is asked about, or warned of") {
  check_data_refused(lengths(), "id,value\nUSL,76\n1,74.5\n", "row 2 seems to sum up");
  CHECK(read(lengths(), "id,value\nUSL,76\n1,74.5\n", {.keep = "2"}).data == "76 74.5");
  check_data_refused(counts(), "day,n,sum\nMon,5,2\nTue,4,2\nAll days,9,4\n", "row 4 seems");
  check_data_refused(counts(), "day,n,sum\n1,5,2\n,5,2\n", "row 3 seems");
  check_says(read(lengths(), "id,value\n1,74\n2,75\nBest,75\n").remarks, "'Best', is unlike");
  check_says(read(lengths(), "74\n75\n73\n75\n74.25\n").remarks, "just the mean");
}

TEST_CASE("a column that changes the meaning of the others is not passed over") {
  const std::string table = "value,Freq\n0,7\n1,3\n";
  check_data_refused(trials(), table, "how often each value was seen");
  CHECK(read(trials(), table, {.size = "none"}).data == "0 1");
  check_data_refused(lifetimes(), "t,survived\n30,yes\n", "what marks a failure", {.event = "2"});
  check_data_refused(lifetimes(), "value,note\n30,still running\n", "which times are censored");
  const std::string merged = "arm,value\nnew,1\n,0\n";
  check_data_refused(trials(), merged, "as under a merged cell", {.where = {"arm=new"}});
  CHECK(read(trials(), merged, {.where = {"arm=new", "arm!="}}).data == "1");
}

TEST_CASE("words that the user did not name are not absorbed in silence") {
  check_data_refused(trials(), "result\nPR\nSD\nPR*\n", "'PR*' is neither", {.as_one = "PR"});
  check_says(read(trials(), "result\nOK\nNG\nOkay\n", {.as_zero = "OK"}).remarks, "did not name");
  CHECK(read(trials(), "id,value\n1,x\n2,\n", {.as_one = "x", .as_zero = ""}).data == "1 0");
  CHECK(read(trials(), ",ok\n0,False\n1,True\n").data == "0 1");
  CHECK(read(counts(), "0,1,2\n5,7,1\n", {.counts = "0,1,2", .header = 1}).data == "|5:0 7:7 1:2");
}

TEST_CASE("totals so far become what each row adds") {
  CHECK(read(trials(), "n,sum\n14,6\n41,12\n", {.cumulative = true}).data == "|14:6 |27:6");
  CHECK(read(lifetimes(), "hours\n30\n100\n", {.cumulative = true}).data == "30 70");
  check_data_refused(trials(), "n,sum\n14,6\n41,5\n", "row 3", {.cumulative = true});
  check_data_refused(trials(), "n,sum\n14,6\n10,6\n", "row 3", {.cumulative = true});
}

TEST_CASE("a censored lifetime adds time and no failure, and an exposure need not be whole") {
  const DataOptions censored{.value = "hours", .event = "failed"};
  CHECK(read(lifetimes(), "hours,failed\n30,1\n90,0\n40,no\n", censored).data == "|1:30 0:90 0:40");
  CHECK(read(lifetimes(), "t,state\n30,F\n90,S\n", {.event = "state", .as_one = "F"}).data ==
        "|1:30 0:90");
  check_data_refused(lifetimes(), "hours,failed\n30,1\n", "may say which times are censored",
                     {.value = "hours"});
  check_data_refused(lifetimes(), "t,censored\n30,1\n", "say what marks a failure", {.event = "2"});
  check_data_refused(lifetimes(), "hours,failed\n30,2\n", "row 2, column 'failed'", censored);
  check_data_refused(lengths(), "hours,failed\n30,1\n", "constant hazard", censored);
  CHECK(read(lifetimes(), "n,sum\n0,500\n").data == "|0:500");
  CHECK(read(counts(), "n,sum\n0.8,2\n0,0\n").data == "|0.8:2 |0:0");
  check_data_refused(counts(), "n,sum\n0,1\n", "row 2, column 'sum'");
}

TEST_CASE("text in another code page does no harm, and is read if the code page is named") {
  const std::string japanese = "name,value\n\x8d\x87\x8a\x69,1\n\x81\x40\x90\x9d,0\n";
  CHECK(read(trials(), japanese).data == "1 0");
  const std::string words = "result\n\x97\xc7\n\x95\x73\x97\xc7\n\x97\xc7\n";
  check_data_refused(trials(), words, "name its encoding", {.as_one = "不良"});
  CHECK(read(trials(), words, {.as_one = "不良", .encoding = "SHIFT_JIS"}).data == "0 1 0");
}

TEST_CASE("a random table is read exactly, or now and then asked about") {
  std::mt19937 random(13);
  const auto any = [&](const std::vector<std::string>& list) {
    return list[random() % list.size()];
  };
  const std::vector<std::vector<std::string>> codes{{"0", "1"},        {"OK", "NG"}, {"no", "yes"},
                                                    {"Good", "Scrap"}, {"1", "2"},   {"neg", "pos"},
                                                    {"P", "F"}};
  constexpr int tables = 600;
  int refused = 0;
  for (int table = 0; table < tables; ++table) {
    const auto& code = codes[random() % codes.size()];
    const std::string gap = any({",", ";", "\t"});
    const std::string label = any({"", "S", "part ", "#", "2024-03-"});
    const int columns = 1 + random() % 3;
    const auto row = [&](const std::string& id, const std::string& cell, const std::string& note) {
      return fmt::format("{}{}{}\n", columns > 1 ? id + gap : "", cell,
                         columns > 2 ? gap + note : "");
    };
    std::string file;
    if (random() % 4 > 0) {
      file = any({"", "", "Line 4\n", "Inspection\nMarch 2024\n\n", "# exported\n"}) +
             row(any({"id", "No.", "part", "#"}), any({"result", "Outcome", "y", "success", "QC"}),
                 "by");
    }
    std::vector<int> truth(6 + random() % 30);
    for (std::size_t i = 0; i < truth.size(); ++i) {
      truth[i] = random() % 3 == 0 ? 1 : 0;
      file += row(label + std::to_string(i + 10), code[truth[i]], any({"Ann", "Bo"}));
    }
    INFO(file);
    DataOptions options{.value = columns > 1 ? "2" : "1", .as_one = code[1]};
    if (table % 2 == 0) options.as_zero = code[0];
    const std::string outcome = refusal_of([&] {
      const Reading reading = read(trials(), file, options);
      CHECK(reading.data == fmt::to_string(fmt::join(truth, " ")));
    });
    refused += outcome == "accepted" ? 0 : 1;
    if (outcome != "accepted") check_says(outcome, "may be a");
  }
  CHECK(refused < tables / 10);
}

}  // namespace
}  // namespace multistage::testing
