#pragma once

#include <batten/foot/span_locator.hpp>
#include <batten/numeric/polynomial_roots.hpp>

namespace batten {
namespace detail {

/// Cuts [low, high] where a polynomial may change sign: `cuts` gets the two ends and, in order between
/// them, the real parts of all roots. Complex roots count too, since rounding can make a close real pair
/// complex. Returns the number of cuts.
template <std::size_t Size>
std::size_t cut_at_roots(std::array<double, Size> polynomial, double low, double high,
                         std::array<double, Size + 1>& cuts) {
  std::array<Complex, Size> roots;
  const std::size_t found = laguerre_roots(polynomial, roots);
  cuts.fill(high);
  cuts[0] = low;
  std::size_t count = 1;
  for (std::size_t i = 0; i < found; ++i) {
    if (roots[i].imag() >= 0 && roots[i].real() > low && roots[i].real() < high) cuts[count++] = roots[i].real();
  }
  std::sort(cuts.begin(), cuts.end());
  return count + 1;
}

/// Feet on one piece from all the roots of the slope of the squared distance, a quintic for a cubic.
struct LaguerreSolver {
  template <int Dim, int Degree>
  static double downhill(const Piece<Dim, Degree>& piece, double from, double to) {
    const std::array<double, 2 * Degree> slope = distance_slope(piece);
    std::array<double, 2 * Degree + 1> cuts;
    const std::size_t count = cut_at_roots(slope, std::min(from, to), std::max(from, to), cuts);
    if (to < from) std::reverse(cuts.data(), cuts.data() + count);
    for (std::size_t i = 0; i + 1 < count; ++i) {
      if (polynomial_at(slope, (cuts[i] + cuts[i + 1]) / 2) * (to - from) > 0) return cuts[i];
    }
    return to;
  }

  template <int Dim, int Degree>
  static double nearest(const Piece<Dim, Degree>& piece) {
    std::array<double, 2 * Degree + 1> cuts;
    const std::size_t count = cut_at_roots(distance_slope(piece), 0, 1, cuts);
    double best = 0;
    for (std::size_t i = 1; i < count; ++i) best = nearer(piece, best, polished(piece, cuts[i]));
    return best;
  }

 private:
  /// Multiplying out and deflating cost digits where the curve moves slowly. The curve itself gives them back.
  template <int Dim, int Degree>
  static double polished(const Piece<Dim, Degree>& piece, double u) {
    const Jet<Dim> jet = piece.jet(u);
    const double bend = jet.first.squaredNorm() + jet.point.dot(jet.second);
    return bend > 0 ? nearer(piece, u, std::clamp(u - jet.point.dot(jet.first) / bend, 0.0, 1.0)) : u;
  }
};

}  // namespace detail

/// A `FootProvider` that finds every stationary point of the distance on a span, as the roots of a
/// polynomial by Laguerre's method (Lu and Milios, 1994). Without a hint it tries each span whose bounds
/// come near enough; with one it takes the first minimum downhill. For any dimension and degree.
struct Laguerre {
  /// A `FootLocator` for the curve, on the same terms as `Newton::over`.
  template <Real Scalar, int Dim, int Degree>
  [[nodiscard]] auto over(const BSpline<Scalar, Dim, Degree>& curve, double /*tolerance*/ = 0) const {
    return detail::SpanLocator<Dim, Degree, detail::LaguerreSolver>(curve);
  }
};

}  // namespace batten
