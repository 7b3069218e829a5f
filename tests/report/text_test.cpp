#include <doctest/doctest.h>

#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/table.hpp>

namespace multistage::workflow {
namespace {

TEST_CASE("a figure shows only the digits that its error bound supports") {
  CHECK(rounded({118.512468, 1e-12}, 5) == "118.51");
  CHECK(rounded({118.512468, 0.02}, 5) == "118.5");
  CHECK(rounded({118.512468, 3}, 5) == "1.2e2");
  CHECK(rounded({1234567.8, 1e-6}, 5) == "1234568");
  CHECK(rounded({1.061986e-4, 0}, 3) == "1.06e-4");
  CHECK(rounded({0.05, 0}, 3) == "0.0500");
  CHECK(rounded({-2.5, 0}, 3) == "-2.50");
  CHECK(rounded({7.1245764e-218, 0}, 4) == "7.125e-218");
  CHECK(rounded({3e-13, 1.2e-12}, 3) == "<2e-12");
  CHECK(rounded({0, 0}, 3) == "0");
  CHECK(rounded({infinity, 0}, 3) == "inf");
}

TEST_CASE("a sentence has a rough figure written out, and says that it is rough") {
  CHECK(rounded_in_prose({8712.4, 20}, 4) == "about 8700");
  CHECK(rounded_in_prose({8712.4, 0.2}, 4) == "8712");
  CHECK(rounded_in_prose({8712.4, 20}, 4, true) == "8712(20)");
  CHECK(rounded_in_prose({30, 200}, 4) == "<300");
}

TEST_CASE("a standard error is given in units of the last digit") {
  CHECK(rounded({118.512468, 0.041}, 5, true) == "118.51(4)");
  CHECK(rounded({1.061986e-4, 1.13e-6}, 4, true) == "1.062(11)e-4");
  CHECK(rounded({2.71375, 1e-9}, 3, true) == "2.71(1)");
  CHECK(percentage({0.39621, 0.0021}, true) == "39.6(2)%");
  CHECK(percentage({0.39621, 0.002}) == "40%");
  CHECK(percentage({0.169, 0.013}) == "17+-2%");
  CHECK(percentage({-1e-9, 0}) == "0.0%");
}

TEST_CASE("plain numbers are short") {
  CHECK(plain(20000) == "20000");
  CHECK(plain(4e7) == "40000000");
  CHECK(plain(4.5399929e-5) == "4.53999e-5");
  CHECK(plain(-0.0) == "0");
}

TEST_CASE("a table lines up its points, and continues below if it is too wide") {
  Table table;
  table.start_row();
  table.set("", "policy", "é\x1b");
  table.set("error under", "a", "0.5");
  table.set("", "EN", "7");
  table.start_row();
  table.set("", "policy", "fixed");
  table.set("error under", "second", "10.25");
  table.set("", "EN", "118.51");
  CHECK(table_text(table, {.width = 40}) ==
        "        error under\n"
        "policy    a  second      EN\n"
        "é\\x1b   0.5            7\n"
        "fixed         10.25  118.51\n");
  CHECK(table_text(table, {.width = 22})
            .ends_with("\n\npolicy      EN\né\\x1b     7\nfixed   118.51\n"));
}

}  // namespace
}  // namespace multistage::workflow
