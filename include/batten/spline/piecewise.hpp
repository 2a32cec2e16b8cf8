#pragma once

#include <batten/spline/piece.hpp>
#include <batten/spline/spline.hpp>
#include <vector>

namespace batten::detail {

/// A curve as its polynomial pieces: the form for evaluating it many times.
template <int Dim>
class Piecewise {
 public:
  /// A stretch cut out of a curve need not be clamped.
  BATTEN_NOINLINE explicit Piecewise(const Spline<Dim>& curve)
      : degree_(curve.degree), closed_(curve.closed), breaks_{curve.start()} {
    coefficients_.resize(curve.spans() * (degree_ + 1));
    breaks_.reserve(curve.spans() + 1);
    inverse_widths_.reserve(curve.spans());
    for (std::size_t span = 0; span < curve.spans(); ++span) {
      if (curve.width(span) == 0) continue;
      expand_span(&curve.knots[span + 1], &curve.control[span], degree_, &coefficients_[size() * (degree_ + 1)]);
      breaks_.push_back(curve.knots[span + degree_ + 1]);
      inverse_widths_.push_back(1 / curve.width(span));
    }
  }

  /// The number of spans that are not empty.
  [[nodiscard]] std::size_t size() const { return breaks_.size() - 1; }
  Piece<Dim> operator[](std::size_t i) const {
    return {&coefficients_[i * (degree_ + 1)], degree_, breaks_[i], breaks_[i + 1]};
  }

  [[nodiscard]] std::size_t degree() const { return degree_; }
  [[nodiscard]] bool closed() const { return closed_; }
  [[nodiscard]] double start() const { return breaks_.front(); }
  [[nodiscard]] double end() const { return breaks_.back(); }
  [[nodiscard]] double period() const { return end() - start(); }
  [[nodiscard]] double into_domain(double t) const { return detail::into_domain(t, start(), end(), closed_); }

  /// The index of the piece that holds `t`, which lies in the domain. `guess` is tried first.
  [[nodiscard]] std::size_t find(double t, std::size_t guess = 0) const {
    for (std::size_t i = guess; i < std::min(guess + 2, size()); ++i) {
      if (breaks_[i] <= t && t < breaks_[i + 1]) return i;
    }
    return find_span(breaks_, 0, t);
  }

  /// The point and its derivatives by t. `cursor` remembers the piece from one call to the next.
  [[nodiscard]] Jet<Dim> jet(double t, std::size_t& cursor) const { return inline_jet(t, cursor); }

  /// The same, for the loops that every fit runs over all its points. Derivatives that they do not use cost nothing.
  [[nodiscard]] BATTEN_INLINE Jet<Dim> inline_jet(double t, std::size_t& cursor) const {
    if (!(cursor < size() && breaks_[cursor] <= t && t < breaks_[cursor + 1])) t = seek(t, cursor);
    const Piece<Dim> piece = (*this)[cursor];
    const double scale = inverse_widths_[cursor];
    const Jet<Dim> local = piece.jet((t - piece.start) * scale);
    return {local.point, local.first * scale, local.second * (scale * scale)};
  }

  [[nodiscard]] BATTEN_NOINLINE Jet<Dim> jet(double t) const {
    std::size_t cursor = 0;
    return jet(t, cursor);
  }

  /// The parameters from the foot of point `first` to that of point `last`, which on a closed curve may be one past
  /// the last point. What lies beyond an open curve's outer feet goes with them.
  [[nodiscard]] std::pair<double, double> between_feet(const std::vector<double>& t, std::size_t first,
                                                       std::size_t last) const {
    if (closed_) return {t[first], last < t.size() ? t[last] : std::max(t[first], t[0] + period())};
    return {first == 0 ? start() : t[first], last + 1 < t.size() ? t[last] : end()};
  }

  /// Whether `test(piece, from, to)` holds for each piece's part of the curve from `t0` to `t1`, at most a period on.
  template <Callable<bool, std::size_t, double, double> Test>
  bool all_parts(double t0, double t1, std::size_t& cursor, const Test& test) const {
    double from = into_domain(t0);
    double to = from + (t1 - t0);
    cursor = find(from, cursor);
    for (std::size_t visited = 0; visited <= size(); ++visited) {
      const double end = breaks_[cursor + 1];
      if (!test(cursor, from, std::clamp(to, from, end))) return false;
      if (to <= end || (cursor + 1 == size() && !closed_)) break;
      if (cursor + 1 == size()) to -= period();
      cursor = cursor + 1 < size() ? cursor + 1 : 0;
      from = breaks_[cursor];
    }
    return true;
  }

 private:
  /// Brings `t` into the domain, and the cursor to its piece.
  BATTEN_NOINLINE double seek(double t, std::size_t& cursor) const {
    t = into_domain(t);
    cursor = find(t, cursor);
    return t;
  }

  std::size_t degree_;
  bool closed_;
  std::vector<double> breaks_;
  std::vector<double> inverse_widths_;
  std::vector<Vec<Dim>> coefficients_;
};

}  // namespace batten::detail
