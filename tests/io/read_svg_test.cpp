#include <batten/io/read_svg.hpp>
#include <numbers>
#include <sstream>
#include <support/catch.hpp>

namespace {

using batten::Outline;
using batten::detail::text;
using Xy = batten::detail::Vec<2>;
using Indices = std::vector<std::size_t>;

constexpr double pi = std::numbers::pi;

batten::OutlineTable read_whole(const std::string& file, double tolerance = 0.1) {
  std::istringstream in(file);
  return batten::read_svg(in, tolerance);
}

batten::OutlineTable read(const std::string& body, double tolerance = 0.1) {
  return read_whole("<svg viewBox='0 0 200 100'>\n" + body + "</svg>", tolerance);
}

std::string path(const std::string& data) { return "<path d='" + data + "'/>"; }

Outline only(const std::string& body, double tolerance = 0.1) {
  const batten::OutlineTable table = read(body, tolerance);
  REQUIRE(table.outlines.size() == 1);
  return table.outlines[0];
}

/// With y down again, and a loop's first point repeated.
std::vector<Xy> line_of(const Outline& outline) {
  std::vector<Xy> line;
  for (Eigen::Index i = 0; i < outline.points.rows(); ++i)
    line.emplace_back(outline.points(i, 0), -outline.points(i, 1));
  if (outline.closed) line.push_back(line.front());
  return line;
}

/// The farthest that a vertex of one polyline is from the other.
double apart(const std::vector<Xy>& one, const std::vector<Xy>& other) {
  double worst = 0;
  for (const auto& [from, to] : {std::pair{&one, &other}, {&other, &one}}) {
    for (const Xy& point : *from) {
      double least = HUGE_VAL;
      for (std::size_t i = 1; i < to->size(); ++i) {
        least = std::min(least, squared_distance_to_segment(point, (*to)[i - 1], (*to)[i]));
      }
      worst = std::max(worst, std::sqrt(least));
    }
  }
  return worst;
}

double apart(const std::string& body, const std::function<Xy(double)>& curve) {
  std::vector<Xy> truth;
  for (int i = 0; i <= 2000; ++i) truth.push_back(curve(i / 2000.0));
  return apart(line_of(only(body)), truth);
}

bool same(const std::string& body, const std::string& other) {
  return apart(line_of(only(body)), line_of(only(other))) < 0.01;
}

std::string polygon(int count, const std::function<Xy(double)>& curve) {
  std::string points;
  for (int i = 0; i < count; ++i)
    points += text(curve(2 * pi * i / count).x(), ',', curve(2 * pi * i / count).y(), ' ');
  return "<polygon points='" + points + "'/>";
}

std::string repeated(const std::string& part, int count) {
  std::string whole;
  for (int i = 0; i < count; ++i) whole += part;
  return whole;
}

}  // namespace

TEST_CASE("curves are followed to a twentieth of the tolerance") {
  CHECK(apart(path("M0 0C30 0 60 0 90 90"), [](double t) { return Xy{90 * t, 90 * t * t * t}; }) <= 0.005);
  CHECK(apart(path("M0 0Q50 0 100 80"), [](double t) { return Xy{100 * t, 80 * t * t}; }) <= 0.005);
  CHECK(apart("<ellipse cx='1' cy='2' rx='3' ry='2' transform='scale(20,5) skewX(45)'/>", [](double t) {
          const Xy p{1 + 3 * std::cos(2 * pi * t), 2 + 2 * std::sin(2 * pi * t)};
          return Xy{20 * (p.x() + p.y()), 5 * p.y()};
        }) <= 0.005);
}

TEST_CASE("an arc's flags choose among the four that join its ends") {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> any(-6, 6);
  for (int trial = 0; trial < 20; ++trial) {
    const double tilt = any(random);
    const double start = any(random);
    const double sweep = any(random);
    const auto truth = [&](double t) {
      const Xy p{40 * std::cos(start + t * sweep), 15 * std::sin(start + t * sweep)};
      return p.x() * Xy{std::cos(tilt), std::sin(tilt)} + p.y() * Xy{-std::sin(tilt), std::cos(tilt)};
    };
    const std::string data =
        text('M', truth(0).x(), ' ', truth(0).y(), "A40 15 ", tilt * 180 / pi, std::abs(sweep) > pi ? " 1" : " 0",
             sweep > 0 ? 1 : 0, truth(1).x(), ' ', truth(1).y());
    CAPTURE(data);
    CHECK(apart(path(data), truth) <= 0.005);
  }
  CHECK(same(path("M0 0A1 1 0 0 1 20 0"), path("M0 0A10 10 0 0 1 20 0")));
  CHECK(same(path("M0 0A0 5 0 0 1 20 0"), path("M0 0H20")));
  CHECK(same(path("M0 0A1e18 1e18 0 0 1 20 0"), path("M0 0H20")));
}

TEST_CASE("short forms mean what the long ones do") {
  CHECK(same(path("m1,2 3-4.5.5.5e1h+2v-1"), path("M 1 2 L 4 -2.5 L 4.5 2.5 L 6.5 2.5 L 6.5 1.5")));
  CHECK(same(path("M0 0c0 9 9 9 9 0s9-9 9 0"), path("M0 0C0 9 9 9 9 0C9 -9 18 -9 18 0")));
  CHECK(same(path("M0 0q5 9 10 0t10 0 10 0"), path("M0 0Q5 9 10 0Q15 -9 20 0Q25 9 30 0")));
  CHECK(same(path("M0 0Q5 9 10 0S20 9 30 0"), path("M0 0Q5 9 10 0C10 0 20 9 30 0")));
  CHECK(same("<rect x='10%' y='10%' width='1in' height='20' ry='50'/>", "<ellipse cx='68' cy='20' rx='48' ry='10'/>"));
  CHECK(same("<line x1='1' y2='72pt'/>", path("M1 0L0 96")));
  const std::vector<Outline> two = read(path("M5 5h9v9zl-3 0m1 1")).outlines;
  REQUIRE(two.size() == 2);
  CHECK((two[0].closed && two[0].points.rows() == 3 && !two[1].closed));
  CHECK(line_of(two[1]) == std::vector<Xy>{{5, 5}, {2, 5}});
}

TEST_CASE("transforms, copies and viewports place a shape") {
  const std::string hook = "<path id='a' d='M0 0H10V5'/>";
  const std::string hidden = "<defs>" + hook + "<symbol id='s' viewBox='0 0 10 5'>" + hook + "</symbol></defs>";
  CHECK(
      same("<g transform='translate(5) rotate(90)'><g transform='scale(2)'>" + hook + "</g></g>", path("M5 0V20H-5")));
  CHECK(same("<g transform='rotate(180,5,0),matrix(1 0 0 2 0 1)'>" + hook + "</g>", path("M10 -1H0V-11")));
  CHECK(
      same("<g transform='scale(9)' style='fill:red; transform: translate(1px, 2px) rotate(.25turn)'>" + hook + "</g>",
           path("M1 2V12H-4")));
  CHECK(same(hidden + "<use xlink:href='#a' x='1' transform='scale(2)'/>", path("M2 0H22V10")));
  CHECK(same(hidden + "<use href='#s' width='20' height='20'/>", path("M0 5H20V15")));
  CHECK(same(
      "<svg x='1' width='20' height='20' viewBox='0 0 10 5' preserveAspectRatio='xMaxYMin slice'>" + hook + "</svg>",
      path("M-19 0H21V20")));
}

TEST_CASE("what is not shown is not read, and what is left out is noted") {
  const std::string line = path("M0 0H9");
  CHECK(only("<g display='none'>" + line + "</g><g style='visibility:hidden'>" + line + "<a visibility='visible'>" +
             path("M0 0H1V1") + "</a></g><clipPath>" + line + "</clipPath><other:path d='M0 0H9'/><circle r='0'/>")
            .points.rows() == 3);
  for (const auto& [body, word] :
       {std::pair{"<text>a</text>", "text"},
        {"<path d='M1 1z'/>", "single points"},
        {"<style>.a:hover{display:none}</style><g class='a'/>", "style sheets"},
        {"<flowRoot><flowRegion><rect width='9' height='9'/></flowRegion></flowRoot>", "text"},
        {"<svg width='5' height='5'><circle r='9'/></svg>", "not clipped"},
        {"<path d='M0 0H1' marker-end='url(#m)'/>", "markers"},
        {"<g clip-path='url(#c)'/>", "clip"},
        {"<use href='other.svg#a'/>", "not in this file"}}) {
    CHECK_THAT(read(line + body).notes.at(0), mentions(word));
  }
  CHECK(read_whole("<s:svg xmlns:s='x'><s:path d='M0 0H1'/></s:svg>").outlines.size() == 1);
}

TEST_CASE("a shape that is not painted is left out, unless none is") {
  const auto is_read = [](const std::string& paint, const std::string& sheet = "") {
    return read("<style>" + sheet +
                "</style><circle r='1'/><g fill='none'><g class='a b'><rect id='r' width='9' height='9' " + paint +
                "/></g></g>")
               .outlines.size() == 2;
  };
  CHECK((is_read("fill='red'") && is_read("stroke='red'") && is_read("style='FILL: Red'")));
  for (const char* const paint : {"", "fill='red' opacity='0'", "fill='red' fill-opacity='0%'",
                                  "stroke='red' stroke-width='0'", "fill='red' style='/* a; */ display : NONE'"})
    CHECK_FALSE(is_read(paint));
  for (const char* const sheet :
       {"rect{fill:red}", "x, .a.b > #r {stroke:red}", "svg g rect{fill:red}", "#r{fill:red} .a rect{fill:none}",
        "rect:hover{fill:red}", "@font-face{a:b} /* } */ .b{fill:red}"})
    CHECK(is_read("", sheet));
  for (const char* const sheet : {"svg > rect{fill:red}", ".a.c{fill:red}", "rect{fill:red} rect{fill:none}"})
    CHECK_FALSE(is_read("", sheet));
  CHECK_FALSE(is_read("style='fill:red'", "rect{fill:none !important}"));
  CHECK_THAT(read("<path fill='none' d='M0 0H9'/>").notes.at(0), mentions("no shape is painted"));
}

TEST_CASE("CSS places a shape, and namespaces name it, as in a browser") {
  CHECK(same("<circle style='cx:50px;cy:50%;r:30px' r='5'/>", "<circle cx='50' cy='50' r='30'/>"));
  CHECK(same("<path d='M0 0H1' style='d:path(\"M0 0V9\")'/>", path("M0 0V9")));
  CHECK(same("<path d='M0 0H10' transform='rotate(180)' transform-origin='25% bottom'/>", path("M100 200H90")));
  CHECK(same("<path d='M0 0H10' style='transform:none;transform-box:fill-box'/>", path("M0 0H10")));
  CHECK(same("<symbol id='s' display='none'>" + path("M0 0H10") + "</symbol><use href='#s'/>", path("M0 0H10")));
  CHECK(read_whole(
            "<svg xmlns='a' xmlns:s='a' xmlns:t='b'><s:path d='M0 0H1'/><path d='M0 0H1'/><t:path d='M0 0H1'/></svg>")
            .outlines.size() == 2);
}

TEST_CASE("corners are marked, and the vertices of a flattened curve are not") {
  const auto circle = [](double a) { return Xy{50 * std::cos(a), 50 * std::sin(a)}; };
  CHECK(only(path("M0 0H30H60V40")).corners == Indices{2});
  CHECK(only(path("M0 0H100L200 9")).corners == Indices{1});
  CHECK(only("<rect width='1' height='1'/>").corners == Indices{0, 1, 2, 3});
  CHECK(only(path("M0 0H9V9H0V.01z")).corners.size() == 4);
  CHECK(only(path("M0 0C9 0 9 9 0 9C5 9 5 0 0 0z")).corners.size() == 2);
  CHECK(only(polygon(12, circle)).corners.size() == 12);
  CHECK(only(polygon(60, circle)).corners.empty());
  CHECK(only(polygon(3000, [&](double a) {
          return Xy{circle(a).x(), std::max(circle(a).y(), 0.0)};
        })).corners.size() == 2);
  CHECK(only(polygon(900,
                     [&](double a) {
                       return Xy{std::round(circle(a).x()), std::round(circle(a).y())};
                     }),
             1)
            .corners.empty());
  CHECK(only("<rect width='30' height='20' rx='4'/>").corners.empty());
  CHECK(only(path("M0 0C0 9 9 9 9 0C9.1 -9 18 -9 18 0")).corners.empty());
}

TEST_CASE("a broken drawing is refused by line and place") {
  CHECK_THROWS_WITH(read(path("M0 0L1 x")), mentions("line 2, <path>: d needs a finite number at character 8"));
  CHECK_THROWS_WITH(read(path("L1 1")), mentions("M or m"));
  CHECK_THROWS_WITH(read(path("M0 0H1z 5")), mentions("a command"));
  CHECK_THROWS_WITH(read(path("M0 0A1 1 0 2 0 1 1")), mentions("0 or 1"));
  CHECK_THROWS_WITH(read(path("M1e308 0h1e308")), mentions("too large"));
  CHECK_THROWS_WITH(read("<polygon points='1 2 3'/>"), mentions("where it ends"));
  CHECK_THROWS_WITH(read("<circle r='2em'/>"), mentions("unit"));
  CHECK_THROWS_WITH(read("<circle r='-2'/>"), mentions("negative"));
  CHECK_THROWS_WITH(read("<g transform='rotate(1,2)'/>"), mentions("count of numbers"));
  CHECK_THROWS_WITH(read("<g transform='rotate(1)' style='transform-box:fill-box'/>"), mentions("transform-box"));
  CHECK_THROWS_WITH(read("<g>\n"), mentions("line 3 is not valid XML"));
  CHECK_THROWS_WITH(read("<text>a</text>"), mentions("no path or shape; text"));
  CHECK_THROWS_WITH(read_whole("<svg/><svg/>"), mentions("second document"));
  CHECK_THROWS_WITH(read(path("M0 0H1"), 0), mentions("tolerance is 0"));
  CHECK_THROWS_WITH(batten::options_for_svg({.norm = batten::Norm::rms}), mentions("norm"));
}

TEST_CASE("a small file cannot ask for unbounded work") {
  CHECK_THROWS_WITH(read(repeated("<g>", 50'000) + repeated("</g>", 50'000)), mentions("limit of 256"));
  CHECK_THROWS_WITH(read("<g id='a'><use href='#a'/></g>"), mentions("refers to itself"));
  CHECK_THROWS_WITH(read("<circle r='1'/>", 1e-300), mentions("more points than the limit"));
  std::string copies = "<g id='0'/>";
  for (int k = 1; k < 12; ++k)
    copies += text("<g id='", k, "'>", repeated(text("<use href='#", k - 1, "'/>"), 10), "</g>");
  CHECK_THROWS_WITH(read(copies), mentions("more elements than the limit"));
}

TEST_CASE("no entity is expanded") {
  const std::string doctype = "<!DOCTYPE svg [<!ENTITY far SYSTEM 'drawing.svg'><!ENTITY d '<g/>M0 0H5'>]>";
  CHECK(batten::is_svg("\xEF\xBB\xBF<?xml version='1.0'?><!-- <gpx> isn't -->" + doctype + "<svg>"));
  CHECK_FALSE(batten::is_svg("<html><svg>"));
  const batten::OutlineTable table = read_whole(doctype + "<svg>&far;<path d='M0&#10;0H1'/></svg>");
  CHECK(table.outlines.size() == 1);
  CHECK_THAT(table.notes.at(0), mentions("not expanded"));
  CHECK_THROWS_WITH(read_whole(doctype + "<svg><path d='&d;'/></svg>"), mentions("&d;"));
}

TEST_CASE("UTF-16 is read") {
  std::string wide = "\xFF\xFE";
  for (const char c : std::string("<svg><path d='M0 0H1'/></svg>")) wide += {c, '\0'};
  CHECK(batten::is_svg(wide));
  CHECK(read_whole(wide).outlines.size() == 1);
  wide = "\xFF\xFE";
  for (const char16_t c : std::u16string(
           u"<svg><defs><circle id='\u5186' r='1'/><path id='\u7DDA' d='M0 0H1'/></defs><use href='#\u7DDA'/></svg>"))
    wide += {static_cast<char>(c & 255), static_cast<char>(c >> 8)};
  CHECK(read_whole(wide).outlines.at(0).points.rows() == 2);
}
