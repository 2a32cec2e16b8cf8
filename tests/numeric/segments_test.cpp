#include <batten/numeric/segments.hpp>
#include <random>
#include <support/catch.hpp>

namespace {

using batten::detail::SegmentEnds;
using Plane = batten::detail::Vec<2>;
using Node = std::array<int, 2>;

/// The solution of a + s (b - a) = c + t (d - c) by Cramer's rule, as fractions with a denominator that is not
/// negative.
struct ExactShares {
  int s;
  int t;
  int denominator;
};

ExactShares exact_shares(const Node& a, const Node& b, const Node& c, const Node& d) {
  const int determinant = (b[0] - a[0]) * (c[1] - d[1]) - (c[0] - d[0]) * (b[1] - a[1]);
  const int sign = determinant < 0 ? -1 : 1;
  return {sign * ((c[0] - a[0]) * (c[1] - d[1]) - (c[0] - d[0]) * (c[1] - a[1])),
          sign * ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])), sign * determinant};
}

Plane place_of(const Node& node) { return {node[0] / 4.0 - 0.5, node[1] / 4.0 - 0.25}; }

}  // namespace

TEST_CASE("segments cross where exact arithmetic says so, for every pair on a lattice") {
  constexpr int side = 4;
  constexpr int nodes = side * side;
  for (int pair = 0; pair < nodes * nodes * nodes * nodes; ++pair) {
    Node n[4];
    Plane p[4];
    for (int k = 0, rest = pair; k < 4; ++k, rest /= nodes) p[k] = place_of(n[k] = {rest % side, rest / side % side});
    const auto [s, t, denominator] = exact_shares(n[0], n[1], n[2], n[3]);
    const bool inside = s > 0 && t > 0 && s < denominator && t < denominator;
    const bool up_to_end = s > 0 && t > 0 && s <= denominator && t <= denominator;
    if (segments_cross(p[0], p[1], p[2], p[3]) != inside) FAIL("without ends: " << pair);
    if (segments_cross(p[0], p[1], p[2], p[3], SegmentEnds::last) != up_to_end) FAIL("with the last end: " << pair);
    if (!up_to_end) continue;
    const Plane on_second = p[2] + (p[3] - p[2]) * t / denominator;
    if (!((crossing_point(p[0], p[1], p[2], p[3]) - on_second).norm() < 1e-15)) FAIL("the point: " << pair);
  }
}

TEST_CASE("segments with a common end do not cross, however their products round") {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> coordinate(-1, 1);
  for (int trial = 0; trial < 1000; ++trial) {
    Plane p[3];
    for (Plane& point : p) point = {coordinate(random), coordinate(random)};
    const auto& [shared, a, b] = p;
    REQUIRE_FALSE((segments_cross(a, shared, shared, b) || segments_cross(shared, a, b, shared) ||
                   segments_cross(shared, a, shared, b) || segments_cross(a, shared, b, shared)));
  }
}
