// Simplifying GeoJSON and GPX.

#include <batten/io/read_gpx.hpp>
#include <batten/io/simplify.hpp>
#include <sstream>

#include "support/catch.hpp"
#include "support/documents.hpp"
#include "support/rings.hpp"
#include "support/shapes.hpp"

using namespace support;

namespace {

using batten::detail::text;
using Position = std::array<double, 2>;

batten::Simplified simplified(const std::string& file, const batten::SimplifyOptions& options) {
  std::istringstream in(file);
  return batten::simplify(in, options);
}

std::string map_of(const std::vector<Line>& lines) {
  nlohmann::json map{{"type", "FeatureCollection"}};
  for (const Line& line : lines) {
    const bool ring = line.front() == line.back();
    const nlohmann::json geometry{{"type", ring ? "Polygon" : "LineString"},
                                  {"coordinates", ring ? nlohmann::json::array({line}) : nlohmann::json(line)}};
    map["features"].push_back({{"type", "Feature"}, {"geometry", geometry}});
  }
  return map.dump();
}

Line line_of(const Points2& points, bool closed, double scale = 1, const Position& at = {}) {
  Line line;
  line.reserve(points.size() + 1);
  for (const Eigen::Vector2d& point : points) line.push_back({at[0] + scale * point.x(), at[1] + scale * point.y()});
  if (closed) line.push_back(line.front());
  return line;
}

double distance(const Position& point, const Position& from, const Position& to) {
  const Position way{to[0] - from[0], to[1] - from[1]};
  const Position offset{point[0] - from[0], point[1] - from[1]};
  const double share =
      std::clamp((offset[0] * way[0] + offset[1] * way[1]) / (way[0] * way[0] + way[1] * way[1] + 1e-300), 0.0, 1.0);
  return std::hypot(offset[0] - share * way[0], offset[1] - share * way[1]);
}

/// The farthest that either line is from the other, at its vertices and the middles of its sides.
double apart(const Line& one, const Line& other) {
  double worst = 0;
  for (const auto& [from, to] : {std::pair{&one, &other}, {&other, &one}}) {
    for (std::size_t k = 0; k + 1 < 2 * from->size(); ++k) {
      const Position point{((*from)[k / 2][0] + (*from)[(k + 1) / 2][0]) / 2,
                           ((*from)[k / 2][1] + (*from)[(k + 1) / 2][1]) / 2};
      double least = HUGE_VAL;
      for (std::size_t i = 1; i < to->size(); ++i) least = std::min(least, distance(point, (*to)[i - 1], (*to)[i]));
      worst = std::max(worst, least);
    }
  }
  return worst;
}

bool holds(const Line& ring, const Position& point) {
  bool inside = false;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    if ((ring[i - 1][1] > point[1]) != (ring[i][1] > point[1]))
      inside ^= (side(ring[i - 1], ring[i], point) > 0) == (ring[i][1] > point[1]);
  }
  return inside;
}

/// The sides that Douglas and Peucker's method leaves between two vertices.
std::size_t douglas_peucker(const Line& line, std::size_t first, std::size_t last, double tolerance) {
  std::pair<double, std::size_t> farthest{tolerance, first};
  for (std::size_t i = first + 1; i < last; ++i)
    farthest = std::max(farthest, {distance(line[i], line[first], line[last]), i});
  if (farthest.second == first) return 1;
  return douglas_peucker(line, first, farthest.second, tolerance) +
         douglas_peucker(line, farthest.second, last, tolerance);
}

/// Checks that the rings are within the tolerance, and fit together as they did.
std::vector<Line> checked_rings(const std::string& file, double tolerance) {
  const std::vector<Line> given = rings_of(file);
  std::vector<Line> rings = rings_of(simplified(file, {tolerance}).bytes);
  REQUIRE(rings.size() == given.size());
  CHECK(coasts(rings) == coasts(given));
  int crossed = 0;
  for (std::size_t k = 0; k < rings.size(); ++k) {
    CHECK((rings[k].size() >= 4 && rings[k].front() == rings[k].back() && area(rings[k]) / area(given[k]) > 0.33));
    CHECK(apart(given[k], rings[k]) <= tolerance);
    for (std::size_t other = 0; other <= k; ++other) crossed += crossings(rings[k], rings[other]);
  }
  CHECK(crossed == 0);
  return rings;
}

std::string fix(double longitude, double latitude, const std::string& more = "") {
  return text("\n  <trkpt lat='", latitude, "' lon='", longitude, "'>", more, "</trkpt>");
}

std::string gpx(const std::string& fixes) {
  return "<gpx><wpt lat='1' lon='1'/><trk><name>a</name><trkseg>" + fixes + "\n</trkseg></trk></gpx>";
}

}  // namespace

TEST_CASE("a map keeps its borders, with fewer positions than Douglas and Peucker's") {
  const double tolerance = GENERATE(0.01, 0.05, 1.0);
  const std::string file = contents(BATTEN_DATA_DIR "/adriatic.geojson");
  std::size_t positions = 0;
  std::size_t peer = 0;
  for (const Line& ring : checked_rings(file, tolerance)) positions += ring.size();
  for (const Line& ring : rings_of(file))
    peer += std::max<std::size_t>(douglas_peucker(ring, 0, ring.size() - 1, tolerance), 3) + 1;
  if (tolerance < 1) CHECK(static_cast<double>(positions) < 0.8 * static_cast<double>(peer));
  CHECK(simplified(file, {.tolerance = tolerance, .threads = 3}).bytes == simplified(file, {tolerance}).bytes);
}

TEST_CASE("islands and close contours stay on their sides") {
  std::mt19937 random(GENERATE(1U, 2U, 3U));
  std::uniform_real_distribution<double> any(0, 1);
  std::vector<Line> given{line_of(flower(300), true, 1), line_of(flower(310), true, 1.01)};
  const Points2 coast = flower(20);
  for (const Eigen::Vector2d& point : coast) {
    const double out = any(random) < 0.5 ? 0.97 : 1.04;
    given.push_back(line_of(flower(12), true, 0.005 * std::pow(1e-3, any(random)), {out * point.x(), out * point.y()}));
  }
  const std::vector<Line> rings = checked_rings(map_of(given), 0.2);
  for (std::size_t k = 2; k < rings.size(); ++k) {
    for (const std::size_t shore : {0U, 1U})
      CHECK(holds(rings[shore], rings[k][0]) == holds(given[shore], given[k][0]));
  }
  CHECK(rings[0].size() < 100);
}

TEST_CASE("only the positions of a map change, with the fewest decimals") {
  const std::string head =
      "{ \"type\": \"Feature\",\r\n \"properties\": {\"cost\": 1.10, \"name\": \"\\u00e5\"}, \"bbox\": ";
  const std::string middle = ",\n \"geometry\": {\"coordinates\": [ ";
  const std::string tail = " ], \"type\": \"MultiLineString\"} }\n{\"type\":\"Point\",\"coordinates\":[1.00001, 2]}\n";
  const std::string line = "[ [0.123456, 0, 5.50], [1, 0.001, 6], [2.004, 0, 7e0, 1], [2.004, 3.499, 8] ]";
  CHECK(simplified(head + "[0.123456, 0, 2.004, 3.499]" + middle + line + tail, {0.05}).bytes ==
        head + "[0.12,0,2.004,3.5]" + middle + "[[0.12,0,5.50],[2,0,7e0,1],[2,3.5,8]]" + tail);
}

TEST_CASE("a parcel keeps its corners, and a side that two list otherwise stays shared") {
  Line parcel;
  for (int k = 0; k <= 40; ++k)
    parcel.push_back({std::clamp(std::min(k, 30 - k), 0, 10) * 1.0, std::clamp(std::min(k - 10, 40 - k), 0, 10) * 1.0});
  std::rotate(parcel.begin(), parcel.begin() + 3, parcel.end() - 1);
  parcel.back() = parcel.front();
  const std::string far_off = map_of({parcel, {{-9, -9}, {30, -8}, {30, 30}, {31, -9}, {-9, -9}}});
  Line corners = checked_rings(far_off, 1.5).at(0);
  std::sort(corners.begin() + 1, corners.end());
  CHECK(Line(corners.begin() + 1, corners.end()) == Line{{0, 0}, {0, 10}, {10, 0}, {10, 10}});
  const Line upper{{0.001, 0.001}, {3.001, 1.001}, {0.001, 5.001}, {0.001, 0.001}};
  const Line lower{{0.001, 0.001}, {2.001, -3.001}, {1.501, 0.501}, {0.001, 0.001}};
  const std::vector<Line> both = rings_of(simplified(map_of({upper, lower}), {1}).bytes);
  CHECK((coasts(both) == 2 && crossings(both[0], both[1]) == 0));
}

TEST_CASE("a tolerance in metres holds along both axes") {
  const Line ring = line_of(flower(500), true, 0.1, {10, 60});
  const Line found = rings_of(simplified(map_of({ring}), {.tolerance = 100, .in_metres = true}).bytes).at(0);
  const auto in_metres = [](Line line) {
    for (Position& point : line) point = batten::LocalPlane{10, 60}.to_metres(point[0], point[1]);
    return line;
  };
  CHECK_THAT(apart(in_metres(ring), in_metres(found)), WithinAbs(90, 10.5));
  CHECK_THROWS_WITH(simplified(map_of({line_of(wave(), false, 1e4)}), {.tolerance = 1, .in_metres = true}),
                    mentions("own units"));
}

TEST_CASE("a line with a value for each position keeps them all") {
  const std::string file =
      R"({"type":"Feature","geometry":{"type":"LineString","coordinates":[[0,0],[1,0],[2,0],[3,0],[4,0]]},"properties":{"times":[1,2,3,4,5]}})";
  const batten::Simplified result = simplified(file, {1});
  CHECK(result.bytes == file);
  CHECK_THAT(result.report.notes.at(0), mentions("a value for each position"));
  const std::string line =
      R"({"type":"Feature","geometry":{"type":"LineString","coordinates":[[0,0],[1,0],[2,0]]},"properties":)";
  CHECK(simplified(line + R"({"coordTimes":[1,2,3]}})", {1}).nodes_after == 3);
  CHECK(simplified(line + R"({"colour":[1,2,3]}})", {1}).nodes_after == 2);
}

TEST_CASE("a track keeps some of its own points, whole") {
  const std::string first = fix(179.998, 0, "<ele>1.50</ele><time>2031-05-17T09:41:00Z</time>");
  const std::string named = fix(-179.999, 0, "<name>left</name>");
  const std::string turn = fix(-179.99, 0);
  const std::string last = fix(-179.995, 0);
  const std::string dropped =
      "\n  <trkpt lat='0' lon='179.999' a='>'/>" +
      fix(179.9995, 1e-6, "<extensions><trkpt/><![CDATA[</trkpt>]]><!-- </trkpt> --></extensions>");
  const batten::Simplified result =
      simplified(gpx(first + dropped + "<!-- kept -->" + named + fix(-179.994, 0) + turn + last), {1});
  CHECK(result.bytes == gpx(first + "<!-- kept -->" + named + turn + last));
  CHECK((result.format == "gpx" && result.nodes_before == 7 && result.nodes_after == 4));
}

TEST_CASE("a ride stays within its metres, with fewer points than Douglas and Peucker's") {
  std::string fixes;
  for (const Position& point : line_of(noisy_wave(2000, 0.002), false, 0.004, {10, 70}))
    fixes += fix(point[0], point[1]);
  const auto metres_of = [](const std::string& file) {
    std::istringstream in(file);
    const Eigen::MatrixXd points = batten::read_gpx(in).table.points;
    Line line;
    for (const auto& row : points.rowwise()) line.push_back({row(0), row(1)});
    return line;
  };
  const Line given = metres_of(gpx(fixes));
  const Line kept = metres_of(simplified(gpx(fixes), {2}).bytes);
  CHECK(apart(given, kept) <= 2.02);
  CHECK(kept.size() < douglas_peucker(given, 0, given.size() - 1, 2) * 9 / 10);
}
