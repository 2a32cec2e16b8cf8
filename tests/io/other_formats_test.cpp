// GPX, PLY, and the formats that are refused by name.

#include <batten/io/read_gpx.hpp>
#include <sstream>
#include <support/catch.hpp>

namespace {

using namespace std::string_literals;
using Indices = std::vector<std::size_t>;

const std::filesystem::path walk = std::filesystem::path(BATTEN_DATA_DIR) / "../../tests/io/walk.gpx";

batten::Tracks gpx(const std::string& body, const batten::ReadOptions& options = {}) {
  std::istringstream in("<gpx>\n" + body + "</gpx>");
  return batten::read_gpx(in, options);
}

std::string route(const std::string& from, const std::string& to) {
  return "<rte><rtept " + from + "/><rtept " + to + "/></rte>";
}

batten::PointTable table(const std::string& file, const batten::ReadOptions& options = {}) {
  std::istringstream in(file);
  return batten::read_points(in, options);
}

const std::string ply =
    "ply\r\nformat ascii 1.0\ncomment 1 2 3\nelement camera 1\nproperty float f\nelement vertex 2\nproperty float nx\n"
    "property list uchar int seen\nproperty double y\nproperty double x\n";

}  // namespace

TEST_CASE("GPX is read in metres from its first point") {
  const auto [track, origin] = batten::read_gpx(walk, {.columns = {"x", "y", "z"}, .extra_columns = {"time"}});
  CHECK((origin.latitude == 60 && origin.longitude == 10));
  // At 60 degrees on WGS 84, a degree of latitude is 111,412 m and one of longitude 55,800 m.
  CHECK_THAT(track.points(1, 1), WithinAbs(111.412, 1e-3));
  CHECK_THAT(track.points(2, 0), WithinAbs(55.8, 1e-3));
  CHECK(track.points(2, 2) == 7);
  CHECK(track.extra.at(0) == std::vector{1e9, 1e9 + 60.5, 1e9 + 120});
  CHECK(track.lines == Indices{5, 6, 7});
  CHECK(track.outlines.empty());
  CHECK(track.notes.size() == 2);
  CHECK(batten::read_gpx(walk).table.points.cols() == 2);
  CHECK_THAT(batten::read_gpx(walk, {}, batten::LocalPlane{10, 60.001}).table.points(0, 1), WithinAbs(-111.412, 1e-3));
}

TEST_CASE("the plane has no seam at the antimeridian or a pole, and leads back to degrees") {
  CHECK_THAT(gpx(route("lat='0' lon='179.9995'", "lat='0' lon='-179.9995'")).table.points(1, 0),
             WithinAbs(111.319, 1e-3));
  CHECK_THAT(gpx(route("lat='89.9995' lon='0'", "lat='89.9995' lon='180'")).table.points(1, 1),
             WithinAbs(111.694, 1e-3));
  const batten::LocalPlane plane{-70, -33};
  const auto [x, y] = plane.to_metres(-50, -10);
  CHECK_THAT(plane.to_degrees(x, y)[0], WithinAbs(-50, 1e-11));
  CHECK_THAT(plane.to_degrees(x, y)[1], WithinAbs(-10, 1e-11));
}

TEST_CASE("each segment and route that moves is an outline") {
  const std::string here = "lat='1' lon='1'";
  const batten::PointTable three =
      gpx(route(here, "lat='2' lon='1'") + route(here, here) + route(here, "lat='1' lon='20'")).table;
  CHECK(three.outlines == Indices{0, 0, 1, 1});
  CHECK_THAT(three.notes.at(0), mentions("stay in one place"));
  CHECK_THAT(three.notes.at(1), mentions("shortens distances by up to 5.4%"));
}

TEST_CASE("a GPX point without a value is passed over, and Garmin's route points count") {
  const std::string high = "><ele>5</ele></rtept>";
  const batten::PointTable some =
      gpx("<rte><rtept lat='0' lon='0'/><rtept lat='1' lon='0'" + high + "<rtept lat='2' lon='0'" + high + "</rte>",
          {.columns = {"x", "y", "ele"}})
          .table;
  CHECK(some.points.rows() == 2);
  CHECK_THAT(some.notes.at(0), mentions("no <ele>; such points are passed over: 1"));
  const std::string road =
      "<extensions><g:RoutePointExtension><g:rpt lat='1' lon='0'/></g:RoutePointExtension></extensions>";
  const Eigen::MatrixXd points =
      gpx("<rte><rtept lat='0' lon='0'>" + road + "</rtept><rtept lat='2' lon='0'/></rte>").table.points;
  CHECK((points.rows() == 3 && points(0, 1) < points(1, 1) && points(1, 1) < points(2, 1)));
}

TEST_CASE("broken GPX is refused by line") {
  const std::string here = "lat='1' lon='1'";
  CHECK_THROWS_WITH(gpx(route(here, "lat='1'")), mentions("line 2 has a point with no lon"));
  CHECK_THROWS_WITH(gpx(route(here, "lat='1,5' lon='1'")), mentions("\"1,5\" for lat"));
  CHECK_THROWS_WITH(gpx(route(here, "lat='91' lon='1'")), mentions("no place on Earth"));
  CHECK_THROWS_WITH(gpx(route(here, "lat='1' lon='170'")), mentions("too far"));
  CHECK_THROWS_WITH(gpx(route(here, here), {.extra_columns = {"time"}}), mentions("no <time>"));
  CHECK_THROWS_WITH(gpx("<wpt " + here + "/>"), mentions("only waypoints"));
}

TEST_CASE("text PLY gives its vertices, by the names of their properties") {
  const std::string body = "end_header\n35\n9 2 4 4 1 2\n8 0 3 4\n";
  const batten::PointTable read = table(ply + body, {.extra_columns = {"nx"}});
  CHECK(read.points == Eigen::MatrixXd{{2, 1}, {4, 3}});
  CHECK(read.extra.at(0) == std::vector{9.0, 8.0});
  CHECK(read.lines == Indices{13, 14});
  CHECK(table(ply + body, {.columns = {"nx", "3"}}).points == Eigen::MatrixXd{{9, 1}, {8, 3}});
  CHECK(table(ply + "element face 1\nproperty list uchar int v\n" + body + "3 0 1 1\n").points.rows() == 2);
  CHECK_THROWS_WITH(table(ply + body + "1 0 1 1\n"), mentions("follows the 2 vertices"));
  CHECK_THROWS_WITH(table(ply + "end_header\n35\n9 0 1 2\n"), mentions("ends after 1 of its 2"));
  CHECK_THROWS_WITH(table(ply + "end_header\n35\n9 1 1 2\n"), mentions("line 13"));
  CHECK_THROWS_WITH(table(ply + "end_header\n35\n9 0 nan 2\n"), mentions("no finite number for y"));
  CHECK_THROWS_WITH(table(ply + body, {.columns = {"x", "seen"}}), mentions("is a list"));
  CHECK_THROWS_WITH(table(ply), mentions("end_header"));
}

TEST_CASE("another format is refused by its name") {
  for (const auto& [start, name] : {std::pair{"\x89PNG\r\n\x1A\n\0\0\0"s, "PNG"},
                                    {"\xFF\xD8\xFF\xE0", "JPEG"},
                                    {"GIF89a\1\0"s, "GIF"},
                                    {"PK\3\4", "workbook"},
                                    {"\0\0\x27\x0A\0\0"s, "shapefile"},
                                    {"%PDF-1.4\n1 0 obj\n", "PDF"},
                                    {"999\r\nby hand\r\n  0\r\nSECTION\r\n", "DXF"},
                                    {"solid a\nfacet normal 0 0 1\n", "STL"},
                                    {"ply\nformat binary_little_endian 1.0\n", "binary PLY"},
                                    {"<?xml version='1.0'?>\n<kml>\n1,2\n3,4\n", "KML"},
                                    {"<?xml version='1.0'?><plan>\n1,2\n3,4\n", "<plan>"}}) {
    CHECK_THROWS_WITH(table(start), mentions(name));
  }
  for (const std::string title : {"PAR1,PAR2", "BM survey", "<x>,<y>", "solid wall", "ply"}) {
    CAPTURE(title);
    CHECK(table(title + "\n1,2\n3,4\n").points.rows() == 2);
  }
}
