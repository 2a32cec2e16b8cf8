#include <batten/fit.hpp>
#include <batten/fit_together.hpp>
#include <batten/io/read_geojson.hpp>
#include <batten/io/write_geojson.hpp>
#include <sstream>

#include "support/brute_force.hpp"
#include "support/catch.hpp"
#include "support/documents.hpp"
#include "support/rings.hpp"
#include "support/shapes.hpp"

using nlohmann::json;
using namespace support;

namespace {

batten::OutlineTable read(const std::string& text) {
  std::istringstream in(text);
  return batten::read_geojson(in);
}

std::string written(const batten::Document& document) {
  std::ostringstream out;
  batten::write_geojson(out, document);
  return out.str();
}

batten::Document fitted(const batten::OutlineTable& map, double tolerance) {
  const auto result = batten::fit(batten::Together{map.outlines}, {.tolerance = tolerance, .bulge = 0});
  REQUIRE(result.ok());
  return {.curves = {result.curves.begin(), result.curves.end()}, .tolerance = tolerance, .features = map.features};
}

}  // namespace

TEST_CASE("a map comes back with its borders shared to the bit, and nothing crossed") {
  const std::string file = contents(BATTEN_DATA_DIR "/adriatic.geojson");
  const batten::Document document = fitted(read(file), GENERATE(0.05, 0.5));
  const std::vector<Line> given = rings_of(file);
  const std::vector<Line> rings = rings_of(written(document));
  REQUIRE(rings.size() == given.size());
  CHECK(coasts(given) > 0);
  CHECK(coasts(rings) == coasts(given));
  int crossed = 0;
  for (std::size_t k = 0; k < rings.size(); ++k) {
    CHECK(rings[k].front() == rings[k].back());
    CHECK(area(rings[k]) > 0.4 * std::abs(area(given[k])));
    for (std::size_t other = 0; other <= k; ++other) crossed += crossings(rings[k], rings[other]);
  }
  CHECK(crossed == 0);
}

TEST_CASE("all but the outlines is kept, in whatever order the members come") {
  const batten::OutlineTable map = read(R"({"features": [
    {"geometry": {"bbox": [0, 0, 9, 9], "coordinates": [[[0,0],[0,9],[9,9],[9,0],[0,0]], [[2,2],[4,2],[3,4],[2,2]]], "type": "Polygon"},
     "id": 123456789012345678901234, "properties": {"name": "Å \"b\"", "cost": 1.10, "bbox": [1], "geometry": {"coordinates": 5}},
     "type": "Feature"},
    {"type": "Feature", "properties": null, "geometry": null},
    {"type": "Feature", "properties": {}, "geometry": {"type": "GeometryCollection", "geometries": [
      {"type": "MultiPoint", "coordinates": [[1, 2], [3, 4.5]]},
      {"type": "MultiLineString", "coordinates": [[[20,0,7],[21,1,7]], [[20,5,1],[21,5,2]], [[5,5],[5,5]], []]}]}}],
    "type": "FeatureCollection", "name": "test"})");
  REQUIRE(map.outlines.size() == 4);
  CHECK(map.outlines[1].closed);
  CHECK_FALSE(map.outlines[2].closed);
  REQUIRE(map.notes.size() == 2);
  CHECK_THAT(map.notes[0], mentions("altitudes"));
  CHECK_THAT(map.notes[1], mentions("too few"));

  const std::string text = written(fitted(map, 0.01));
  CHECK_THAT(text, mentions(R"("id":123456789012345678901234,"properties":{"name":"Å \"b\"","cost":1.10,"bbox":[1],)"
                            R"("geometry":{"coordinates":5}})"));
  const json out = json::parse(text);
  CHECK(out["name"] == "test");
  const json& polygon = out["features"][0]["geometry"];
  CHECK_FALSE(polygon.contains("bbox"));
  CHECK_THAT(area(polygon["coordinates"][0].get<Line>()), WithinAbs(81, 0.4));
  CHECK_THAT(area(polygon["coordinates"][1].get<Line>()), WithinAbs(-2, 0.1));
  CHECK(out["features"][1]["geometry"].is_null());
  const json& parts = out["features"][2]["geometry"]["geometries"];
  CHECK(parts[0]["coordinates"].dump() == "[[1,2],[3,4.5]]");
  CHECK(parts[1]["coordinates"].dump() == "[[[20,0,7],[21,1,7]],[[20,5],[21,5]],[[5,5],[5,5]],[]]");
}

TEST_CASE("a side along the antimeridian stays on it") {
  const batten::OutlineTable map = read(
      R"({"type":"Polygon","coordinates":[[[180,60],[180,63],[180,70.1],[177.3,68],[171.7,65],[176,61],[180,60]]]})");
  const Line ring = json::parse(written(fitted(map, 0.5)))["coordinates"][0].get<Line>();
  CHECK(std::count_if(ring.begin(), ring.end(), [](const auto& point) { return point[0] == 180; }) >= 2);
  CHECK((*std::max_element(ring.begin(), ring.end()))[0] == 180);
}

TEST_CASE("curves closer than the chords' error do not cross as polylines") {
  const auto ring = [](double radius, double turn) {
    const Points2 points = trace(300, true, [&](double s) {
      return Eigen::Vector2d(radius * std::cos(tau * s + turn), radius * std::sin(tau * s + turn));
    });
    return batten::fit(points, {.tolerance = 1e-6, .closed = true}).curve;
  };
  const std::vector<Line> rings = rings_of(written({.curves = {ring(1, 0), ring(1.00005, 1)}, .tolerance = 0.1}));
  REQUIRE(rings.size() == 2);
  CHECK(crossings(rings[0], rings[1]) == 0);
}

TEST_CASE("malformed GeoJSON is refused, with its place") {
  const auto feature = [](const std::string& geometry) {
    return read(R"({"type":"FeatureCollection","features":[{"type":"Feature","geometry":)" + geometry + "}]}");
  };
  CHECK_THROWS_WITH(read(R"({"type":"Polygon","coordinates":[[[0,0])"), mentions("not valid JSON"));
  CHECK_THROWS_WITH(read("[1]"), mentions("must be an object"));
  CHECK_THROWS_WITH(read(R"({"type":"Topology"})"), mentions("TopoJSON"));
  CHECK_THROWS_WITH(read(R"({"a":)" + std::string(100'000, '[')), mentions("limit of 64"));
  CHECK_THROWS_WITH(feature(R"({"type":"Point","coordinates":[0,0]})"), mentions("no line or polygon"));
  CHECK_THROWS_WITH(feature(R"({"type":"Circle","coordinates":[0,0]})"), mentions("features[0].geometry has the type"));
  CHECK_THROWS_WITH(feature(R"({"type":"Polygon"})"), mentions("has no coordinates"));
  CHECK_THROWS_WITH(feature(R"({"type":"LineString","coordinates":[[0,0],["1",1]]})"), mentions("arrays of numbers"));
  CHECK_THROWS_WITH(feature(R"({"type":"LineString","coordinates":[[0,0],[1e999,1]]})"), mentions("overflow"));
  for (const char* const wrong : {"[[0,0],[1]]", "[[0,0],[]]", "[[0,0,[]],[1,1]]", "[[[0,0],[1,1]]]", "[0,0]"}) {
    CHECK_THROWS_WITH(feature(R"({"type":"LineString","coordinates":)" + std::string(wrong) + "}"),
                      mentions("nested 2 deep"));
  }
  CHECK_THROWS_WITH(written({.features = batten::Features{{{}}}}), mentions("places for 1 curves"));
}

TEST_CASE("a function is written as its graph") {
  const batten::CurveData ramp{1, false, {2, 2, 5, 5}, Eigen::Vector2d(10, 40)};
  CHECK_THAT(written({.curves = {ramp}}), mentions("[[2,10],[5,40]]"));
}

TEST_CASE("a sequence of features or geometries is read as a collection, in any encoding") {
  const std::string line = R"({"type":"LineString","coordinates":[[0,0],[1,1]]})";
  const std::string feature = R"({"type":"Feature","properties":null,"geometry":)" + line + "}";
  const std::vector files{feature + "\r\n" + feature + "\n", "\x1E" + feature + "\n\x1E" + feature};
  for (const std::string& file : files) {
    CHECK(batten::is_geojson(file));
    CHECK(rings_of(written(fitted(read(file), 0.1))).size() == 2);
  }
  CHECK(json::parse(written(fitted(read(line + line), 0.1)))["geometries"].size() == 2);
  CHECK_THROWS_WITH(read(line + feature), mentions("only features, or only geometries"));
  CHECK_THROWS_WITH(read(feature + "\n\n{]"), mentions("the text from line 3 is not valid JSON"));
  std::string wide = "\xFF\xFE";
  for (const char c : feature) wide += {c, '\0'};
  CHECK((batten::is_geojson(wide) && read(wide).outlines.size() == 1));
  CHECK(batten::is_geojson(R"({"properties":{"heights":[1,2,)"));
}

TEST_CASE("values that go with positions get a note") {
  const std::string geometry =
      R"("geometry":{"type":"LineString","coordinates":[[0,0,1,7],[1,1,1,8],[2,1,1,9],[3,0,1,9],[4,0,1,9]]})";
  const batten::OutlineTable map =
      read(R"({"type":"Feature",)" + geometry + R"(,"properties":{"a":{"times":[1,2,3,4,5]}}})");
  REQUIRE(map.notes.size() == 2);
  CHECK_THAT(map.notes[0], mentions("more than three numbers"));
  CHECK_THAT(map.notes[1], mentions("a value for each position"));
}

TEST_CASE("a map stays on the globe, and valid there") {
  const auto ring_of = [](const std::string& positions) {
    return rings_of(
               written(fitted(read(R"({"features":[{"type":"Feature","geometry":{"type":"Polygon","coordinates":[)" +
                                   positions + R"(]}}],"type":"FeatureCollection"})"),
                              0.3)))
        .at(0);
  };
  for (const char* const positions : {"[[178,0],[180.00000000000006,0],[180.00000000000006,2],[178,2],[178,0]]",
                                      "[[178,0],[179.99,0],[180,1],[180,2],[179.99,3],[178,3],[178,0]]",
                                      "[[0,88],[1,90],[2,89.99],[3,90],[4,88],[0,88]]"}) {
    const Line ring = ring_of(positions);
    CHECK(std::ranges::all_of(ring, [](const auto& p) { return p[0] <= 180 && p[1] <= 90; }));
    for (std::size_t i = 2; i < ring.size(); ++i)
      CHECK_FALSE((ring[i - 2][0] == 180 && ring[i - 1][0] == 180 && ring[i][0] == 180));
    CHECK(crossings(ring, ring) == 0);
  }
  CHECK(std::ranges::max(ring_of("[[170,0],[190,0],[190,9],[170,0]]"))[0] > 189);
}

TEST_CASE("a track is cut where it crosses the antimeridian") {
  const auto geometry_of = [](const Points2& metres, bool closed) {
    const auto curve = batten::fit(metres, {.tolerance = 1e-3, .closed = closed}).curve;
    const std::string text =
        written({.curves = {curve}, .tolerance = 1e-3, .origin = batten::LocalPlane{179.999994, 0}});
    return std::pair(json::parse(text)["features"][0]["geometry"]["type"].get<std::string>(), rings_of(text));
  };
  const auto [line_type, lines] = geometry_of(wave(), false);
  CHECK((line_type == "MultiLineString" && lines.size() == 2));
  CHECK((lines[0].back() == std::array{180.0, lines[1][0][1]} && lines[1][0][0] == -180));
  const auto [ring_type, rings] = geometry_of(flower(), true);
  CHECK(ring_type == "MultiPolygon");
  double whole = 0;
  for (const Line& ring : rings) {
    CHECK((ring.front() == ring.back() && area(ring) > 0 && crossings(ring, ring) == 0));
    whole += area(ring) * 111'319 * 110'574;
  }
  CHECK_THAT(whole, WithinRel(tau / 2 * (1 + 0.3 * 0.3 / 2), 2e-3));
}
