#include <catch2/catch.hpp>

#include "readers/tables/table.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"

namespace chladni::test {
namespace {

Table table_of(const std::string& csv, int numbers = 2) {
  return Table(Scratch().write("table.csv", csv), numbers);
}

const std::string named_map =
    "name,x_mm,y_mm,thickness_mm\na,20,20,2.5\nb,380,20,2.8\nc,380,180,3.1\nd,20,180,2.9\ne,200,100,3.4\n";
const std::string bare_map = "x,y,t\n20,20,2.5\n380,20,2.8\n380,180,3.1\n20,180,2.9\n200,100,3.4\n";

TEST_CASE("A quoted cell may hold line breaks, separators and quotes") {
  const Table table = table_of(
      "\"A title\nof two lines\"\n\"x\n(mm)\",\"y \r\n mm\",note\n1,2,\"cracked,\n\n# \"\"glued\"\" 2 "
      "times\"\n"
      "\"3\n\",5,\n\"# a remark\n7,8\"\n7,oops,\"a\nb\"\n");
  const std::vector<Table::Column> columns = table.lengths({{"x"}, {"y"}});
  REQUIRE(table.rows() == 3);
  CHECK(table.value(0, columns[1]) == Approx(0.002));
  CHECK(table.value(1, columns[0]) == Approx(0.003));
  CHECK(table.text(0, table.find({"note"}, Dimension::kNumber).value()) == "cracked, # \"glued\" 2 times");
  CHECK_THAT(table.origin(0), Catch::EndsWith("table.csv:6"));
  CHECK_THAT(complaint([&] { (void)table.value(2, columns[1]); }), Catch::Contains("table.csv:13: \"oops\""));
  CHECK(table.warnings().empty());
}

TEST_CASE("A stray quote swallows no row") {
  for (const char* csv :
       {"x,y,note\n1,2,5\" brace\n3,5,\n4,9,7\" brace\n", "x,y,note\n1,2,\"open\n3,5,\n4,9,\n",
        "x,y,note\n1,2,\"open\n3,5,\"shut\"\n4,9,\n", "# \"\nx,y\n1,2\n3,5\n4,9\n# \"\n"}) {
    INFO(csv);
    CHECK(table_of(csv).rows() == 3);
  }
  // By the standard these ditto marks make one cell.
  CHECK_THAT(table_of("x,y,note\n1,2,oak\n3,5,\"\n4,9,\"\n").warnings().at(0),
             Catch::Contains("table.csv:3: a quoted cell takes in the next line"));
  CHECK(table_of("x,y,note,z,t\n1,2,\"a\nb\",3,4\n").warnings().empty());
  const Table inches = table_of("x (\"),y\n1,0.5\"\n2,\"3/8\"\"\"\n");
  const std::vector<Table::Column> columns = inches.lengths({{"x"}, {"y"}});
  CHECK(inches.value(0, columns[0]) == Approx(0.0254));
  CHECK(inches.value(0, columns[1]) == Approx(0.0127));
  CHECK(inches.value(1, columns[1]) == Approx(0.009525));
}

TEST_CASE("A labelled total is left out, and named") {
  for (const std::string label : {"Total", "TOTAL:", "Grand total", "Sum (mm)", "Average", "avg.",
                                  "Mean value", "Summe", "Mittelwert", "Total général", "Moyenne", "Totale",
                                  "Promedio", "Totaal", "Yhteensä", "ŚREDNIA", "Итого", "合計", "Σ"}) {
    INFO(label);
    // The label is enough, for the numbers may be stale.
    const Table table = table_of(named_map + label + ",990,480,14.1\n");
    CHECK(table.rows() == 5);
    REQUIRE(table.warnings().size() == 1);
    CHECK_THAT(table.warnings()[0], Catch::Contains("table.csv:7: the row \"" + label + "\" is left out"));
  }
}

TEST_CASE("Totals are known in their many forms") {
  const auto [csv, rows, left_out] = GENERATE(table<std::string, std::size_t, std::size_t>({
      {named_map + ",1000,500,14.7\n", 5, 1},
      {named_map + "Jumla,1000,500,14.7\n", 5, 1},
      {named_map + ",\"1,000\",500,14.7\n", 5, 1},
      {named_map + ",1000,500,2.94\n", 5, 1},
      {named_map + ",200,100,2.94\n", 5, 1},
      {named_map + ",,,14.7\n", 5, 1},
      {named_map + ",,Total,14.7\n", 5, 1},
      {named_map + "Average thickness,,,2.9\n", 5, 1},
      {named_map + ",=SUM(B2:B6),=SUM(C2:C6),=SUM(D2:D6)\n", 5, 1},
      {named_map + "Min,20,20,2.5\nMax,380,180,3.4\nStd dev,180,80,0.34\n", 5, 3},
      {named_map + "\n,1000,500,14.7\nMean,200,100,2.94\n", 5, 2},
      {named_map + "Top total,1000,500,14.7\nf,50,60,2\ng,70,90,3\nBack total,120,150,5\n", 7, 2},
      {bare_map + "1000,500,14.7\n", 5, 1},
      {bare_map + "1000,500,14.8\n", 5, 1},  // Rounded apart.
      {bare_map + "Total,500,14.7\n", 5, 1},
      {bare_map + "1000,500,14.7,Total\n", 5, 1},
      {"x,y,t\n1000,500,14.7\n" + bare_map.substr(6), 5, 1},
      {"x y t\n20 20 2.5\n380 20 2.8\n380 180 3.1\nGrand total 780 220 8.4\n", 3, 1},
      {"n;x;y\n1;0,5;1,5\n2;2,5;1\n3;4;7\n4;7;9,5\n", 3, 1},
      {"x,y\n-100,10\n100,10\n150,200\n0,300\n-150,200\n0,720\n", 5, 1},
      {"x,y\n0,0\n400,0\n400,200\n0,200\n800,400\n", 4, 1},
      {"mode,frequency\n1,54.24\n2,88.82\n3,120.66\n6,263.72\n", 3, 1},
      {"mode,frequency\n1,54\n2,89\n,143\n", 2, 1},
      {"frequency\n54.24\n88.82\n120.66\n263.72\n", 3, 1},
      {"frequency\n54\n89\n121\nTotal: 264\n", 3, 1},
  }));
  INFO(csv);
  const Table read = table_of(csv, csv.starts_with("mode") || csv.starts_with("frequency") ? 1 : 2);
  CHECK(read.rows() == rows);
  CHECK(read.warnings().size() == left_out);
  for (const std::string& warning : read.warnings()) CHECK_THAT(warning, Catch::Contains("is left out"));
}

TEST_CASE("Real rows that resemble totals are kept") {
  const auto [csv, rows] = GENERATE(table<std::string, std::size_t>({
      {named_map + "summit,210,90,3.6\n", 6},
      {named_map + "max,210,90,3.6\n", 6},
      {named_map + "mean line,210,90,3.3\n", 6},
      {named_map + "centre,200,100,2.94\n", 6},
      {bare_map + "200,100,2.94\n", 6},
      {"x,y,t,grain\n20,20,2.5,fine\n380,20,2.8,coarse\n380,180,3.1,average\n", 3},
      {"to,frequency,real\nmean,100,1\nmean,200,5\nmean,350,2\n", 3},
      {"mode,frequency\n1,100\n2,200\n3,300\n", 3},
      {"time,force\n0,0\n1,5\n2,-5\n3,0\n", 4},
      {"x,y\n0,0\n1,0\n0,1\n1,1\n", 4},
      {"x,y\n0,0\n1,-1\n2,0\n-1,2\n-2,-1\n0,0\n", 6},
  }));
  INFO(csv);
  const Table read = table_of(csv);
  CHECK(read.rows() == rows);
  CHECK(read.warnings().empty());
}

TEST_CASE("A row that may be a total by chance is kept, with a warning") {
  const Table table = table_of("x,y\n0,0\n3,1\n1,4\n4,5\n");
  CHECK(table.rows() == 4);
  CHECK_THAT(table.warnings().at(0), Catch::Contains("table.csv:5:") && Catch::Contains("is read as data"));
  CHECK(table_of("frequency_hz\n261.6\n784.9\n1569.8\n2616.3\n", 1).rows() == 4);
  CHECK(table_of("frequency_hz\n48\n77\n118\n135\n378\n", 1).rows() == 5);
}

TEST_CASE("A reading far outside the plate is warned of, and a grid over a round plate is not") {
  const std::string steel = isotropic(2e11, 0.3, 7800);
  const std::string inside = "[0.02, 0.02, 0.003], [0.38, 0.02, 0.002], [0.2, 0.18, 0.003]";
  CHECK_THAT(
      plate(rectangle(0.4, 0.2), "[" + inside + ", [0.2, 0.3, 0.004]]", "'free'", steel).warnings.at(0),
      Catch::Contains("thickness has a reading at (200, 300) mm, which is 100 mm outside"));
  CHECK_THAT(plate(rectangle(0.4, 0.2), "0.003", "'free'",
                   "arching = [" + inside + ", [0.7, 0.1, 0], [-0.1, 0.1, 0]]\n" + steel)
                 .warnings.at(0),
             Catch::Contains("arching has 2 readings") && Catch::Contains("300 mm outside"));
  CHECK(plate(circle(0.2, 64), "[[-0.2, -0.2, 0.003], [0.2, -0.2, 0.002], [0.21, 0.21, 0.003]]", "'free'",
              steel)
            .warnings.empty());
}

}  // namespace
}  // namespace chladni::test
