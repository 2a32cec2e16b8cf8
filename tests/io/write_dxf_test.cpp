#include <batten/io/write_dxf.hpp>
#include <map>
#include <set>

#include "support/brute_force.hpp"
#include "support/catch.hpp"
#include "support/documents.hpp"

using namespace support;
using batten::CurveData;
using batten::Document;

namespace {

/// The groups of each DXF object, by code.
using DxfObject = std::map<int, std::vector<std::string>>;

std::vector<DxfObject> dxf_objects(const Document& document, const batten::DxfOptions& options = {}) {
  std::stringstream in;
  batten::write_dxf(in, document, options);
  std::vector<DxfObject> objects;
  for (std::string code, value; std::getline(in, code) && std::getline(in, value);) {
    if (std::stoi(code) == 0) objects.emplace_back();
    objects.back()[std::stoi(code)].push_back(value);
  }
  return objects;
}

std::vector<CurveData> dxf_splines(const Document& document, const batten::DxfOptions& options = {}) {
  std::vector<CurveData> splines;
  for (DxfObject& object : dxf_objects(document, options)) {
    if (object[0][0] != "SPLINE") continue;
    CurveData curve{std::stoi(object[71][0]), false, {}, Eigen::MatrixXd(std::stoi(object[73][0]), 3)};
    REQUIRE(std::stoul(object[72][0]) == object[40].size());
    REQUIRE(curve.control_points.rows() == std::ssize(object[10]));
    for (const std::string& knot : object[40]) curve.knots.push_back(std::stod(knot));
    double* next = curve.control_points.data();
    for (const int code : {10, 20, 30}) {
      for (const std::string& value : object[code]) *next++ = std::stod(value);
    }
    splines.push_back(curve);
  }
  return splines;
}

/// The letters L and S, for each line and spline.
std::string dxf_edges(const CurveData& curve) {
  std::string kinds;
  for (DxfObject& object : dxf_objects({.curves = {curve}}, {.edges = true})) {
    if (object[0][0] == "LINE" || object[0][0] == "SPLINE") kinds += object[0][0][0];
  }
  return kinds;
}

/// A ring whose breaks are these.
CurveData ring_over(const std::vector<double>& breaks, bool closed) {
  CurveData curve = ring(3, closed, 2, static_cast<int>(breaks.size()) + (closed ? -1 : 2));
  curve.knots = batten::detail::knots_over(breaks, 3, closed);
  return curve;
}

}  // namespace

TEST_CASE("a DXF spline is the curve, clamped") {
  const CurveData curve = ring(GENERATE(1, 3, 5), GENERATE(false, true), GENERATE(2, 3));
  const CurveData spline = dxf_splines({.curves = {curve}}).at(0);
  CHECK(spline.knots.front() == 0);
  CHECK(spline.knots.back() == 1);
  for (const double t : {0.0, 0.07, 0.5, 0.93, 1.0}) {
    for (int d = 0; d < 3; ++d) {
      CHECK_THAT(evaluate(spline, t)[d], WithinAbs(d < curve.dimension() ? evaluate(curve, t)[d] : 0, 1e-9));
    }
  }
}

TEST_CASE("DXF draws a function as the curve (x, y)") {
  CHECK(dxf_splines({.curves = {parabola()}})[0].control_points.leftCols(2) == Eigen::MatrixXd{{1, 1}, {2, 3}, {3, 9}});
}

TEST_CASE("DXF handles are unique and below the seed, and every pointer leads somewhere") {
  std::vector<DxfObject> objects = dxf_objects({.curves = std::vector(40, ring(3, true)), .singular_points = {{}}});
  const unsigned long seed = std::stoul(objects.front()[5].at(0), nullptr, 16);
  objects.erase(objects.begin());
  std::set<std::string> handles{"0"};
  for (DxfObject& object : objects) {
    for (const std::string& handle : object[object[0][0] == "DIMSTYLE" ? 105 : 5]) {
      CHECK((handles.insert(handle).second && std::stoul(handle, nullptr, 16) < seed));
    }
  }
  for (DxfObject& object : objects) {
    for (const int code : {330, 340, 350, 390}) {
      for (const std::string& target : object[code]) CHECK(handles.contains(target));
    }
  }
  CHECK(objects.back()[0][0] == "EOF");
  CHECK_THROWS_WITH(dxf_objects({.curves = {ring(3, true, 4)}}), mentions("DXF takes 2 or 3"));
}

TEST_CASE("a curve with too many knots for one DXF spline is cut into several") {
  const std::vector<CurveData> parts = dxf_splines({.curves = {ring(1, false, 2, 33'000)}});
  REQUIRE(parts.size() == 2);
  CHECK(parts[0].knots.size() == 32767);
  CHECK(parts[0].control_points.rows() + parts[1].control_points.rows() == 33'001);
  CHECK(parts[0].knots.back() == parts[1].knots.front());
}

TEST_CASE("DXF edges are the curve, cut at its corners and not at its seam") {
  const bool closed = GENERATE(false, true);
  const auto [breaks, corners] = GENERATE(std::pair{std::vector{0.0, 0.2, 0.5, 0.7, 1.0}, 0U},
                                          std::pair{std::vector{0.1, 0.3, 0.3, 0.3, 0.6, 0.6, 1.0}, 1U},
                                          std::pair{std::vector{0.0, 0.2, 0.2, 0.2, 0.5, 0.7, 0.7, 0.7, 1.0}, 2U});
  const CurveData curve = ring_over(breaks, closed);
  const std::vector<CurveData> edges = dxf_splines({.curves = {curve}}, {.edges = true});
  REQUIRE(edges.size() == (closed ? std::max(corners, 1U) : corners + 1));
  CHECK_THAT(edges.back().knots.back() - edges.front().knots.front(), WithinAbs(1 - breaks[0], 1e-15));
  for (std::size_t k = 0; k < edges.size(); ++k) {
    for (const double share : {0.0, 0.3, 0.8, 1.0}) {
      const double t = std::lerp(edges[k].knots.front(), edges[k].knots.back(), share);
      for (int d = 0; d < 2; ++d) {
        CHECK_THAT(evaluate(edges[k], t)[d], WithinAbs(evaluate(curve, t)[d], 1e-9));
      }
    }
    const Eigen::MatrixXd& next = edges[(k + 1) % edges.size()].control_points;
    if (closed || k + 1 < edges.size()) CHECK(edges[k].control_points.bottomRows(1) == next.topRows(1));
  }
}

TEST_CASE("a straight DXF edge is a line, and a smooth joint is no corner") {
  CHECK(dxf_edges(ring(1, true)) == "LLLLLLLL");
  CHECK(dxf_edges(ring_over({0.1, 0.1, 0.1, 0.4, 0.6, 0.6, 0.6, 1}, true)) == "SS");
  CHECK(dxf_edges(ring_over({0.1, 0.1, 0.4, 0.6, 0.6, 0.6, 1, 1}, true)) == "SS");
  const CurveData hook{2,
                       false,
                       {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4},
                       Eigen::MatrixXd{{0, 0}, {1, 0}, {5, 0}, {6, 0}, {6, 1}, {6, 3}, {5, 3}, {5, 2}, {5, 1}}};
  CHECK(dxf_edges(hook) == "LSL");
  for (DxfObject& object : dxf_objects({.curves = {hook}}, {.edges = true})) {
    if (object[0][0] == "LINE") CHECK(object[11].at(0) + object[21].at(0) == (object[10].at(0) == "0" ? "50" : "51"));
  }
}

TEST_CASE("DXF suits a reader that draws chords and counts knots in steps, or has a note") {
  const auto segments = [](double tolerance) {
    return std::stod(dxf_objects({.curves = {ring(3, true)}, .tolerance = tolerance}).front()[70].at(1));
  };
  // The curve is nearly a circle of radius 90 with 11 control points, and n chords miss that by 90 (pi / n)^2 / 2.
  CHECK(45 * std::pow(std::numbers::pi / (11 * segments(0.01)), 2) < 0.01 / 20);
  CHECK(segments(1) < segments(0.01));
  for (DxfObject& object : dxf_objects({.curves = {ring_over({1.7e9, 1.7e9 + 1, 1.7e9 + 3}, false)}})) {
    if (object[0][0] == "SPLINE")
      CHECK((1.7e9 / std::stod(object[42].at(0)) < 9e18 && std::stod(object[42][0]) < 1e-6));
  }
  CHECK(batten::dxf_notes({.curves = {ring(3, true)}, .tolerance = 0.01}).empty());
  CHECK_THAT(batten::dxf_notes({.curves = {ring(5, true)}}).at(0), mentions("degree 5"));
  CHECK_THAT(batten::dxf_notes({.curves = {ring(2, true)}}).at(0), mentions("degree 2"));
  CHECK_THAT(batten::dxf_notes({.curves = {ring(1, true)}, .tolerance = 1e-4}).at(0), mentions("DxfOptions::edges"));
  CHECK(batten::dxf_notes({.curves = {ring(1, true)}, .tolerance = 1e-4}, {.edges = true}).empty());
}
