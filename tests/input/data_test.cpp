#include "input/reading.hpp"

namespace multistage::testing {
namespace {

using namespace workflow;

void check_same(const Problem& problem, const std::string& expected,
                const std::vector<std::string>& files) {
  for (const std::string& file : files) {
    INFO(file);
    CHECK(read(problem, file).data == expected);
  }
}

TEST_CASE("files as people save them read as a clean one does") {
  check_same(lengths(), "|74.5 73.25 |75",
             {"stage,value\n1,74.5\n1,73.25\n2,75\n", "stage,value\r\n1,74.5\r\n1,73.25\r\n2,75",
              "stage,value\r1,74.5\r1,73.25\r2,75\r",
              "\xef\xbb\xbf Stage , VALUE \n 1 , 74.5\n1,73.25 \n2,75\n",
              "stage;value\n1;74,5\n1;73,25\n2;75\n", "sep=;\nstage;value\n1;74,5\n1;73,25\n2;75\n",
              "stage\tvalue\n1\t74,5\n1\t73,25\n2\t75\n",
              "stage   value\n  1   74.5\n  1  73.25\n  2 75\n",
              "\"stage\",\"value\"\n\"1\",\"74,5\"\n\"1\",\"73,25\"\n\"2\",\"75\"\n",
              "Rings, line 4\nexported today\n\nstage,value\n1,74.5\n\n1,73.25\n,\n2,75\n\n\n",
              "Rings,,\n,,\nstage,value,\n1,74.5,\n1,73.25,\n2,75,\n",
              "note,value,stage\n\"a, \"\"b\"\"\nc\",74.5,Mon\n,73.25,mon\nx,75,Tue\n",
              "Pr\374fer;stage;value\nJ\xf6rg;1;74,5\nJ\xf6rg;1,0;73,25\nAnn;2;75\n",
              "\"stage\" \"value\"\n\"1\" 1 74.5\n\"2\" 1 73.25\n\"3\" 2 75\n",
              ",stage,value\n0,1,74.5\n1,1,73.25\n2,2,7.5e1\n",
              "# rings\nstage,diameter\n1,74.5\n# new gauge\n1,73.25\n2,75\n"});
}

TEST_CASE("a lone column is found, with or without a heading") {
  check_same(lengths(), "74.5 75",
             {"74.5\n75\n", "diameter\n74.5\n75\n", "diameter in mm\n74,5\n75\n", "y\n74.5\n75\n",
              "Rings\n\ndiameter\n74.5\n75\n", "Rings\n\"\"\ndiameter\n74.5\n75\n",
              "Lot 7\n74.5\n75\n", "value in mm\n74.5\n75\n", "diameter\n７４．５\n75\n"});
  check_same(trials(), "1 0 1",
             {"1\n0\n1", "1.0\n0.0\n1.0\n", "pass\n1\n0\n1\n", "yes\nNo\nYES\n",
              "result\nTRUE\nFALSE\nTRUE\n", "pass\nfail\npass\n", "Y\nN\nY\n"});
}

TEST_CASE("a row may be the total of a stage") {
  check_same(trials(), "|1200:3 |14:0",
             {"size,sum\n1200,3\n14,0\n", "Sum;N\n3;1200\n0;14\n",
              "stage,n,sum\n1,\"1,200\",3\n2,14,0\n"});
  CHECK(read(trials(), "lot,cans,D\n1,50,12\n", {.size = "Cans", .sum = "3"}).data == "|50:12");
  CHECK(read(trials(), "stage,n,sum\n1,5,3\n1,4,0\n").data == "|5:3 4:0");
}

TEST_CASE("the user is told which word counted as 1, and may reverse it") {
  check_says(read(trials(), "pass\nfail\n").remarks, "'pass' counted as 1 and 'fail' as 0");
  const Reading reversed = read(trials(), "pass\nfail\n", {.as_one = "FAIL"});
  CHECK(reversed.data == "0 1");
  check_says(reversed.remarks, "'fail' counted as 1");
  check_data_refused(trials(), "yes\nno\n", "row 1, column 1", {.as_one = "fail"});
}

TEST_CASE("nothing is passed over in silence") {
  const std::string remarks = read(trials(), "Lot 7\n\nvalue\n1\n\n# lunch\n0\n").remarks;
  check_says(remarks, "1 row above the header");
  check_says(remarks, "1 empty row");
  check_says(remarks, "1 row starting with '#'");
  check_data_refused(trials(), "result\npas\nfail\n", "row 2, column 'result': 'pas'");
  check_says(read(trials(), "value\n").remarks, "no rows of data");
  check_says(read(trials(), "").remarks, "no rows of data");
}

TEST_CASE("a comma before three digits is read in the one way that fits, or asked about") {
  CHECK(read(lengths(), "value\n74,030\n74,1\n").data == "74.03 74.1");
  const Reading likely = read(lengths(), "value\n74,030\n");
  CHECK(likely.data == "74.03");
  check_says(likely.remarks, "decimal comma");
  const Problem vague = problem_of("normal", {0, 1e4}, {1e4, 1e4});
  check_data_refused(vague, "value\n1,234\n",
                     "row 2, column 'value': '1,234' could be 1234 or 1.234");
  CHECK(read(vague, "value\n1,234\n", {.decimal_mark = ','}).data == "1.234");
  CHECK(read(vague, "value\n1,234\n", {.decimal_mark = '.'}).data == "1234");
  check_data_refused(lengths(), "stage;value\n1;74,5\n1;74.5\n", "row 3, column 'value'");
}

TEST_CASE("a bad cell is refused with its row and column") {
  check_data_refused(trials(), "stage,value\n1,1\n1,\n",
                     "d.csv: row 3, column 'value': the cell is empty");
  check_data_refused(trials(), "stage,value\n1,1\n,1\n",
                     "row 3, column 'stage': the cell is empty");
  check_data_refused(trials(), "value\n1\n\"\"\n0\n", "row 3, column 'value': the cell is empty");
  check_data_refused(trials(), "value\n1\n2\n", "row 3, column 'value': '2' is impossible");
  check_data_refused(counts(), "1\n2.5\n", "row 2, column 1: '2.5' is impossible");
  check_data_refused(counts(), "1\n-1\n", "row 2, column 1");
  check_data_refused(counts(), "1\nyes\n", "row 2, column 1");
  check_data_refused(lengths(), "NA\n74\n", "row 1, column 1: 'NA'");
  check_data_refused(lengths(), "74mm\n74\n", "row 1, column 1: '74mm'");
  check_data_refused(lengths(), "diameter\n#DIV/0!\n74\n", "row 2, column 'diameter'");
  check_data_refused(lengths(), "diameter\nabout 74\n74\n", "row 2, column 'diameter'");
  check_data_refused(lengths(), "<70\n74\n", "row 1, column 1");
  check_data_refused(trials(), "stage,value\n1,1\nl,1\n", "row 3, column 'stage': 'l' comes after");
  check_data_refused(lengths(), "74\n1e200\n", "the limit");
  check_data_refused(trials(), "n,sum\n5,6\n", "row 2, column 'sum': '6' is impossible");
  check_data_refused(trials(), "n,sum\n0,0\n", "row 2, column 'n'");
  check_data_refused(trials(), "stage,value\n1,1\n2,1\n1,0\n",
                     "row 4, column 'stage': '1' comes after");
  check_data_refused(lengths(), "stage,value\n1,74,5\n", "row 2, column 3");
  check_data_refused(lengths(), "stage value x\n1 74 5\n1 5\n", "row 3, column 3");
  check_data_refused(lengths(), "stage,value\n1,\"74\n1,75\n", "row 2, column 2: the quote");
  check_data_refused(lengths(), "value\n" + std::string(2 << 20, '7'), "row 2 is over 1 MiB");
  check_data_refused(problem_of("cauchy", {0, 1}, {1, 1}), "n,sum\n5,2\n",
                     "one row for each observation");
}

TEST_CASE("a row of totals under the data is not taken for more data") {
  check_data_refused(counts(), "day,value\nMon,2\nTue,3\nTotal:,5\n", "row 4 seems to sum up");
  check_data_refused(counts(), "lot,n,sum\nA,5,2\nB,5,3\n,10,5\n", "row 4 seems to sum up");
  CHECK(read(counts(), "lot,n,sum\nA,5,2\nB,5,3\nC,10,5\n").data == "|5:2 |5:3 |10:5");
}

TEST_CASE("columns that are not clear are asked for") {
  check_data_refused(counts(), "a,b\n1,2\n", "give 'value'");
  check_data_refused(counts(), "1,2\n3,4\n", "no header");
  check_data_refused(counts(), "value,Value\n1,2\n", "could both be meant");
  check_data_refused(counts(), "value,n,sum\n1,2,3\n",
                     "both for observations and for stage totals");
  check_data_refused(counts(), "stage,n\n1,2\n", "not clear");
  check_data_refused(counts(), "day,defects\n1,2\n", "did you mean 'defects'?",
                     {.value = "defect"});
  check_data_refused(counts(), "day,defects\n1,2\n", "give 'size'", {.sum = "defects"});
}

TEST_CASE("a file of many pieces loses no row") {
  std::string file = "stage,note,value\r\n";
  for (int row = 0; row < 50'000; ++row)
    file += fmt::format("{},\"é\n\",{}\r\n", row / 100, row % 7);
  DataReader reader(Source(file, "d.csv"), {}, counts());
  int row = 0;
  for (Datum datum; reader.next(datum); ++row) {
    REQUIRE((datum.sum == row % 7 && datum.starts_stage == (row % 100 == 0)));
  }
  CHECK(row == 50'000);
}

}  // namespace
}  // namespace multistage::testing
