#include <batten/numeric/box_index.hpp>
#include <batten/spline/bezier_segment.hpp>
#include <random>
#include <set>
#include <support/catch.hpp>

using namespace batten::detail;

namespace {

using Curve = std::vector<Vec<2>>;

Curve samples_of(const Curve& curve) {
  const Arc<2> arc{curve};
  Curve samples(25);
  for (std::size_t k = 0; k < samples.size(); ++k) samples[k] = arc.at(static_cast<double>(k) / 24);
  return samples;
}

/// At least the true distance.
double distance(const Curve& a, const Curve& b) {
  double least = unlimited;
  const Curve others = samples_of(b);
  for (const Vec<2>& point : samples_of(a)) {
    for (const Vec<2>& other : others) least = std::min(least, (point - other).norm());
  }
  return least;
}

/// Cubic arcs of an eighth of a turn, on circles that are 1 apart.
std::vector<Curve> rings(int count) {
  std::vector<Curve> arcs(static_cast<std::size_t>(8 * count));
  for (std::size_t k = 0; k < arcs.size(); ++k) {
    const std::size_t ring = k / 8;
    const double radius = 200 + static_cast<double>(ring);
    const double sweep = std::acos(-1.0) / 4;
    const double angle = sweep * static_cast<double>(k) + 0.37 * radius;
    const auto at = [&](double a, double lead) {
      return Vec<2>{std::cos(a) - lead * std::sin(a), std::sin(a) + lead * std::cos(a)} * radius;
    };
    const double handle = 4 * std::tan(sweep / 4) / 3;
    arcs[k] = {at(angle, 0), at(angle, handle), at(angle + sweep, -handle), at(angle + sweep, 0)};
  }
  return arcs;
}

std::vector<Curve> hatch(int count) {
  std::vector<Curve> lines(static_cast<std::size_t>(count));
  for (int k = 0; k < count; ++k) lines[static_cast<std::size_t>(k)] = {{k, -k}, {k + 1000, 1000 - k}};
  return lines;
}

BoxIndex index_of(const std::vector<Curve>& curves) {
  std::vector<Bounds<2>> boxes(curves.size());
  for (std::size_t k = 0; k < curves.size(); ++k) boxes[k] = BoxIndex::box_of(curves[k]);
  return {boxes, [&](std::size_t k) { return BezierPoints(curves[k]); }};
}

std::set<std::size_t> beside(const BoxIndex& index, const Curve& curve, double margin) {
  std::set<std::size_t> found;
  index.any_beside(curve, margin, [&](std::size_t k) { return !found.insert(k).second; });
  return found;
}

}  // namespace

TEST_CASE("a fat arc never rules out a curve that comes within the margin") {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const std::size_t degree = GENERATE(1U, 2U, 3U, 5U);
  int ruled_out = 0;
  for (int trial = 0; trial < 500; ++trial) {
    Curve a(degree + 1);
    Curve b(degree + 1);
    for (std::size_t k = 0; k <= degree; ++k) {
      a[k] = Vec<2>{uniform(engine), uniform(engine)} * (trial % 7 == 0 ? 0 : 1);
      b[k] = Vec<2>{uniform(engine), uniform(engine)} * 0.2 + Vec<2>{trial % 5, 0};
    }
    FatArc arc(a);
    arc.enclose(a);
    CHECK(arc.may_reach(b, distance(a, b)));
    ruled_out += arc.may_reach(b, 0) ? 0 : 1;
  }
  CHECK(ruled_out > 100);
}

TEST_CASE("among curves that run side by side, a search finds all that are close and few others") {
  const std::vector<Curve> curves = GENERATE(rings(150), hatch(1200));
  const BoxIndex index = index_of(curves);
  for (std::size_t k = 0; k < curves.size(); k += 97) {
    constexpr double margin = 3.5;
    const std::set<std::size_t> found = beside(index, curves[k], margin);
    CHECK(found.size() <= 25);
    std::size_t overlapping = 0;
    index.overlaps(BoxIndex::box_of(curves[k]), [&](std::size_t other) {
      ++overlapping;
      if (distance(curves[k], curves[other]) <= margin) CHECK(found.contains(other));
    });
    CHECK(overlapping > 2 * found.size());
  }
}

TEST_CASE("a curve that has been replaced is found at its new place") {
  const std::vector<Curve> curves = rings(100);
  BoxIndex index = index_of(curves);
  REQUIRE(!beside(index, curves[700], 0).contains(3));
  index.replace(3, curves[700]);
  CHECK(beside(index, curves[700], 0).contains(3));
}
