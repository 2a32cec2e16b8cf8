#pragma once

#include <batten/foot/foot.hpp>
#include <batten/foot/span_index.hpp>
#include <memory>
#include <mutex>

namespace batten::detail {

/// Squared distances must not overflow.
inline constexpr double largest_foot_coordinate = 1e150;

template <int Dim>
void require_near(std::string_view what, const Vec<Dim>& point) {
  for (int d = 0; d < Dim; ++d) {
    require(std::abs(point[d]) <= largest_foot_coordinate, what, " has the coordinate ", point[d],
            ": it must be finite and at most ", largest_foot_coordinate, " in size");
  }
}

/// The coefficients of C(u) . C'(u), lowest first: half the slope of the squared distance from the origin.
template <int Dim, int Degree>
std::array<double, 2 * Degree> distance_slope(const Piece<Dim, Degree>& piece) {
  std::array<double, 2 * Degree> slope{};
  for (std::size_t i = 0; i <= Degree; ++i) {
    for (std::size_t k = 1; k <= Degree; ++k) {
      slope[i + k - 1] += static_cast<double>(k) * piece.coefficients[i].dot(piece.coefficients[k]);
    }
  }
  return slope;
}

/// Of two places on a piece, the one nearer to the origin; the first if they are equally near.
template <int Dim, int Degree>
double nearer(const Piece<Dim, Degree>& piece, double u, double other) {
  return piece.at(other).squaredNorm() < piece.at(u).squaredNorm() ? other : u;
}

/// Finds feet on one piece, which has been shifted to put the query at the origin. `nearest` gives the
/// best u in [0, 1]. `downhill` goes from one u towards another, and stops where the distance starts to grow.
template <class S, int Dim, int Degree>
concept SpanSolver = requires(const Piece<Dim, Degree>& piece, double u) {
  { S::nearest(piece) } -> std::same_as<double>;
  { S::downhill(piece, u, u) } -> std::same_as<double>;
};

/// A `FootLocator` that chooses the spans to try, and leaves each to the solver. Any number of threads
/// may ask at once. The index is built by the first query that has no hint.
template <int Dim, int Degree, SpanSolver<Dim, Degree> Solver>
class SpanLocator {
 public:
  template <Real Scalar>
  explicit SpanLocator(const BSpline<Scalar, Dim, Degree>& curve) : curve_(curve) {
    for (const auto& point : curve.control_points()) require_near<Dim>("the curve", point.template cast<double>());
  }

  [[nodiscard]] Foot<Dim> foot(const Vec<Dim>& point) const {
    require_near("the point", point);
    std::call_once(lazy_->once, [this] { lazy_->index = std::make_unique<const SpanIndex<Dim>>(curve_); });
    const SpanIndex<Dim>& index = *lazy_->index;
    const std::size_t seed = index.seed(point);
    Foot<Dim> best = nearest_on(seed, point);
    for (const std::size_t span : index.within(point, best.distance)) {
      if (span != seed) best = better(best, nearest_on(span, point));
    }
    return best;
  }

  [[nodiscard]] Foot<Dim> foot(const Vec<Dim>& point, double hint) const {
    require_near("the point", point);
    require(std::isfinite(hint), "the hint is ", hint, ": it must be finite");
    const double t = curve_.into_domain(hint);
    const std::size_t span = curve_.find(t);
    const double u = curve_.pieces()[span].local(t);
    const Jet<Dim> jet = curve_.pieces()[span].jet(u);
    const double slope = (jet.point - point).dot(jet.first);
    // At a knot there may be a corner, and at a cusp no slope at all: then either way may lead down.
    if (slope != 0 && u > 0 && u < 1) return walk(point, span, u, slope < 0);
    return better(walk(point, span, u, true), walk(point, span, u, false));
  }

 private:
  struct Lazy {
    std::once_flag once;
    std::unique_ptr<const SpanIndex<Dim>> index;
  };

  static Foot<Dim> better(const Foot<Dim>& a, const Foot<Dim>& b) { return b.distance < a.distance ? b : a; }

  [[nodiscard]] Piece<Dim, Degree> seen_from(const Vec<Dim>& point, std::size_t span) const {
    Piece<Dim, Degree> piece = curve_.pieces()[span];
    piece.coefficients[0] -= point;
    return piece;
  }

  static Foot<Dim> foot_at(const Piece<Dim, Degree>& shifted, double u, const Vec<Dim>& point) {
    const Vec<Dim> offset = shifted.at(u);
    const double t = u < 1 ? std::min(shifted.start + u * shifted.width(), shifted.end) : shifted.end;
    return {t, point + offset, offset.norm()};
  }

  [[nodiscard]] Foot<Dim> nearest_on(std::size_t span, const Vec<Dim>& point) const {
    const Piece<Dim, Degree> piece = seen_from(point, span);
    return foot_at(piece, Solver::nearest(piece), point);
  }

  /// Goes downhill in one direction, from span to span, at most once around.
  [[nodiscard]] Foot<Dim> walk(const Vec<Dim>& point, std::size_t span, double u, bool forward) const {
    const std::size_t count = curve_.pieces().size();
    const double exit = forward ? 1 : 0;
    for (std::size_t visited = 0;; ++visited) {
      const Piece<Dim, Degree> piece = seen_from(point, span);
      if (u != exit) u = Solver::downhill(piece, u, exit);
      const bool at_end = !curve_.closed() && span == (forward ? count - 1 : 0);
      if (u != exit || at_end || visited == count) return foot_at(piece, u, point);
      span = (span + (forward ? 1 : count - 1)) % count;
      u = 1 - exit;
    }
  }

  Piecewise<Dim, Degree> curve_;
  std::shared_ptr<Lazy> lazy_ = std::make_shared<Lazy>();
};

}  // namespace batten::detail
