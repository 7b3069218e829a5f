#include "support/workbook.hpp"

#include "input/reading.hpp"

namespace multistage::testing {
namespace {

using namespace workflow;

std::string workbook_with(std::string_view rows) {
  ZippedFiles files = workbook_of({{"Data", "value\n"}});
  files["xl/sheet1.xml"] = sheet_xml(rows);
  return zipped(files);
}

TEST_CASE("a sheet reads as its CSV does") {
  for (const char* text :
       {"stage,value\n1,74.3\n1,73.25\n2,75\n", "74.03\n75\n",
        "Rings,,\n,,\n,note,value\n,a & b,74.5\n,,\n,,75\n", "n,mean\n4,74.1\n"}) {
    INFO(text);
    CHECK(read(lengths(), zipped(workbook_of({{"Data", text}}))).data ==
          read(lengths(), text).data);
  }
  check_data_refused(lengths(), zipped(workbook_of({{"Data", "id,value\n1,74\n\n3,\n"}})),
                     "d.csv: row 4, column 'value': the cell is empty");
}

TEST_CASE("each kind of cell is read as it is shown") {
  const auto after_one = [](const std::string& cell) {
    return workbook_with("<row><c><v>1</v></c></row><row>" + cell + "</row>");
  };
  for (const char* zero : {R"(<c t="b"><v>0</v></c>)", "<c><f>A1-1</f><v>0</v></c>",
                           R"(<c t="inlineStr"><is><r><t>n</t></r><r><t>o</t></r></is></c>)"}) {
    CHECK(read(trials(), after_one(zero)).data == "1 0");
  }
  check_data_refused(lengths(), after_one(R"(<c s="1"><v>45352</v></c>)"), "'2024-03-01'");
  check_data_refused(lengths(), after_one(R"(<c t="e"><v>#DIV/0!</v></c>)"), "'#DIV/0!'");
  check_data_refused(lengths(), after_one("<c><f>A1-1</f></c>"), "no stored value");
  ZippedFiles files = workbook_of({{"Data", ""}});
  files["xl/sheet1.xml"] = sheet_xml("<row><c><f>1+0</f><v>0</v></c></row>");
  std::string& book = files["xl/book.xml"];
  book.insert(book.rfind("</"), R"(<calcPr fullCalcOnLoad="1"/>)");
  check_data_refused(trials(), zipped(files), "no stored value");
}

TEST_CASE("the sheet is the only one with data, or the one that is named") {
  CHECK(read(trials(), zipped(workbook_of({{"Empty", ""}, {"Lots", "1\n0\n"}}))).data == "1 0");
  const std::string two = zipped(workbook_of({{"April", "1\n"}, {"May", "0\n"}}));
  check_data_refused(trials(), two, "'April' or 'May'");
  CHECK(read(trials(), two, {.sheet = "may"}).data == "0");
  check_data_refused(trials(), two, "did you mean 'April'?", {.sheet = "Apirl"});
  check_data_refused(trials(), "1\n0\n", "no .xlsx workbook", {.sheet = "May"});
}

TEST_CASE("other kinds of file are named, with the remedy") {
  check_data_refused(trials(), zipped({{"mimetype", "spreadsheet"}}), "(.ods); save it as .xlsx");
  check_data_refused(trials(), "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "(.xls)");
  check_data_refused(trials(), "$FL2@(#) SPSS DATA FILE", "(.sav); save it as CSV");
  check_data_refused(trials(), zipped({{"data.csv", "1\n"}}), "unpack it");
}

TEST_CASE("a damaged workbook gives its data whole or not at all") {
  const std::string whole = zipped(workbook_of({{"Data", "value\n1\n0\n1\n"}}));
  for (std::size_t at = 4; at < whole.size(); at += 7) {
    CAPTURE(at);
    std::string changed = whole;
    changed[at] ^= 0x10;
    for (const std::string& file : {changed, whole.substr(0, at)})
      refusal_of([&] { CHECK(read(trials(), file).data == "1 0 1"); });
  }
  check_data_refused(trials(), whole.substr(0, whole.size() / 2), "damaged: it is cut short");
}

TEST_CASE("a workbook that unpacks past a limit is refused") {
  // A part's size stands 8 bytes before its name, and again 22 before it in the list of parts.
  std::string vast = workbook_with("");
  vast[vast.find("xl/sheet1.xml") - 8 + 3] = 0x20;
  vast[vast.rfind("xl/sheet1.xml") - 22 + 3] = 0x20;
  check_data_refused(trials(), vast, "unpacks to over 256 MiB");
  check_data_refused(trials(), workbook_with("<row a=\"" + std::string(3 << 20, 'x') + "\"/>"),
                     "1 MiB");
  ZippedFiles files = workbook_of({{"Data", "value\n"}});
  files["xl/sheet1.xml"] = R"(<!DOCTYPE a [<!ENTITY b "c">]><worksheet>&b;</worksheet>)";
  check_data_refused(trials(), zipped(files), "damaged");
}

}  // namespace
}  // namespace multistage::testing
