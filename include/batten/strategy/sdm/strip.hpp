#pragma once

#include <batten/strategy/sdm/target.hpp>

namespace batten::detail::sdm {

/// What a strip's end is: the end of an open curve, a joint with spans that must not move, or the seam
/// of a whole closed curve.
enum class End { clamped, joined, seam };

/// The active curve, or a run of its spans. Knots are uniform: span j runs from j to j + 1.
template <int Dim>
struct Strip {
  std::size_t degree = 3;
  End head = End::clamped;
  End tail = End::clamped;
  std::vector<Vec<Dim>> control{};   // `degree` more than there are spans. A seam repeats the first.
  std::vector<double> feet{};        // On the target, of even samples from the start to the end.
  std::ptrdiff_t first_point = 0;    // The first of the problem's points that belong to these spans.
  std::vector<double> parameters{};  // For each of those points, on the strip, never decreasing.
  std::vector<int> setbacks{};       // For each span, how many edits there have failed.

  [[nodiscard]] bool closed() const { return head == End::seam; }
  [[nodiscard]] std::size_t spans() const { return control.size() - degree; }
  /// The number of control points of a whole curve, without a closed one's repeats.
  [[nodiscard]] std::size_t size() const { return closed() ? spans() : control.size(); }
  [[nodiscard]] double length() const { return static_cast<double>(spans()); }
  [[nodiscard]] std::size_t samples_per_span() const { return (feet.size() - 1) / spans(); }
  [[nodiscard]] std::ptrdiff_t point(std::size_t i) const { return first_point + static_cast<std::ptrdiff_t>(i); }

  /// The span that holds the parameter `u`.
  [[nodiscard]] std::size_t span_at(double u) const {
    return std::min(static_cast<std::size_t>(into_domain(u, 0.0, length(), closed())), spans() - 1);
  }

  [[nodiscard]] std::vector<double> knots() const {
    std::vector<double> knots(control.size() + degree + 1);
    for (std::size_t i = 0; i < knots.size(); ++i) {
      knots[i] = static_cast<double>(i) - static_cast<double>(degree);
      if (head == End::clamped) knots[i] = std::max(knots[i], 0.0);
      if (tail == End::clamped) knots[i] = std::min(knots[i], length());
    }
    return knots;
  }

  [[nodiscard]] Piecewise<Dim> pieces() const { return Piecewise<Dim>({degree, closed(), knots(), control}); }

  /// A whole curve, on [0, 1].
  [[nodiscard]] Spline<Dim> curve() const { return spline_over(uniform_breaks(spans()), degree, closed(), control); }
};

}  // namespace batten::detail::sdm
