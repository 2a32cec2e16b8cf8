#pragma once

#include <batten/core/function_ref.hpp>
#include <batten/core/spline.hpp>
#include <vector>

// A Bézier segment whose degree is known only at run time, and the algorithms of the Bernstein form.

namespace batten::detail {

/// A point of a curve with its first two derivatives.
template <int Dim>
struct Jet {
  Vec<Dim> point;
  Vec<Dim> first;
  Vec<Dim> second;
};

/// Calls `visit(k)` for k from 1 to the degree. The usual case is written out, since its loop costs more than its work.
template <Callable<void, std::size_t> Visit>
BATTEN_INLINE void up_to_degree(std::size_t degree, const Visit& visit) {
  if (degree == 3) return visit(1), visit(2), visit(3);
  for (std::size_t k = 1; k <= degree; ++k) visit(k);
}

/// A coefficient of a polynomial: a number or a vector.
template <class T, class Scalar = double>
concept Coefficient = requires(T value, T other, Scalar factor) {
  value += factor * (other - value);
  value *= factor;
};

/// De Casteljau's algorithm. It leaves in `right` the part of that polynomial after `u`, and writes the part before it
/// to `left`.
template <Real Scalar, Coefficient<Scalar> T>
BATTEN_INLINE void de_casteljau(T* left, T* right, std::size_t degree, Scalar u) {
  left[0] = right[0];
  for (std::size_t k = 1; k <= degree; ++k) {
    for (std::size_t i = 0; i + k <= degree; ++i) right[i] += u * (right[i + 1] - right[i]);
    left[k] = right[0];
  }
}

/// From coefficients of powers to Bézier coefficients on [0, width], by sums as in Pascal's triangle.
template <Coefficient T>
BATTEN_INLINE void to_bernstein(T* c, std::size_t degree, double width = 1) {
  double factor = 1;  // width^k / binomial(degree, k)
  for (std::size_t k = 1; k <= degree; ++k) {
    factor *= width * (static_cast<double>(k) / static_cast<double>(degree + 1 - k));
    c[k] *= factor;
  }
  for (std::size_t i = 0; i < degree; ++i) {
    for (std::size_t k = degree; k > i; --k) c[k] += c[k - 1];
  }
}

/// Room for the Bézier points of a fit's piece that needs no allocation.
template <int Dim>
class StackPoints {
 public:
  StackPoints(const Vec<Dim>* first, std::size_t degree) : degree_(degree) {
    points_[0] = first[0];
    up_to_degree(degree, [&](std::size_t k) { points_[k] = first[k]; });
  }

  StackPoints(const StackPoints& other) : StackPoints(other.points_, other.degree_) {}
  StackPoints& operator=(const StackPoints&) = delete;

  [[nodiscard]] BATTEN_INLINE std::size_t size() const { return degree_ + 1; }
  [[nodiscard]] BATTEN_INLINE Vec<Dim>* data() { return points_; }
  [[nodiscard]] BATTEN_INLINE const Vec<Dim>* data() const { return points_; }
  BATTEN_INLINE const Vec<Dim>& operator[](std::size_t k) const { return points_[k]; }

 private:
  std::size_t degree_;
  Vec<Dim> points_[max_degree + 1];  // Those past the degree are never set, read or copied.
};

template <class Points, int Dim>
concept PointStorage = std::same_as<Points, StackPoints<Dim>> || std::same_as<Points, std::vector<Vec<Dim>>>;

/// One piece of a curve. It runs from the first to the last of its points, inside their convex hull.
template <int Dim, PointStorage<Dim> Points>
struct BezierSegment {
  Points points;
  double start = 0;  // The curve's parameters at its ends.
  double end = 1;

  [[nodiscard]] BATTEN_INLINE std::size_t degree() const { return points.size() - 1; }
  [[nodiscard]] BATTEN_INLINE double width() const { return end - start; }
  [[nodiscard]] const Vec<Dim>& front() const { return points[0]; }
  [[nodiscard]] const Vec<Dim>& back() const { return points[degree()]; }

  /// The point at `u`, which runs from 0 to 1 across the segment: Horner's rule on the Bernstein form.
  [[nodiscard]] Vec<Dim> at(double u) const {
    Vec<Dim> sum = points[0];
    double weight = 1;  // binomial(degree, k) u^k
    for (std::size_t k = 1; k < points.size(); ++k) {
      weight *= u * static_cast<double>(points.size() - k) / static_cast<double>(k);
      sum = (1 - u) * sum + weight * points[k];
    }
    return sum;
  }

  /// The derivative by the curve's parameter.
  [[nodiscard]] auto derivative() const {
    using Heap = std::vector<Vec<Dim>>;
    BezierSegment<Dim, Heap> slope{Heap(std::max<std::size_t>(degree(), 1), Vec<Dim>{}), start, end};
    const double scale = static_cast<double>(degree()) / width();
    for (std::size_t k = 0; k < degree(); ++k) slope.points[k] = scale * (points[k + 1] - points[k]);
    return slope;
  }

  /// The point at `u`, with its derivatives by the curve's parameter.
  [[nodiscard]] Jet<Dim> jet(double u) const {
    const auto slope = derivative();
    return {at(u), slope.at(u), slope.derivative().at(u)};
  }

  /// Removes the part before `u` and returns it.
  BATTEN_NOINLINE BezierSegment cut(double u = 0.5) {
    BezierSegment first = *this;
    first.end = start = start + u * width();
    de_casteljau(first.points.data(), points.data(), degree(), u);
    return first;
  }

  [[nodiscard]] Bounds<Dim> bounds() const {
    Bounds<Dim> box{front(), front()};
    up_to_degree(degree(), [&](std::size_t k) { box.add(points[k]); });
    return box;
  }

  /// A bound on the second derivative by u, from the hull of that derivative.
  [[nodiscard]] double bend() const {
    double largest = 0;
    for (std::size_t k = 2; k <= degree(); ++k) {
      largest = std::max(largest, (points[k] - 2 * points[k - 1] + points[k - 2]).squared_norm());
    }
    return static_cast<double>(degree() * (degree() - 1)) * std::sqrt(largest);
  }
};

/// For the proofs, which halve pieces in their inner loops.
template <int Dim>
using Hull = BezierSegment<Dim, StackPoints<Dim>>;

/// For segments that are kept, or whose degree may pass `max_degree`, as that of a `BSpline` or a `CurveData` may.
template <int Dim>
using Arc = BezierSegment<Dim, std::vector<Vec<Dim>>>;

}  // namespace batten::detail
