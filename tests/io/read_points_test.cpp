#include <batten/io/read_points.hpp>
#include <locale>
#include <random>
#include <sstream>
#include <support/catch.hpp>

namespace {

using batten::detail::text;
using Table = std::vector<std::vector<double>>;

batten::PointTable read(const std::string& file, const batten::ReadOptions& options = {}) {
  std::istringstream in(file);
  return batten::read_points(in, options);
}

Table points(const std::string& file, const batten::ReadOptions& options = {}) {
  const Eigen::MatrixXd matrix = read(file, options).points;
  Table rows(static_cast<std::size_t>(matrix.rows()));
  for (Eigen::Index i = 0; i < matrix.size(); ++i) rows.begin()[i % matrix.rows()].push_back(matrix.data()[i]);
  return rows;
}

std::string notes(const std::string& file) { return batten::detail::io::joined(read(file).notes, "\n"); }

std::string encoded(const std::u16string& file, std::size_t unit, bool big_endian) {
  std::string bytes;
  for (const char32_t code : file) {
    for (std::size_t k = 0; k < unit; ++k)
      bytes += static_cast<char>(code >> 8 * (big_endian ? unit - 1 - k : k) & 255);
  }
  return bytes;
}

const Table plane{{1.5, -2}, {0.25, 4}, {-3, 0.5}};
const Table space{{1.5, -2, 7}, {0.25, 4, 9}, {-3, 0.5, 8}};

}  // namespace

TEST_CASE("a table gives the same points however it was saved") {
  for (const char* file : {
           "1.5,-2\n0.25,4\n-3,0.5\n",
           "1.5,-2\r\n0.25,4\r\n-3,0.5",
           "1.5,-2\r0.25,4\r-3,0.5\r\x1A",
           "\uFEFF1.5,-2\n0.25,4\n-3,0.5\n",
           "  1.5   -2.\n\t.25\t\t+4\n -3 .5  \n",
           "1.5\t-2\n0.25\t\t4\n-3\t0.5\t\n",
           "1.5 , -2\n0.25 , 4\n-3 , 0.5\n",
           "1,5;-2\n0,25;4\n-3;0,5\n",
           "1,5\t-2\n0,25\t4\n-3\t0,5\n",
           "1,5 -2,0\n0,25 4,0\n-3,0 0,5\n",
           "\"x\",\"y\"\n\"1,5\",-2\n\"0,25\",4\n-3,\"0,5\"\n",
           "sep=;\nx;y;\n1.5;-2;\n;;\n0.25;4;\n-3;0.5;\n;;\n",
           "0.15D+01 -.2d1\n2.5E-001 4e0\n-3 5.0D-1\n",
           "1.5,\u22122\n0.25,\u00A0\uFF14\n-3,0.5\n",
           "Report of 3 May 2020\n\nPoints,3\n# remark\nX [mm],Y [mm]\n-,-\n1.5,-2\n\n% gap\n0.25,4 # "
           "top\n-3,0.5\nEnd.\n",
           "NACA 0012\n1.5 -2\n0.25 4\n-3 0.5\n\n1997 by the author, 12 % thick\nhttp://example.org\n",
           "3\n1.5 -2\n0.25 4\n-3 0.5\n",
           "Section\n-2.0 3.0 -2.5 3.5\n1.5 -2\n0.25 4\n-3 0.5\n",
           "START\n1.5,-2\n0.25,4\n-3,0.5\nBREAK\n",
           "y,x\n-2,1.5\n4,0.25\n0.5,-3\n",
           "# y,x\n-2 1.5\n4 0.25\n0.5 -3\n",
           "y (m) x (m)\n-2 1.5\n4 0.25\n0.5 -3\n",
           "lat,lon,elevation\n-2,1.5,7\n4,0.25,7\n0.5,-3,7\n",
           "# s_m; x_m; y_m; vx_mps; vy_mps\n0;1.5;-2;1;1\n1;0.25;4;1;1\n2;-3;0.5;1;1\n",
           "x,y,remark\n1.5,-2,\"a, \"\"b\"\", 3\"\n0.25,4\n-3,0.5,caf\xE9\n",
           "2024-01-02 10:00:00,1.5,-2\n2024-01-02 10:00:01,0.25,4\n2024-01-02 10:00:02,-3,0.5\n",
           ",0,1\n0,1.5,-2\n1,0.25,4\n2,-3,0.5\n",
           "\"\",\"V1\",\"V2\"\n\"1\",1.5,-2\n\"2\",0.25,4\n\"3\",-3,0.5\n",
           "\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 0.25 4\n\"3\" -3 0.5\n",
           "#,x,y\n1,1.5,-2\n2,0.25,4\n3,-3,0.5\n",
           "| x | y |\n|---|---|\n| 1.5 | -2 |\n| 0.25 | 4 |\n| -3 | 0.5 |\n",
           "[[1.5, -2],\n [0.25, 4],\n [-3, 0.5]]\n",
           "array([[1.5, -2.],\n       [0.25, 4.],\n       [-3., 0.5]])\n",
           "origin = (0, 0)\npoints = [(1.5, -2),\n (0.25, 4),\n (-3, 0.5)]\n",
           "double p[3][2] = {{1.5, -2},\n {0.25, 4},\n {-3, 0.5}};\n",
           "p = np.array([\n [1.5, -2],\n [0.25, 4],\n [-3, 0.5],\n])\n",
           "P = [1.5 -2\n0.25 4\n-3 0.5\n];\n",
       }) {
    CAPTURE(file);
    CHECK(points(file) == plane);
  }
}

TEST_CASE("a drawing or a result is not taken for points") {
  CHECK_THROWS_WITH(read("<?xml version=\"1.0\"?>\n<svg>\n<path d=\"M 0 0\nL 1 2\n\"/></svg>"), mentions("SVG"));
  CHECK_THROWS_WITH(read("{\"format\": \"batten\", \"version\": 1,\n[0, 0],\n[1, 2]"), mentions("fitted curves"));
}

TEST_CASE("UTF-16 and UTF-32 are read in either byte order, with or without a mark") {
  const std::u16string file = u"y,x \u00B5m\r\n-2,1.5\r\n4,0.25\r\n0.5,\u22123\r\n";
  for (const bool big_endian : {false, true}) {
    for (const std::size_t unit : {2U, 4U}) {
      CHECK(points(encoded(file, unit, big_endian)) == plane);
      CHECK(points(encoded(u"\uFEFF" + file, unit, big_endian)) == plane);
    }
  }
  CHECK_THROWS_WITH(read(encoded(u"\uFEFF1,2\n\U0001F600\n3,4\n", 2, false)), mentions("\xF0\x9F\x98\x80"));
  CHECK_THROWS_WITH(read(encoded(file, 2, false) + '1'), mentions("cut short"));
}

TEST_CASE("x, y and z are found among other columns") {
  for (const char* header :
       {"# timestamp tx ty tz qx qy", "#t [ns],p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],q_RS_x [],q_RS_y []",
        "time PosX PosY PosZ VelX VelY", "id,Easting,Northing,Elevation,lon,lat", "t X_mm Y_mm Z_mm px py"}) {
    CAPTURE(header);
    CHECK(points(text(header, "\n0 1.5 -2 7 0 0\n1 0.25 4 9 0 0\n2 -3 0.5 8 0 nan\n")) == space);
  }
  CHECK(points("v 1.5 -2 7\nv 0.25 4 9\nv -3 0.5 8\n") == space);
}

TEST_CASE("a column that is not read may have gaps") {
  std::string file = "y,x,speed\n";
  for (int i = 0; i < 40; ++i) file += text(i, ",0.5,", i < 12 ? "" : "3", '\n');
  const Table found = points(file);
  REQUIRE(found.size() == 40);
  CHECK(found[1] == std::vector{0.5, 1.0});
}

TEST_CASE("columns are chosen by number or name") {
  const std::string file = "Time_s,A,b\nunit,unit,unit\n7,-2,1.5\n\n9,4,0.25\n8,0.5,-3\n";
  CHECK(points(file, {.columns = {"3", "2"}}) == plane);
  CHECK(points(file, {.columns = {"B", "a", "time"}}) == space);
  const batten::PointTable table = read(file, {.extra_columns = {"time"}});
  CHECK(table.points.cols() == 2);
  CHECK(table.extra == Table{{7, 9, 8}});
  CHECK(table.lines == std::vector<std::size_t>{3, 5, 6});
  CHECK_THROWS_WITH(read(file, {.columns = {"1", "4"}}), mentions("1 to 3"));
  CHECK_THROWS_WITH(read(file, {.columns = {"0", "1"}}), mentions("no column 0"));
  CHECK_THROWS_WITH(read(file, {.columns = {"a", "c"}}), mentions("\"c\""));
  CHECK_THROWS_WITH(read(file, {.columns = {"a", "2"}}), mentions("twice"));
}

TEST_CASE("thousands are told from decimals, or the user is asked") {
  const Table large{{1234.5, 2000}, {12, 1e6}};
  CHECK(points("\"1,234.5\",\"2,000\"\n12,\"1,000,000\"\n") == large);
  CHECK(points("1.234,5;2.000\n12;1.000.000\n") == large);
  CHECK(points("1 234,5\t2000\n12\t1000000\n") == large);
  CHECK(points("1,234;2,500\n3;4\n") == Table{{1.234, 2.5}, {3, 4}});
  CHECK(points("1.0-100 1\n2 3\n") == Table{{1e-100, 1}, {2, 3}});
  const std::string unsure = "1,234\t2,500\n3\t4\n";
  CHECK_THROWS_WITH(read(unsure), mentions("decimal_mark"));
  CHECK_THROWS_WITH(read("1.234;2.500\n3;4\n"), mentions("decimal_mark"));
  CHECK(points(unsure, {.decimal_mark = '.'}) == Table{{1234, 2500}, {3, 4}});
  CHECK(points(unsure, {.decimal_mark = ','}) == Table{{1.234, 2.5}, {3, 4}});
  CHECK_THROWS_WITH(read("0.5\t0.25\n1,234\t0.5\n"), mentions("line 2"));
}

TEST_CASE("a broken line is named, wherever it stands") {
  for (const char* broken : {"2.5,oops", "oops,2.5", "2.5,", ",2.5", "2.5", "1,2,3", "nan,nan", "2,inf", "1e999,1",
                             "#N/A,2", "#DIV/0!,#DIV/0!", "(0.5),2", "0.5-,2", "2.5;3.5", "0.500-0.025", "1,2 m"}) {
    for (const std::string header : {"# points\n", "x,y\n"}) {
      for (int at = 0; at <= 4; ++at) {
        std::string file = header;
        for (int row = 0; row <= 4; ++row) file += row == at ? text(broken, '\n') : text(row, ".5,1.5\n");
        CAPTURE(file);
        CHECK_THROWS_WITH(read(file), mentions(text("line ", at + 2, ',')));
      }
    }
  }
  CHECK_THROWS_WITH(read("Wing\n1.0 ......\n1.0 (0.002)\n0.9 0.01\n0.8 0.02\n"), mentions("line 2,"));
  CHECK_THROWS_WITH(read("1 2 3\n4 5\n6 7 8\n", {.columns = {"1", "2"}}), mentions("line 2,"));
  CHECK_THROWS_WITH(read("START\n1,2\n3,4\nBREAK\n5,6\n"), mentions("line 4, \"BREAK\", interrupts"));
}

TEST_CASE("what is ambiguous gets its cure") {
  for (const char* file :
       {"1 2 3 4 5 6 7 8\n2 3 4 5 6 7 8 9\n", "x,y\n1,5,2,5\n3,5,4,5\n", "x,y_upper,y_lower\n0,1,2\n1,2,3\n",
        "x1,y1,x2,y2\n1,2,3,4\n5,6,7,8\n", "x,y,x,y\n1,2,3,4\n5,6,7,8\n", "time,a,b\n0,1,2\n1,2,3\n",
        "1.5,2.5 3.5,4.5\n5.5,6.5 7.5,8.5\n"}) {
    CAPTURE(file);
    CHECK_THROWS_WITH(read(file), mentions("ReadOptions::columns"));
  }
}

TEST_CASE("a guess is told to the user") {
  CHECK(notes("x,y\n1,2\n3,4\n").empty());
  CHECK(notes("NACA 0012\n1 0\n0.5 0.1\n").empty());
  CHECK_THAT(notes("x,y,t\n1,2,0\n3,4,1\n"), mentions("\"x\", \"y\""));
  CHECK_THAT(notes("5,5,0\n6,4,8\n5,3,17\n4,4,25\n3,3,31\n"), mentions("time"));
  CHECK_THAT(notes("0,1\n50.1,20.2\n50.2,20.3\n"), mentions("line 1"));
  CHECK_THAT(notes("1,2\n3,4\nDrawn in May, 1997\n"), mentions("line 3"));
  CHECK_THAT(notes("1 2\n3 4\n5 was lost\n"), mentions("line 3"));
  CHECK_THAT(notes("oops 0.5\n1 2\n3 4\n"), mentions("line 1"));
}

TEST_CASE("both airfoil layouts give one curve from tail to tail") {
  const Table section{{1, 0.01}, {0.6, 0.08}, {0.2, 0.07}, {0, 0}, {0.3, -0.04}, {1, -0.01}};
  const std::string upper = "0 0\n0.2 0.07\n0.6 0.08\n1 0.01\n";
  const std::string lower = "0 0\n0.3 -0.04\n1 -0.01\n";
  CHECK(points("Wing 12\n1 0.01\n0.6 0.08\n0.2 0.07\n0 0\n0.3 -0.04\n1 -0.01\n") == section);
  CHECK(points("Wing 12\n4. 3.\n\n" + upper + "\n" + lower) == section);
  CHECK(points("4 3\n" + upper + lower) == section);
  CHECK(points(upper + "\n" + lower) == section);
  CHECK(read("4 3\n" + upper + lower).lines == std::vector<std::size_t>{5, 4, 3, 2, 7, 8});
  CHECK_THROWS_WITH(read("Wing\n4 4\n" + upper + lower), mentions("line 2 looks like the counts"));
  CHECK_THROWS_WITH(read(upper + "999.0 999.0\n" + lower), mentions("line 5 starts another element"));
  // Pixels whose first happens to add up to their number.
  CHECK(points("3 3\n2 4\n2 5\n3 6\n4 5\n4 4\n4 3\n").size() == 7);
}

TEST_CASE("a long file reads back exactly, in any locale") {
  struct Commas : std::numpunct<char> {
    [[nodiscard]] char do_decimal_point() const override { return ','; }
  };
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  Table expected;
  std::string file;
  for (int i = 0; i < 6000; ++i) {
    expected.push_back({normal(random), 1e9 * normal(random)});
    file += text(expected.back()[0], ',', expected.back()[1], "\r\n");
  }
  const std::locale before = std::locale::global(std::locale(std::locale::classic(), new Commas));
  const Table found = points(file);
  std::locale::global(before);
  CHECK(found == expected);
  CHECK(points(encoded({file.begin(), file.end()}, 2, false)) == expected);
  CHECK_THROWS_WITH(read(file + "1,x\r\n"), mentions("line 6001,"));
}

TEST_CASE("what is not a table is refused") {
  CHECK_THROWS_WITH(read(""), mentions("no points"));
  CHECK_THROWS_WITH(read("x,y\n"), mentions("no points"));
  CHECK_THROWS_WITH(read("x\n1\n2\n"), mentions("line 2"));
  CHECK_THROWS_WITH(read("PK\3\4...."), mentions("CSV"));
  CHECK_THROWS_WITH(read(std::string("1,2\n3,\0", 7)), mentions("not a text file"));
  CHECK_THROWS_WITH(read(std::string(2'000'000, '1')), mentions("limit"));
  CHECK_THROWS_WITH(batten::read_points("no such file.csv"), mentions("cannot read no such file.csv"));
}

TEST_CASE("rows are split into outlines by empty lines, words or a column") {
  using Numbers = std::vector<std::size_t>;
  CHECK(read("\n0 0\n# remark\n1 1\n\n\n2 2\nPEN UP\n3 3\n4 4\n\n", {.split = "blank"}).outlines ==
        Numbers{0, 0, 1, 2, 2});
  CHECK(read("x,y\n0,0\n,\n1,1\n", {.split = "blank"}).outlines == Numbers{0, 1});
  CHECK(read("lake,x,y\nb,0,0\na,1,1\nb,2,2\n", {.split = "lake"}).outlines == Numbers{0, 1, 0});
  const batten::PointTable table = read("7 0 0\n7 1 1\n3 2 2\n", {.split = "1"});
  CHECK(table.outlines == Numbers{0, 0, 1});
  CHECK(table.points.cols() == 2);
  CHECK(read("0 0\n\n1 1\n").outlines.empty());
  CHECK_THROWS_WITH(read("x,y,id\n0,0,a\n1,1,\n", {.split = "id"}), mentions("line 3 has nothing in column 3"));
}

TEST_CASE("rows that look like several outlines get a note") {
  const std::string squares = "0 0\n1 0\n1 1\n0 1\n\n9 0\n10 0\n10 1\n9 1\n";
  CHECK_THAT(read(squares).notes.at(0), mentions(R"(split = "blank")"));
  CHECK(read(squares, {.split = "none"}).notes.empty());
  CHECK_THAT(read("x,y,id\n0,0,a\n1,0,a\n2,1,a\n0,9,b\n1,9,b\n2,8,b\n").notes.at(0), mentions(R"(split = "id")"));
  CHECK(read("0 0\n1 0\n2 1\n3 1\n\n4 2\n5 2\n6 3\n").notes.empty());
  CHECK(read("x,y,gear\n0,0,a\n1,0,a\n2,1,a\n3,1,b\n4,2,b\n5,2,b\n").notes.empty());
}

TEST_CASE("dates and times are read as seconds") {
  // The expected values are from `date -u -d STAMP +%s`.
  const auto [stamp, seconds] = GENERATE(table<std::string, double>({{"2031-05-17T09:41:00Z", 1936777260},
                                                                     {"2031-05-17 09:41:00.25", 1936777260.25},
                                                                     {"2031-05-17T11:41:00+02:00", 1936777260},
                                                                     {"2031/5/17 9:41", 1936777260},
                                                                     {"2024-02-29", 1709164800},
                                                                     {"1969-12-31T23:59:59Z", -1},
                                                                     {"09:41:07", 34867}}));
  INFO(stamp);
  const std::string log = text("time,x,y\n", stamp, ",1,2\n", stamp, ",3,4\n");
  CHECK(points(log, {.columns = {"time", "y"}}) == Table{{seconds, 2}, {seconds, 4}});
  CHECK(points(text("time,level\n", stamp, ",2\n", stamp, ",4\n")) == Table{{seconds, 2}, {seconds, 4}});
}

TEST_CASE("a time of day goes on past midnight, and a date may have its time in the next cell") {
  CHECK(points("23:59:59,1\n00:00:01,2\n") == Table{{86399, 1}, {86401, 2}});
  CHECK(points("1970-01-02 00:00:05 1\n1970-01-03 00:00:06 2\n") == Table{{86405, 1}, {172806, 2}});
}

TEST_CASE("a time that is impossible or has two meanings is refused by its line") {
  const std::string stamp = GENERATE("2031-02-29T09:41:00Z", "2031-05-17T09:61:00Z", "03/04/2031 09:41:00", "09:41:00");
  const std::string log = text("time,x,y\n2031-01-01T00:00:00Z,1,2\n", stamp, ",3,4\n2031-06-01T00:00:00Z,5,6\n");
  CHECK_THROWS_WITH(points(log, {.columns = {"time", "y"}}), mentions("line 3") && mentions("year first"));
}

TEST_CASE("a last row of totals is not silently a point") {
  const std::string named = "name,x,y\na,1,2\nb,2,3\nc,3,5\nd,4,4\n";
  CHECK(points(named + "Total,10,14\n") == points(named));
  CHECK_THAT(notes(named + "Total,10,14\n"), mentions("line 6") && mentions("totals"));
  const std::string bare = "1,2\n2,3\n3,5\n4,4\n";
  CHECK(points(bare + "10,14\n").size() == 5);
  CHECK_THAT(notes(bare + "10,14\n"), mentions("line 5 is the total"));
  CHECK(notes(bare + "10,15\n").empty());
}

TEST_CASE("settings above a table and a date below it are passed over") {
  const std::string rows = "1.5\t-2\n0.25\t4\n-3\t0.5\n";
  CHECK(points("NAME\ta\nGAIN\t2.5\nTOP\t1e3\n" + rows) == plane);
  CHECK(points("GAIN\t2.5\nDATA\n" + rows) == plane);
  CHECK_THROWS_WITH(read("oops\t2.5\n" + rows), mentions("line 1"));
  for (const char* const date : {"3 may 2011", "21st March, 1999 by hand", "03.05.2011", "3/5/11 12:00"}) {
    CAPTURE(date);
    CHECK(points("1.5 -2\n0.25 4\n-3 0.5\n\n" + std::string(date) + "\n") == plane);
  }
  CHECK_THROWS_WITH(read("1.5 -2\n0.25 4\n3 may\n"), mentions("line 3"));
}
