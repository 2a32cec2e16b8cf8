#pragma once

#include <array>
#include <batten/core/function_ref.hpp>
#include <batten/spline/piece.hpp>
#include <optional>

// Proves bounds on the curvature and the acceleration of a piece, from the Bézier hull of its velocity.

namespace batten::detail {

/// A cross product in any dimension: one component for each pair of axes.
template <int Dim>
using Bivector = std::array<double, static_cast<std::size_t>(Dim*(Dim - 1) / 2)>;

template <int Dim>
BATTEN_INLINE Bivector<Dim> wedge_product(const Vec<Dim>& a, const Vec<Dim>& b, double scale) {
  Bivector<Dim> product{};
  for (std::size_t i = 0, plane = 0; i < Dim; ++i) {
    for (std::size_t j = 0; j < i; ++j) product[plane++] = (a[j] * b[i] - a[i] * b[j]) * scale;
  }
  return product;
}

/// The derivative of a piece by u, from u = 0 to 1. The degree of the piece must be at least 2.
template <int Dim>
Hull<Dim> velocity_of(const Piece<Dim>& piece) {
  Vec<Dim> slopes[max_degree];
  for (std::size_t k = 0; k < piece.degree; ++k) slopes[k] = piece.coefficients[k + 1] * static_cast<double>(k + 1);
  return Piece<Dim>{slopes, piece.degree - 1, 0, 1}.hull();
}

/// What is known of a quantity along a part of a piece.
struct Extent {
  double at_front;
  double most;
};

/// The size of the second derivative by u. Its Bézier points are the differences of the velocity's.
template <int Dim>
Extent acceleration_along(const Hull<Dim>& velocity) {
  const double scale = static_cast<double>(velocity.degree()) / (velocity.end - velocity.start);
  const auto squared = [&](std::size_t k) { return (velocity.points[k] - velocity.points[k - 1]).squared_norm(); };
  double largest = 0;
  for (std::size_t k = 1; k <= velocity.degree(); ++k) largest = std::max(largest, squared(k));
  return {scale * std::sqrt(squared(1)), scale * std::sqrt(largest)};
}

/// The squared size of v x v', on the velocity's own variable. For a velocity of degree n, its Bézier point m is the
/// sum over i < j with i + j = m + 1 of (j - i) C(n, i) C(n, j) / C(2n - 2, m) times v_i x v_j.
template <int Dim>
Extent squared_turning(const Vec<Dim>* v, std::size_t n) {
  const auto squared = [](const Bivector<Dim>& product) {
    double sum = 0;
    for (const double component : product) sum += component * component;
    return sum;
  };
  Extent extent{squared(wedge_product(v[0], v[1], static_cast<double>(n))), 0};
  if (n == 2) {  // The usual case, written out.
    extent.most =
        std::max({extent.at_front, squared(wedge_product(v[0], v[2], 1)), squared(wedge_product(v[1], v[2], 2))});
    return extent;
  }
  double binomials[max_degree + 1]{1};
  for (std::size_t i = 1; i <= n; ++i)
    binomials[i] = binomials[i - 1] * static_cast<double>(n + 1 - i) / static_cast<double>(i);
  double scale = 1;
  for (std::size_t m = 0; m + 2 <= 2 * n; ++m) {
    Bivector<Dim> sum{};
    for (std::size_t j = std::min(m + 1, n), i = m + 1 - j; i < j; ++i, --j) {
      const Bivector<Dim> term = wedge_product(v[i], v[j], static_cast<double>(j - i) * binomials[i] * binomials[j]);
      for (std::size_t c = 0; c < sum.size(); ++c) sum[c] += term[c];
    }
    extent.most = std::max(extent.most, squared(sum) * scale * scale);
    if (m + 2 < 2 * n) scale *= static_cast<double>(m + 1) / static_cast<double>(2 * n - 2 - m);
  }
  return extent;
}

/// The curvature |v x v'| / |v|^3. The speed is at least the least part that any v_i has along the mean direction.
template <int Dim>
Extent curvature_along(const Hull<Dim>& velocity) {
  const std::size_t n = velocity.degree();
  const Vec<Dim>* const v = velocity.points.data();
  const Vec<Dim> heading = v[0] + v[n];
  double speed = v[0].dot(heading);
  for (std::size_t i = 1; i <= n; ++i) speed = std::min(speed, v[i].dot(heading));
  const Extent turning = squared_turning(v, n);
  const auto over_cube = [&](double squared, double base) {
    const double cube = base * base * base * velocity.width();
    return cube > 0 ? std::sqrt(squared) / cube : unlimited;
  };
  return {over_cube(turning.at_front, v[0].norm()),
          speed > 0 ? over_cube(turning.most, speed / heading.norm()) : unlimited};
}

/// A limit that may vary along a piece.
struct Limit {
  double lowest;                               // Anywhere on the piece.
  FunctionRef<double(double, double)> within;  // The lowest from one u to another.
};

/// A u at which a quantity is over a limit, or none if it is proved to stay within it. A part whose `extent` is too
/// high is halved, and counts as over the limit if `halvings` do not settle it. The half with the higher bound is
/// searched first, so the place is near a peak.
template <int Dim>
BATTEN_NOINLINE std::optional<double> find_excess(const Limit& limit, const Hull<Dim>& velocity, const Extent& extent,
                                                  Extent (*quantity)(const Hull<Dim>&), int halvings) {
  if (extent.most <= limit.lowest || extent.most <= limit.within(velocity.start, velocity.end)) return {};
  if (halvings == 0) return velocity.end;
  Hull<Dim> second = velocity;
  const Hull<Dim> first = second.cut();
  const Hull<Dim>* const halves[2]{&first, &second};
  const Extent extents[2]{quantity(first), quantity(second)};
  for (const std::size_t k : {1U, 0U}) {
    const double u = halves[k]->start;
    if (extents[k].at_front > limit.lowest && extents[k].at_front > limit.within(u, u)) return u;
  }
  const std::size_t k = extents[1].most > extents[0].most ? 1 : 0;
  const std::optional<double> found = find_excess(limit, *halves[k], extents[k], quantity, halvings - 1);
  return found ? found : find_excess(limit, *halves[1 - k], extents[1 - k], quantity, halvings - 1);
}

template <int Dim>
std::optional<double> find_excess(const Limit& limit, const Piece<Dim>& piece, Extent (*quantity)(const Hull<Dim>&),
                                  int halvings) {
  const Hull<Dim> velocity = velocity_of(piece);
  return find_excess(limit, velocity, quantity(velocity), quantity, halvings);
}

}  // namespace batten::detail
