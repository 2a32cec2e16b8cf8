#include <batten/io/read_svg.hpp>
#include <batten/io/simplify.hpp>
#include <regex>
#include <sstream>

#include "support/catch.hpp"
#include "support/shapes.hpp"

using namespace support;

namespace {

using batten::detail::text;
using Xy = Eigen::Vector2d;

std::string drawing(const std::string& body) { return "<svg viewBox='-100 -100 400 400'>" + body + "</svg>"; }
std::string path(const std::string& data, const std::string& more = "") {
  return "<path " + more + " d='" + data + "'/>";
}

batten::Simplified simplified(const std::string& file, const batten::SimplifyOptions& options) {
  std::istringstream in(file);
  return batten::simplify(in, options);
}

std::string smaller(const std::string& file, double tolerance) { return simplified(file, {tolerance}).bytes; }

/// The value of the first attribute d.
std::string data_of(const std::string& file) {
  const std::size_t start = file.find(" d='") + 4;
  return file.substr(start, file.find('\'', start) - start);
}

std::string smaller_data(const std::string& data, double tolerance, const std::string& more = "") {
  return data_of(smaller(drawing(path(data, more)), tolerance));
}

std::string flattened(const Points2& points, char first = 'M') {
  std::string data;
  for (const Xy& point : points) data += text(data.empty() ? first : 'L', point.x(), ' ', point.y());
  return data;
}

Points2 scaled(Points2 points, double factor, const Xy& shift = {0, 0}) {
  for (Xy& point : points) point = factor * point + shift;
  return points;
}

/// What a file shows, as polylines within `error` of it. A loop ends on its first point.
std::vector<Points2> shown(const std::string& file, double error) {
  std::istringstream in(file);
  std::vector<Points2> lines;
  for (const batten::Outline& outline : batten::read_svg(in, 20 * error).outlines) {
    Points2& line = lines.emplace_back();
    for (const auto& row : outline.points.rowwise()) line.emplace_back(row(0), -row(1));
    if (outline.closed) line.push_back(line.front());
  }
  return lines;
}

double distance(const Xy& point, const Points2& line) {
  double least = HUGE_VAL;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const double x = point.x() - line[i - 1].x();
    const double y = point.y() - line[i - 1].y();
    const double dx = line[i].x() - line[i - 1].x();
    const double dy = line[i].y() - line[i - 1].y();
    const double share = std::clamp((x * dx + y * dy) / (dx * dx + dy * dy + 1e-300), 0.0, 1.0);
    least = std::min(least, (x - share * dx) * (x - share * dx) + (y - share * dy) * (y - share * dy));
  }
  return std::sqrt(least);
}

/// The farthest that the vertices of one line, and the middles of its chords, are from the other.
double reach(const Points2& from, const Points2& to) {
  double worst = distance(from[0], to);
  for (std::size_t i = 1; i < from.size(); ++i)
    worst = std::max({worst, distance(from[i], to), distance((from[i - 1] + from[i]) / 2, to)});
  return worst;
}

/// The farthest that an outline has moved, in tolerances.
double moved(const std::string& file, double tolerance) {
  const std::vector<Points2> old = shown(file, tolerance / 200);
  const std::vector<Points2> made = shown(smaller(file, tolerance), tolerance / 200);
  REQUIRE(old.size() == made.size());
  double worst = 0;
  for (std::size_t k = 0; k < old.size(); ++k)
    worst = std::max({worst, reach(old[k], made[k]), reach(made[k], old[k])});
  return worst / tolerance;
}

std::ptrdiff_t count(const std::string& data, const std::string& letters) {
  return std::ranges::count_if(data, [&](char c) { return letters.find(c) != std::string::npos; });
}

std::string random_path(std::mt19937& random) {
  std::uniform_real_distribution<double> any(-1, 1);
  const auto numbers = [&](int many, double size) {
    std::string list;
    for (int k = 0; k < many; ++k) list += text(' ', std::round(1e4 * size * any(random)) / 1e4);
    return list;
  };
  std::string data = "M" + numbers(2, 50) + "l20 7";
  for (int k = 0; k < 8; ++k) {
    const double size = std::pow(10, 1.5 * any(random));
    const std::size_t kind = random() % 8;
    constexpr int counts[]{2, 1, 1, 6, 4, 4, 2, 3};
    data += "lhvcsqta"[kind] + numbers(counts[kind], size);
    if (kind == 7) data += text(' ', random() % 2, ' ', random() % 2, numbers(2, size));
  }
  return data + (random() % 2 == 0 ? "z" : "");
}

const std::string long_square = "M 10.00001 10.00001 L 90.00001 10.00001 L 90.00001 90.00001 L 10.00001 90.00001 Z";

}  // namespace

TEST_CASE("only the path data of a drawing changes") {
  const std::string head =
      "\xEF\xBB\xBF<?xml version='1.0'?>\r\n<!-- d='M1 1' -->\r\n<svg  width='9cm' viewBox='0 0 100 "
      "100'>\r\n<title>&amp;\xE9</title><g id='a&lt;'><path fill = \"red\" d = \"";
  const std::string middle = "\"\t/></g><rect x='1.00000' width='5' height='5'/><polygon points='";
  const std::string tail = "'></polygon></svg>\r\n";
  const batten::Simplified result =
      simplified(head + long_square + "&#10;" + middle + "20.0001 20, 30 20.0001, 40 20, 30.5 40" + tail, {0.1});
  CHECK(result.bytes == head + "m10 10h80v80H10z" + middle + "20,20 40,20 30.5,40" + tail);
  CHECK((result.ok() && result.format == "svg" && result.nodes_before == 8 && result.nodes_after == 7));
}

TEST_CASE("path data takes its shortest form") {
  CHECK(smaller_data("M 0.50 0.50 L 10.25 -20.5 L 10.5 80.5", 0.001) == "m.5.5 9.75-21 .25 101");
  CHECK(smaller_data("M0,0 C0,-31 20,-47 41,-47 C62,-47 70,-90 70,-80", 0.01) == "m0 0c0-31 20-47 41-47s29-43 29-33");
  // Four cubics that stand for a circle, and a cubic that is a quadratic.
  CHECK(count(smaller_data("M90 50C90 72.0914 72.0914 90 50 90C27.9086 90 10 72.0914 10 50C10 27.9086 27.9086 10 50 "
                           "10C72.0914 10 90 27.9086 90 50Z",
                           0.05),
              "cCsS") == 0);
  CHECK(smaller_data("M0 0C20 40 50 40 90 0", 0.01) == "m0 0q30 60 90 0");
  CHECK(smaller_data("M12.000 17.000h0.0100M5.000 5.000z", 0.5, "stroke='red' stroke-linecap='round'") ==
        "m12 17h.01M5 5z");
}

TEST_CASE("a file that cannot be made smaller comes back as it is") {
  const std::string file = drawing(path("M1 1H9V9z"));
  const batten::Simplified result = simplified(file, {0.1});
  CHECK((result.bytes == file && result.nodes_after == result.nodes_before));
}

TEST_CASE("random paths stay within the tolerance") {
  std::mt19937 random(GENERATE(range(0U, 40U)));
  const std::string file = drawing(path(random_path(random), random() % 2 == 0 ? "stroke='red'" : ""));
  const double tolerance = std::array{0.024, 0.07, 0.51}[random() % 3];
  CAPTURE(file, tolerance);
  CHECK(moved(file, tolerance) <= 1.01);
  CHECK(simplified(file, {tolerance}).report.notes.empty());
}

TEST_CASE("the tolerance holds at the largest scale at which a path is drawn") {
  const std::string blob = path(flattened(flower(300)) + "z", "id='a'");
  for (const std::string& body :
       {"<g transform='scale(60 3) rotate(20)'>" + blob + "</g>",
        blob + "<use href='#a' transform='translate(99 99) scale(50)'/>",
        "<style>.big { transform: scale(50) }</style><g class='big'>" + blob + "</g>",
        "<symbol id='s' viewBox='-2 -2 4 4'>" + blob + "</symbol><use href='#s' width='200' height='200'/>"}) {
    CAPTURE(body.substr(0, 60));
    CHECK(moved(drawing(body), 0.1) <= 1.01);
    CHECK(smaller(drawing(body), 0.1).size() < body.size() / 15);
  }
  const std::string large = data_of(smaller(drawing("<g transform='scale(50)'>" + blob + "</g>"), 0.1));
  CHECK(data_of(smaller(
            drawing("<clipPath id='c'>" + blob + "</clipPath><g transform='scale(50)' clip-path='url(#c)'/>"), 0.1)) ==
        large);
}

TEST_CASE("lines stay lines and corners stay corners in flattened art") {
  // A slot with one round end, in steps of a degree and of a unit.
  Points2 slot =
      trace(181, false, [](double s) { return Xy(100 + 20 * std::sin(tau * s / 2), 30 - 20 * std::cos(tau * s / 2)); });
  for (int x = 99; x >= 0; --x) slot.emplace_back(x, 50);
  for (int x = 0; x < 100; ++x) slot.emplace_back(x, 10);
  const std::string data = smaller_data(flattened(slot) + "z", 0.1);
  CAPTURE(data);
  CHECK(data.find("H0V10z") != std::string::npos);
  CHECK(data.size() < 40);
}

TEST_CASE("traced pixels become smooth curves") {
  Points2 pixels = scaled(flower(3000), 60);
  for (Xy& point : pixels) point = point.array().round();
  const std::string file = drawing(path(flattened(pixels) + "z"));
  const std::string data = data_of(smaller(file, 1.2));
  CAPTURE(data);
  CHECK(data.size() < 350);
  CHECK(count(data, "lLhHvV") == 0);
  CHECK(moved(file, 1.2) <= 1.01);
}

TEST_CASE("shapes that met still meet") {
  const Points2 border = trace(200, false, [](double s) { return Xy(100 + 13 * std::sin(9 * s), 200 * s + 0.37); });
  const Points2 back(border.rbegin(), border.rend());
  // The widest crack along the border.
  const auto crack = [&](const std::string& neighbour) {
    const std::string file = drawing(path(flattened(border) + "H0V.37z") + neighbour);
    const std::vector<Points2> lines = shown(smaller(file, 0.5), 1e-4);
    CHECK(smaller(file, 0.5).size() < file.size() / 10);
    double widest = 0;
    for (const Xy& point : lines[0]) widest = std::max(widest, point.x() > 50 ? distance(point, lines[1]) : 0);
    return widest;
  };
  CHECK(crack(path(flattened(back) + "H200V200.37z")) <= 2e-4);
  CHECK(crack(path(flattened(scaled(border, 1, {0.001, 0})) + "H200V.37z")) <= 2e-4);
  CHECK(crack("<polygon points='" + std::regex_replace(flattened(back, ' '), std::regex("L"), " ") +
              " 200 .37 200 200.37'/>") <= 2e-4);
  // In other coordinates they cannot have the same numbers.
  CHECK(crack(path(flattened(scaled(back, 1 / 3.0)) + "H70V66.79z", "transform='scale(3)'")) <= 0.5 / 8);
}

TEST_CASE("a side stays on the rectangle or the edge of the canvas that it lies along") {
  const std::string data = "M10 10H60.41V70H10z";
  CHECK(smaller_data(data, 0.6) == "m10 10h50v60H10z");
  CHECK(data_of(smaller(drawing(path(data) + "<rect x='60.41' width='9' height='99'/>"), 0.6)) == "m10 10h50.4v60H10z");
  CHECK(data_of(smaller("<svg viewBox='0 0 60.41 99'>" + path(data) + "</svg>", 0.6)) == "m10 10h50.4v60H10z");
}

TEST_CASE("a hairline keeps its width, and a tiny shape its form") {
  const auto ring = [](double radius) { return flattened(scaled(flower(400), radius)) + "z"; };
  const std::vector<Points2> lines =
      shown(smaller(drawing(path(ring(60) + ring(60.4), "fill-rule='evenodd'")), 1), 0.005);
  double narrowest = HUGE_VAL;
  for (const Xy& point : lines[0]) narrowest = std::min(narrowest, distance(point, lines[1]));
  CHECK(narrowest > 0.03);
  CHECK(moved(drawing(path(ring(0.4))), 1) < 0.2);
}

TEST_CASE("the cap of a wide stroke does not swing") {
  const std::string data = "M0.2000 0.4000L3.2000 1.6000";
  CHECK(smaller_data(data, 0.6, "stroke='red' stroke-width='40' stroke-linecap='round'") == "m.2.4 3 1");
  CHECK(smaller_data(data, 0.6, "stroke='red' stroke-width='40'") == "m.2.4 3 1.2");
}

TEST_CASE("a thin stroke still ends on the line that it met") {
  const std::string roads = "<g fill='none' stroke='red' stroke-width='.1'>" + path("M0.3 0.2L100.3 50.2") +
                            path("M40.90 20.50L40.90 90.00") + "</g>";
  const std::vector<Points2> lines = shown(smaller(drawing(roads), 0.6), 0.01);
  CHECK(distance(lines[1][0], lines[0]) < 0.05);
}

TEST_CASE("paths whose nodes or scale matter are left as they are, with a note") {
  const std::string own = path(long_square, "id='p' class='c' stroke='red'");
  const std::pair<std::string, const char*> cases[]{
      {"<g marker-mid='url(#m)'>" + own + "</g>", "markers"},
      {"<style>g > .c { marker: url(#m) }</style><g>" + own + "</g>", "markers"},
      {"<g stroke-dasharray='3'>" + own + "</g>", "dashed"},
      {own + "<animate href='#p' attributeName='d' to='M0 0L1 1L2 0L3 3Z'/>", "animated"},
      {"<g><animateTransform attributeName='transform' type='scale' to='9'/>" + own + "</g>", "animated"},
      {"<style>.c:hover { transform: scale(9) }</style>" + own, "style sheet"},
      {own + "<text><textPath href='#p'>a</textPath></text>", "follows"},
      {own + "<pattern><use href='#p'/></pattern>", "pattern"},
      {"<defs>" + own + "</defs>", "nothing draws"},
      {"<clipPath id='k' clipPathUnits='objectBoundingBox'>" + own + "</clipPath><g clip-path='url(#k)'/>", "scale"},
      {"<g style='transform-box:fill-box;transform:scale(9)'>" + own + "</g>", "transform"}};
  for (const auto& [body, word] : cases) {
    const batten::Simplified result = simplified(drawing(body), {0.1});
    CHECK(result.bytes == drawing(body));
    CHECK_THAT(result.report.notes.at(0), mentions(word));
  }
  CHECK(data_of(smaller(drawing("<g display='none'>" + own + "</g>"), 0.1)) == "m10 10h80v80H10z");
}

TEST_CASE("a drawing comes back in its own encoding") {
  const auto wide = [](const std::string& data) {
    std::string bytes = "\xFE\xFF";
    for (const char c : "<svg id='#$'>" + path(data) + "</svg>")
      bytes += c == '#' ? "\xD8\x3D" : c == '$' ? "\xDE\x01" : std::string{'\0', c};
    return bytes;
  };
  CHECK(smaller(wide(long_square), 0.1) == wide("m10 10h80v80H10z"));
}

TEST_CASE("threads do not change a drawing, and a stop gives it back as it was") {
  std::mt19937 random(5);
  std::string body;
  for (int k = 0; k < 20; ++k) body += path(random_path(random));
  CHECK(simplified(drawing(body), {.tolerance = 0.1, .threads = 3}).bytes == smaller(drawing(body), 0.1));
  const std::atomic<bool> cancel = true;
  const batten::Simplified stopped = simplified(drawing(body), {.tolerance = 0.1, .cancel = &cancel});
  CHECK((stopped.report.status == batten::Status::stopped && stopped.bytes == drawing(body)));
}

TEST_CASE("what cannot be simplified is refused by its cause") {
  CHECK_THROWS_WITH(smaller(drawing("\n" + path("M0 0L1 x")), 1), mentions("line 2, <path>: d needs a finite number"));
  CHECK_THROWS_WITH(smaller(drawing(""), 0), mentions("tolerance is 0"));
  CHECK_THROWS_WITH(simplified(drawing(""), {.tolerance = 1, .in_metres = true}), mentions("not in metres"));
  CHECK_THROWS_WITH(smaller("1,2\n3,4\n", 1), mentions("not SVG, GeoJSON or GPX"));
  CHECK_THROWS_WITH(smaller("\x1F\x8B\x08", 1), mentions("unpack"));
  CHECK_THAT(simplified(drawing(path("M0 0L1e300 1.00000")), {1}).report.notes.at(0), mentions("no shorter form"));
}

TEST_CASE("rounding does not take a miter past its limit") {
  const std::string file =
      drawing(path("M37.0763 90.0001L50.0001 40.0001L62.9237 90.0001", "stroke='red' stroke-width='8'"));
  const Points2 line = shown(smaller(file, 0.1), 0.01).at(0);
  const double cosine = (line.front() - Xy(50, 40)).normalized().dot((line.back() - Xy(50, 40)).normalized());
  CHECK((1 - cosine) / 2 >= 1.0 / 16);
}

TEST_CASE("a line beside a tiny jog stays a line") {
  CHECK_THAT(smaller_data("M0 5V11H1V10.992C1.266 10.996 1.52 10.891 1.707 10.707L4 8Z", 0.016), mentions("h1"));
}

TEST_CASE("a loop that shares a node closes where it starts") {
  const std::string data =
      "M19.6137 9.2143L16.1947 10.6901L16.7756 18.0247L22.3966 9.2143ZM22.3966 9.2143L21.7276 11.6779L23.9572 12.0707Z";
  const std::vector<Points2> loops = shown(smaller(drawing(path(data)), 0.024), 0.001);
  CHECK_THAT(loops[0][0].y(), WithinAbs(loops[1][0].y(), 1e-12));
}
