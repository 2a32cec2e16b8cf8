#include "support/arc_paths.hpp"

#include <batten/io/json.hpp>
#include <batten/io/read_svg.hpp>
#include <batten/io/save.hpp>
#include <sstream>

using namespace support;
using batten::ArcPath;
using batten::Document;
using batten::Move;

namespace {

/// A slot: two lines and two half circles, clockwise.
ArcPath slot() {
  return {{{{0, 2}, {10, 2}},
           {{10, 2}, {10, -2}, {10, 0}, -tau / 2},
           {{10, -2}, {0, -2}},
           {{0, -2}, {0, 2}, {0, 0}, -tau / 2}},
          true};
}

ArcPath bore() { return {{{{6, 0}, {6, 0}, {5, 0}, tau}}, true}; }

std::string gcode_of(const Document& document, const batten::GcodeOptions& options = {}) {
  std::ostringstream out;
  batten::write_gcode(out, document, options);
  return out.str();
}

std::string dxf_of(const Document& document, bool edges = false) {
  std::ostringstream out;
  batten::write_dxf(out, document, {edges});
  return out.str();
}

batten::OutlineTable read(const std::string& svg) {
  std::istringstream in(svg);
  return batten::read_svg(in, 0.01);
}

}  // namespace

TEST_CASE("G-code has its units, the caller's lines round each cut, and a feed") {
  CHECK(
      gcode_of({.title = "slot", .tolerance = 0.1, .paths = {slot(), bore()}}, {250, {"M3"}, {"M5"}}) ==
      "(title slot)\nG17 G21 G90 G94\n"
      "G0 X0.0 Y2.0\nM3\nF250.0\nG1 X10.0 Y2.0\nG2 X10.0 Y-2.0 I0.0 J-2.0\nG1 X0.0 Y-2.0\nG2 X0.0 Y2.0 I0.0 J2.0\nM5\n"
      "G0 X6.0 Y0.0\nM3\nF250.0\nG3 X6.0 Y0.0 I-1.0 J0.0\nM5\nM2\n");
  CHECK_THAT(gcode_of({.paths = {bore()}, .unit = 25.4}), mentions("G20") && mentions("I-1.0 "));
  CHECK_THAT(gcode_of({.paths = {bore()}, .unit = 0.1}), mentions("G21") && mentions("I-0.1 "));
}

TEST_CASE("A title stays a comment, whatever it holds") {
  CHECK(gcode_of({.title = "a) G0 Z-9\nM3;%(MSG!"}).starts_with("(title a_ G0 Z-9_M3___MSG_)\nG17"));
}

TEST_CASE("G-code is ASCII, and has no arc so small that a controller would refuse it") {
  CHECK(gcode_of({.title = "\xC3\x84"}).starts_with("(title __)"));
  const std::string words = gcode_of({.tolerance = 0.01, .paths = {{{{{1e-3, 0}, {0, 1e-3}, {0, 0}, tau / 4}}}}});
  CHECK_THAT(words, !mentions("G3") && mentions("G1 X0.0 Y0.001\n"));
}

TEST_CASE("Rounding makes no whole circle of a tiny arc, and no tiny arc of a nearly whole one") {
  const auto arc = [](double sweep) {
    return Document{.tolerance = 0.1, .paths = {{{{{1, 0}, {std::cos(sweep), std::sin(sweep)}, {0, 0}, sweep}}}}};
  };
  CHECK_THAT(gcode_of(arc(1e-6)), !mentions("G3"));
  CHECK_THAT(gcode_of(arc(tau - 1e-6)), mentions("G3 X-1.0 Y0.0 I-1.0 J0.0\nG3 X1.0 Y0.0 I1.0 J0.0\n"));
}

TEST_CASE("G-code has the decimals that the tolerance needs, and refuses what it cannot hold") {
  const ArcPath line{{{{0, 0}, {10.0 / 3, 0}}}};
  CHECK_THAT(gcode_of({.tolerance = 0.1, .paths = {line}}), mentions("X3.3333 "));
  CHECK_THAT(gcode_of({.tolerance = 1e-4, .paths = {line}}), mentions("X3.3333333 "));
  CHECK_THROWS_WITH(gcode_of({.tolerance = 0.1, .paths = {{{{{0, 0}, {1e13, 0}}}}}}), mentions("towards the origin"));
  CHECK_THROWS_WITH(gcode_of({.paths = {line}}, {.feed = -1}), mentions("feed"));
  CHECK_THROWS_WITH(gcode_of({.curves = {{1, false, {0, 0, 1, 1}, Eigen::Matrix2d::Identity()}}}),
                    mentions("no splines"));
}

TEST_CASE("DXF has a closed polyline with bulges, or an entity for each move, and states its units") {
  const Document part{.paths = {slot(), bore()}, .unit = 1};
  CHECK_THAT(dxf_of(part), mentions("AcDbPolyline\n 90\n4\n 70\n1\n") && mentions(" 10\n10\n 20\n2\n 42\n-0.99999") &&
                               mentions("CIRCLE") && mentions("$INSUNITS\n 70\n4\n"));
  CHECK_THAT(dxf_of(part, true), !mentions("LWPOLYLINE") && mentions("AcDbArc\n 50\n270\n 51\n90\n"));
  CHECK_THAT(dxf_of({.paths = {bore()}, .unit = 10}), mentions(" 40\n10\n") && mentions("$INSUNITS\n 70\n4\n"));
  CHECK_THAT(dxf_of({.paths = {bore()}, .unit = 25.4}), mentions("$INSUNITS\n 70\n1\n"));
}

TEST_CASE("JSON gives paths back to the bit, and refuses a broken one") {
  const auto again = [](const Document& document) {
    std::stringstream file;
    batten::write_json(file, document);
    return batten::read_json(file);
  };
  const Document read = again({.paths = {slot(), bore()}, .unit = 0.1});
  CHECK(read.paths == std::vector{slot(), bore()});
  CHECK(read.unit == 0.1);
  ArcPath broken = slot();
  broken.moves[1].sweep = -3;
  CHECK_THROWS_WITH(again({.paths = {broken}}), mentions("move 1 does not end"));
  broken.moves[1].from[0] = 9;
  CHECK_THROWS_WITH(again({.paths = {broken}}), mentions("move 1 does not start"));
}

TEST_CASE("Plain SVG holds the same path at the same physical size") {
  std::ostringstream out;
  batten::write_svg(out, {.paths = {slot()}, .unit = 2});
  const batten::OutlineTable drawing = read(out.str());
  CHECK_THAT(drawing.unit, WithinRel(2, 1e-6));
  const Eigen::MatrixXd& rows = drawing.outlines.at(0).points;
  Points2 points(std::size_t(rows.rows()));
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = rows.row(Eigen::Index(i));
  CHECK(farthest_from(points, true, 0, samples_of(slot(), 30)) < 1e-3);
}

TEST_CASE("An SVG's unit comes from its size and its viewBox") {
  const auto unit = [](const std::string& size) { return read("<svg " + size + "><circle r='4'/></svg>").unit; };
  CHECK_THAT(unit("width='10cm' height='30cm' viewBox='0 0 1000 1000'"), WithinRel(0.1));
  CHECK_THAT(unit("height='2in' viewBox='0 0 5 2'"), WithinRel(25.4));
  CHECK_THAT(unit("width='80mm' height='80mm'"), WithinRel(25.4 / 96));
  CHECK(unit("width='100' height='100%' viewBox='0 0 10 10'") == 0);
  CHECK(unit("width='1cm' height='3cm' viewBox='0 0 10 10' preserveAspectRatio='none'") == 0);
}

TEST_CASE("The picture and CSV show paths too") {
  std::ostringstream out;
  batten::write_picture(out, {.paths = {slot(), bore()}});
  CHECK_THAT(out.str(), mentions("2 paths, 2 lines, 3 arcs") && !mentions("control polygon"));
  batten::write_csv(out, {.paths = {bore()}}, 4);
  CHECK_THAT(out.str(), mentions("t,x,y\n0,6,0\n"));
}
