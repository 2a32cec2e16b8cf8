#pragma once

#include <array>
#include <batten/knots/fairing/equations.hpp>
#include <batten/knots/model.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/spline/basis.hpp>
#include <batten/verify/curvature.hpp>
#include <limits>
#include <numeric>
#include <utility>

namespace batten::detail {

/// A span this narrow lies between two knots that only rounding keeps apart, and its curvature is noise.
template <int Dim>
double sliver_width(const SplineModel<Dim>& model) {
  constexpr double share = 1e-12;  // Thousands of roundings, and far below any span that a point could need.
  return share * std::max(std::abs(model.start()), std::abs(model.end()));
}

/// The variation of a model's curvature: the integral of |dW/ds - trend|^power by arc length, as a sum over links
/// between stations. W = C' x C'' / |C'|^3 is the signed curvature in the plane. In space it is the curvature
/// times the binormal, so torsion counts too. A link across a knot sees any jump there; none crosses a corner.
template <int Dim>
class CurvatureVariation {
 public:
  /// Places the stations on a model, whose knots must then stay.
  BATTEN_COLD void start(const SplineModel<Dim>& model) {
    order_ = model.degree + 1;
    stations_.clear();
    bases_.clear();
    for (std::size_t span = 0; span < model.spans(); ++span) {
      if (model.width(span) <= sliver_width(model)) continue;
      double knots[2 * max_degree];
      local_knots(&model.knots[span + 1], order_ - 1, knots);
      const int links = links_for(model.piece(span));
      for (int k = 0; k <= links; ++k) {
        const double u = static_cast<double>(k) / links;
        stations_.push_back({span, u, 1.0 / links, bases_.size()});
        bases_.resize(bases_.size() + 2 * order_);
        for (const std::size_t order : {1U, 2U})
          basis(knots, order_ - 1, u, order, &bases_[bases_.size() - (3 - order) * order_]);
      }
    }
    if (model.closed && !stations_.empty()) {
      stations_.push_back(stations_.front());
      stations_.back().span += model.spans();
    }
    measure(model);
    for (Station& station : stations_) station.first_speed = station.speed;
    for (std::size_t first = 0, k = 1; k <= stations_.size(); ++k) {
      if (k == stations_.size() || !is_linked(k)) set_trend(std::exchange(first, k), k - 1);
    }
    measure(model);
  }

  /// Follows a change of the model's pieces.
  BATTEN_NOINLINE void measure(const SplineModel<Dim>& model) {
    energy_ = drift_ = 0;
    for (std::size_t k = 0; k < stations_.size(); ++k) {
      Station& s = stations_[k];
      s.jet = model.piece(s.span % model.spans()).jet(s.u);
      s.speed = s.jet.first.norm();
      s.curvature = wedge_product(s.jet.first, s.jet.second, 1 / (s.speed * s.speed * s.speed));
      s.drift =
          s.speed < tuning.fairing.min_speed_ratio * s.first_speed ? unlimited : std::log(s.speed / s.first_speed);
      s.energy = is_linked(k) ? link_energy(stations_[k - 1], s) : 0;
      energy_ += s.energy;
      drift_ += s.drift * s.drift / static_cast<double>(stations_.size());
    }
  }

  [[nodiscard]] double energy() const { return energy_; }

  /// The mean square of the logarithm of the speed over that at the start. It is infinite if a cusp threatens.
  [[nodiscard]] double drift() const { return drift_; }

  /// Adds the Gauss-Newton model of energy() + drift_price * drift(), and `damping` against changes of speed.
  void add_to(ControlEquations& equations, double drift_price, double damping) const {
    const auto count = static_cast<double>(stations_.size());
    for (std::size_t k = 0; k < stations_.size(); ++k) {
      const Station& s = stations_[k];
      if (is_linked(k)) add_link(equations, stations_[k - 1], s, least_share * energy_ / count);
      double slopes[Dim * (max_degree + 1)];
      for (std::size_t i = 0; i < Dim * order_; ++i) slopes[i] = speed_slope(s, i);
      const double spring = 2 * drift_price / count;
      equations.add(s.span * Dim, {slopes, Dim * order_}, spring * s.drift,
                    spring + damping * (s.energy + energy_ / count));
    }
  }

 private:
  /// No link is weighted as if it had less of the mean energy. It only has to keep a straight's weight finite.
  static constexpr double least_share = 1e-6;
  static constexpr std::size_t planes = Dim * (Dim - 1) / 2;

  using Bivector = detail::Bivector<Dim>;

  struct Station {
    std::size_t span;
    double u;
    double step;        // In u, to the next station.
    std::size_t basis;  // Where `bases_` has the basis functions' first derivatives by u, and then their second.
    Jet<Dim> jet{};
    Bivector curvature{};
    Bivector trend{};
    double speed = 1;
    double first_speed = 1;
    double drift = 0;
    double energy = 0;  // Of the link that ends here.
  };

  BATTEN_NOINLINE static int links_for(const Piece<Dim>& piece) {
    const auto& tuned = tuning.fairing;
    int links = tuned.min_links;
    for (int k = 0; k < links && links < tuned.max_links; ++k) {
      const Vec<Dim> from = piece.jet(static_cast<double>(k) / links).first;
      const Vec<Dim> to = piece.jet(static_cast<double>(k + 1) / links).first;
      if (from.dot(to) >= tuned.min_link_cosine * from.norm() * to.norm()) continue;
      links *= 2;
      k = 2 * k - 1;  // Go on from the same place.
    }
    return links;
  }

  /// The spans on either side of a knot differ by its multiplicity.
  [[nodiscard]] bool is_linked(std::size_t k) const {
    return k > 0 && stations_[k].span - stations_[k - 1].span + 1 < order_;
  }

  static double length(const Station& a, const Station& b) { return (a.speed * a.step + b.speed * b.step) / 2; }

  /// The change of curvature along a link, beyond the trend.
  static Bivector change(const Station& a, const Station& b) {
    Bivector difference;
    for (std::size_t c = 0; c < planes; ++c)
      difference[c] = b.curvature[c] - a.curvature[c] - b.trend[c] * length(a, b);
    return difference;
  }

  static double norm(const Bivector& w) { return std::sqrt(std::inner_product(w.begin(), w.end(), w.begin(), 0.0)); }

  static double link_energy(const Station& a, const Station& b) {
    return length(a, b) * std::pow(norm(change(a, b)) / length(a, b), tuning.fairing.energy_power);
  }

  /// The trend of a run of linked stations is their mean slope of curvature, as far as the run is a spiral:
  /// it is scaled by the net change over the total. So it vanishes on a straight or a ring, and nearly on a wave.
  void set_trend(std::size_t first, std::size_t last) {
    double way = 0;
    double total = std::numeric_limits<double>::min();
    for (std::size_t k = first; k < last; ++k) {
      way += length(stations_[k], stations_[k + 1]);
      total += norm(change(stations_[k], stations_[k + 1]));
    }
    Bivector trend = change(stations_[first], stations_[last]);  // As yet they have no trend.
    const double share = tuning.fairing.trend_share * norm(trend) / total;
    for (double& component : trend) component *= share / way;
    for (std::size_t k = first; k <= last; ++k) stations_[k].trend = trend;
  }

  /// The derivative of the logarithm of a station's speed by coordinate `i` of its span.
  [[nodiscard]] double speed_slope(const Station& s, std::size_t i) const {
    return bases_[s.basis + i / Dim] * s.jet.first[i % Dim] / (s.speed * s.speed);
  }

  /// The derivative of a station's curvature, likewise.
  [[nodiscard]] BATTEN_NOINLINE Bivector bend(const Station& s, std::size_t i) const {
    Vec<Dim> axis{};
    axis[i % Dim] = 1;
    const Vec<Dim> lever = s.jet.first * bases_[s.basis + order_ + i / Dim] - s.jet.second * bases_[s.basis + i / Dim];
    Bivector slope = wedge_product(lever, axis, 1 / (s.speed * s.speed * s.speed));
    for (std::size_t c = 0; c < planes; ++c) slope[c] -= 3 * s.curvature[c] * speed_slope(s, i);
    return slope;
  }

  /// A link's energy is |r|^power with r = change / length^(1 - 1 / power), and is modelled by reweighted least
  /// squares. The weight is that of an energy of at least `floor`, since at 0 it would be infinite.
  BATTEN_NOINLINE void add_link(ControlEquations& equations, const Station& a, const Station& b, double floor) const {
    const auto& tuned = tuning.fairing;
    const double exponent = 1 - 1 / tuned.energy_power;
    const double way = length(a, b);
    const Bivector difference = change(a, b);
    const std::size_t shift = (b.span - a.span) * Dim;
    const std::size_t count = shift + Dim * order_;
    double slopes[planes][2 * max_degree * Dim];
    for (double* const row : slopes) std::fill_n(row, count, 0.0);
    for (std::size_t i = 0; i < Dim * order_; ++i) {
      const Bivector from = bend(a, i);
      const Bivector to = bend(b, i);
      for (std::size_t c = 0; c < planes; ++c) {
        const double thinning = (exponent * difference[c] + b.trend[c] * way) / (2 * way);
        slopes[c][i] -= from[c] + thinning * a.speed * a.step * speed_slope(a, i);
        slopes[c][i + shift] += to[c] - thinning * b.speed * b.step * speed_slope(b, i);
      }
    }
    const double weight = tuned.energy_power * std::pow((b.energy + floor) / way, 1 - 2 / tuned.energy_power) / way;
    for (std::size_t c = 0; c < planes; ++c) {
      equations.add(a.span * Dim, {slopes[c], count}, weight * difference[c], weight);
    }
  }

  std::size_t order_ = 0;
  std::vector<double> bases_;
  std::vector<Station> stations_;
  double energy_ = 0;
  double drift_ = 0;
};

}  // namespace batten::detail
