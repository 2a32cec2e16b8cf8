#pragma once

#include <algorithm>
#include <batten/core/point.hpp>
#include <batten/core/require.hpp>
#include <cmath>
#include <limits>
#include <vector>

// A curve of degree p with n stored control points has n + p + 1 knots, and its domain runs from knot
// p to knot n. Span s runs from knot s + p to knot s + p + 1. It depends on control points s to s + p
// and on the 2p knots from s + 1. "Breaks" are the knots of the domain, its two ends included.

namespace batten::detail {

/// `spans + 1` evenly spaced breaks from 0 to 1.
template <Real Scalar = double>
std::vector<Scalar> uniform_breaks(std::size_t spans) {
  std::vector<Scalar> breaks(spans + 1);
  for (std::size_t i = 1; i <= spans; ++i) breaks[i] = static_cast<Scalar>(i) / static_cast<Scalar>(spans);
  return breaks;
}

/// Rewrites the `degree` knots beyond each end of the domain: copies of the end for an open curve,
/// the breaks of the neighbouring periods for a closed one.
template <Real Scalar>
void extend_knots(std::vector<Scalar>& knots, std::size_t degree, bool closed) {
  const std::size_t last = knots.size() - degree - 1;
  const double start = knots[degree];
  const double end = knots[last];
  for (std::size_t i = 1; i <= degree; ++i) {
    knots[degree - i] = static_cast<Scalar>(closed ? start - (end - knots[last - i]) : start);
    knots[last + i] = static_cast<Scalar>(closed ? end + (knots[degree + i] - start) : end);
  }
}

/// The whole knot vector, clamped or periodic, over the given breaks.
template <Real Scalar>
BATTEN_NOINLINE std::vector<Scalar> knots_over(const std::vector<Scalar>& breaks, std::size_t degree, bool closed) {
  std::vector<Scalar> knots(breaks.size() + 2 * degree);
  std::copy(breaks.begin(), breaks.end(), knots.data() + degree);
  extend_knots(knots, degree, closed);
  return knots;
}

template <Real Scalar>
std::vector<Scalar> breaks_of(const std::vector<Scalar>& knots, std::size_t degree) {
  return {knots.data() + degree, knots.data() + knots.size() - degree};
}

/// Divides spans evenly, the wider ones into more parts, until there are at least `spans`.
BATTEN_COLD inline std::vector<double> subdivided(std::vector<double> breaks, std::size_t spans) {
  if (breaks.size() > spans) return breaks;
  const auto extra = static_cast<double>(spans + 1 - breaks.size());
  const auto before = [&](double t) {
    return std::round(extra * (t - breaks.front()) / (breaks.back() - breaks.front()));
  };
  std::vector<double> finer{breaks.front()};
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    const auto parts = static_cast<std::size_t>(before(breaks[i]) - before(breaks[i - 1])) + 1;
    const double step = (breaks[i] - breaks[i - 1]) / static_cast<double>(parts);
    for (std::size_t k = 1; k < parts; ++k) finer.push_back(breaks[i - 1] + step * static_cast<double>(k));
    finer.push_back(breaks[i]);
  }
  return finer;
}

/// The span that holds `t`, never an empty one. Beyond the domain it is the nearest span.
template <Real Scalar>
std::size_t find_span(const std::vector<Scalar>& knots, std::size_t degree, Scalar t) {
  const Scalar* const first = knots.data() + degree;
  const Scalar* const last = knots.data() + knots.size() - degree - 1;
  const Scalar* const after =
      t < *last ? std::upper_bound(first, last, std::max(t, *first)) : std::lower_bound(first, last, *last);
  return static_cast<std::size_t>(after - first) - 1;
}

/// `t` brought into [start, end]: by whole periods if closed, otherwise to the nearer end.
template <Real Scalar>
Scalar into_domain(Scalar t, Scalar start, Scalar end, bool closed) {
  if (closed && (t < start || t > end)) t -= (end - start) * std::floor((t - start) / (end - start));
  return std::clamp(t, start, end);
}

/// The Greville abscissa of control point i: the parameter that it weighs on most.
template <Real Scalar>
Scalar greville(const std::vector<Scalar>& knots, std::size_t degree, std::size_t i) {
  Scalar offsets = 0;
  for (std::size_t k = 2; k <= degree; ++k) offsets += knots[i + k] - knots[i + 1];
  return knots[i + 1] + offsets / static_cast<Scalar>(degree);
}

template <Real Scalar>
BATTEN_COLD void require_ends(const std::vector<Scalar>& knots, std::size_t degree, bool closed, Require require) {
  std::vector<Scalar> expected = knots;
  extend_knots(expected, degree, closed);
  const Scalar size = std::max(std::abs(knots.front()), std::abs(knots.back()));
  const Scalar slack = closed ? 16 * std::numeric_limits<Scalar>::epsilon() * size : 0;
  for (std::size_t i = 0; i < knots.size(); ++i) {
    require(std::abs(knots[i] - expected[i]) <= slack, "knot ", i, " is ", knots[i], ", not ", expected[i],
            closed ? ": a closed curve's knots must repeat with its period"
                   : ": an open curve must have degree + 1 equal knots at each end");
  }
}

inline void require_knot_count(std::size_t knots, std::size_t control_points, std::size_t degree) {
  require(knots == control_points + degree + 1, "there are ", knots, " knots: ", control_points,
          " control points of degree ", degree, " need ", control_points + degree + 1);
}

/// Throws unless the knots are those of a continuous curve, clamped or periodic.
template <Real Scalar>
BATTEN_COLD void require_knots(const std::vector<Scalar>& knots, std::size_t degree, bool closed,
                               Require require = {}) {
  require(knots.size() >= 2 * degree + 2, "there are ", knots.size(), " knots: degree ", degree, " needs at least ",
          2 * degree + 2);
  if (require.failed()) return;
  for (std::size_t i = 0; i < knots.size(); ++i) {
    require(is_finite(knots[i] - knots[0]), "knot ", i, " is ", knots[i], ": knots must be finite");
    require(i == 0 || knots[i - 1] <= knots[i], "knot ", i, " is ", knots[i], ": knots must not decrease");
  }
  const std::size_t skipped = closed ? 0 : 1;
  for (std::size_t i = skipped; i + degree + skipped < knots.size(); ++i) {
    require(knots[i] < knots[i + degree], "the knot ", knots[i], " is repeated too often: degree ", degree, " allows ",
            degree, " equal knots inside a curve");
  }
  require(knots[degree] < knots[knots.size() - degree - 1], "the knots leave the curve no domain");
  if (require.failed()) return;
  require_ends(knots, degree, closed, require);
}

/// The knots through an increasing function. Knots that were distinct stay so, by one unit in the last place.
/// Those beside a closed curve's seam are repeated a period away, and must stay distinct there too.
template <Real To, Real From, std::invocable<From> Map>
BATTEN_NOINLINE std::vector<To> map_knots(const std::vector<From>& knots, std::size_t degree, bool closed, Map map) {
  const std::size_t last = knots.size() - degree - 1;
  const auto size = static_cast<To>(std::max(std::abs(map(knots[degree])), std::abs(map(knots[last]))));
  std::vector<To> out(knots.size());
  out[degree] = static_cast<To>(map(knots[degree]));
  for (std::size_t i = degree + 1; i <= last; ++i) {
    const bool repeated = closed && (i <= 2 * degree || i + degree > last);
    const To gap = repeated ? size * std::numeric_limits<To>::epsilon() : 0;
    const To least = std::max(std::nextafter(out[i - 1], std::numeric_limits<To>::max()), out[i - 1] + gap);
    out[i] = knots[i] > knots[i - 1] ? std::max(static_cast<To>(map(knots[i])), least) : out[i - 1];
  }
  extend_knots(out, degree, closed);
  return out;
}

/// The knots in another scalar type.
template <Real To, Real From>
std::vector<To> cast_knots(const std::vector<From>& knots, std::size_t degree, bool closed) {
  return map_knots<To>(knots, degree, closed, [](From knot) { return knot; });
}

/// The knots reflected in the middle of their domain.
template <Real Scalar>
std::vector<Scalar> mirror_knots(const std::vector<Scalar>& knots, std::size_t degree, bool closed) {
  const Scalar start = knots[degree];
  const Scalar end = knots[knots.size() - degree - 1];
  std::vector<Scalar> negated(knots.rbegin(), knots.rend());
  for (Scalar& knot : negated) knot = -knot;
  return map_knots<Scalar>(negated, degree, closed,
                           [&](Scalar knot) { return knot == -start ? end : start + (end + knot); });
}

}  // namespace batten::detail
