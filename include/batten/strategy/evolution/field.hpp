#pragma once

#include <batten/numeric/exact_polynomial.hpp>
#include <batten/numeric/finite_differences.hpp>
#include <batten/strategy/evolution/plane.hpp>
#include <optional>

namespace batten::detail::evolution {

/// The caller's f with its type erased: a recording if it is generic, and otherwise only its values.
struct Erased {
  std::optional<Recording> recording{};
  PlainFunction plain{};
};

/// f near a point, to second order.
struct Local {
  Xy at;
  double value = 0;
  Xy gradient;
  double xx = 0;
  double xy = 0;
  double yy = 0;

  [[nodiscard]] bool finite() const { return std::isfinite(value + dot(gradient, gradient) + xx + xy + yy); }
  /// The Hessian times a vector.
  [[nodiscard]] Xy hessian(Xy d) const { return {xx * d.x + xy * d.y, xy * d.x + yy * d.y}; }
  /// The second derivative along a unit vector.
  [[nodiscard]] double bend(Xy d) const { return dot(d, hessian(d)); }
  /// Along the level curve, with larger values on the left.
  [[nodiscard]] Xy tangent() const { return right_of(unit(gradient)); }
  /// At a zero, about half the distance to the next branch.
  [[nodiscard]] double clearance() const { return length(gradient) / std::abs(bend(unit(gradient))); }

  /// Taubin's second-order bound on the distance to a zero: the positive root of |f| - F1 d - F2 d^2.
  [[nodiscard]] double taubin_distance() const {
    const double f1 = length(gradient);
    const double f2 = std::sqrt(xx * xx + 2 * xy * xy + yy * yy) / 2;
    return value == 0 ? 0 : 2 * std::abs(value) / (f1 + std::sqrt(f1 * f1 + 4 * f2 * std::abs(value)));
  }
};

/// The lengths that the search works to. Its unit is a power of two near the size of the box, so that
/// coordinates convert exactly.
struct Scales {
  double unit = 1;       // In the caller's units.
  double tolerance = 0;  // The caller's, unless that is too fine to work to.
  double sag = 0;        // The part of the tolerance that lies between the zeros and the polylines.
  double landing = 0;    // From this near a singular point, an arc goes straight to it.
  double grain = 0;      // The spacing of floating-point numbers in the box.
  double blur = 0;       // Branches closer than this are taken to touch.
  double slack = 0;      // A branch may pass the edge by this much and still count as inside.
};

/// f over its box, in the search's units, and scaled so that squares of its values do not overflow.
/// It holds working memory, so one thread may use it at a time.
class Field {
 public:
  /// `box` and `tolerance` are in the caller's units.
  Field(Erased source, const Rect& box, double tolerance) : source_(std::move(source)) {
    scales_.unit = std::ldexp(1.0, std::ilogb(std::max(box.size().x, box.size().y)));
    box_ = {(1 / scales_.unit) * box.min, (1 / scales_.unit) * box.max};
    choose_scales(tolerance / scales_.unit);
    if (exact()) source_.recording->drop_repeated_factors();
    calibrate();
  }

  [[nodiscard]] const Rect& box() const { return box_; }
  [[nodiscard]] const Scales& scales() const { return scales_; }
  /// Whether derivatives are exact and models are true enclosures.
  [[nodiscard]] bool exact() const { return source_.recording.has_value(); }
  [[nodiscard]] bool inside(Xy p) const { return box_.grown(scales_.slack).contains(p); }

  [[nodiscard]] double value(Xy p) const {
    const Xy q = scales_.unit * p;
    return gain_ * (exact() ? recording_near(p).run(q.x, q.y, numbers_) : source_.plain(q.x, q.y));
  }

  [[nodiscard]] Local local(Xy p) const {
    const Taylor<2> f = (exact() ? differentiate(p) : difference(p)) * gain_;
    return {p, f.c[0], {f.c[1], f.c[2]}, 2 * f.c[3], f.c[4], 2 * f.c[5]};
  }

  /// The model's variables run from -1 to 1 across the cell.
  [[nodiscard]] TaylorModel model(const Rect& cell) const {
    const Interval x(scales_.unit * cell.min.x, scales_.unit * cell.max.x);
    const Interval y(scales_.unit * cell.min.y, scales_.unit * cell.max.y);
    if (!exact()) return sampled_model<7>(source_.plain, x, y) * gain_;
    const Recording& f = recording_near(cell.centre());
    return f.run(TaylorModel::variable(x, 0), TaylorModel::variable(y, 1), models_) * gain_;
  }

  /// A bound on the rounding of f at `p`.
  [[nodiscard]] double rounding(Xy p) const { return model(around(p, scales_.blur)).remainder; }

  /// The size below which a value of f at `p` means nothing: its rounding, that of the point, and what
  /// the terms beyond the linear add within the blur.
  [[nodiscard]] double noise(Xy p) const {
    const TaylorModel f = model(around(p, scales_.blur));
    const TaylorModel::Sizes sizes = f.polynomial.sizes();
    return f.remainder + sizes[1] * scales_.grain / scales_.blur + TaylorModel::total(sizes, 2);
  }

  [[nodiscard]] bool vanishes(Xy p) const {
    const double floor = noise(p);
    return std::isfinite(floor) && std::abs(value(p)) <= 2 * floor;
  }

  /// Whether f is defined and bounded all around `p`.
  [[nodiscard]] bool continuous_at(Xy p) const {
    const TaylorModel f = model(around(p, scales_.slack + scales_.blur));
    return f.defined == Defined::everywhere && f.range.bounded();
  }

  /// Rewrites f near `centre` in powers of the offset from there, so that no large terms cancel. Returns
  /// whether that could be done exactly, and helped.
  bool expand_about(Xy centre) {
    if (!exact() || expansions_.size() >= most_expansions) return false;
    const Xy at = scales_.unit * centre;
    const std::optional<BivariatePolynomial> g = detail::expand_about(*source_.recording, at.x, at.y);
    if (!g) return false;
    const auto f = [&](const Expression& x, const Expression& y) { return (*g)(x - at.x, y - at.y); };
    const double before = rounding(centre);
    expansions_.push_back({centre, Recording(f)});
    // Otherwise the caller's form is the better: its squares, for one, are known not to be negative.
    if (rounding(centre) < before / 1024) return true;
    expansions_.pop_back();
    return false;
  }

 private:
  struct Expansion {
    Xy centre;
    Recording f;
  };

  static constexpr std::size_t most_expansions = 32;

  /// All are the same function, and differ only in their rounding.
  [[nodiscard]] const Recording& recording_near(Xy p) const {
    const Recording* nearest = &*source_.recording;
    double least = 1.0 / 16;
    for (const Expansion& expansion : expansions_) {
      const double gap = distance(expansion.centre, p);
      if (gap < least) nearest = &expansion.f;
      least = std::min(least, gap);
    }
    return *nearest;
  }

  void choose_scales(double tolerance) {
    Scales& s = scales_;
    s.grain = std::numeric_limits<double>::epsilon() * std::max({-box_.min.x, -box_.min.y, box_.max.x, box_.max.y});
    s.tolerance = std::clamp(tolerance, std::max(1e-10, 512 * s.grain), 1e6);
    s.sag = std::min(s.tolerance / 8, std::max(1e-3, 64 * s.grain));
    s.landing = std::max(s.sag / 64, 16 * s.grain);
    s.blur = std::max(std::min(exact() ? 1e-11 : 1e-7, s.sag / 100), 4 * s.grain);
    s.slack = std::max(std::min(1e-9, s.sag / 100), 16 * s.grain);
  }

  /// Samples f at points on no grid, to choose the gain and to refuse a function that is all zero.
  void calibrate() {
    std::vector<double> sizes;
    bool zero = true;
    for (int i = 1; i <= 64; ++i) {
      const Xy p = box_.at({std::fmod(i * 0.7548776662466927, 1), std::fmod(i * 0.5698402909980532, 1)});
      if (const double f = value(p); std::isnormal(f)) sizes.push_back(std::abs(f));
      zero = zero && vanishes(p);
    }
    require(!zero || model(box_).range.low > 0 || model(box_).range.high < 0,
            "f is zero everywhere in the box, to rounding: its zeros must form curves");
    std::sort(sizes.begin(), sizes.end());
    if (!sizes.empty()) gain_ = std::ldexp(1.0, -std::ilogb(sizes[sizes.size() / 2]));
  }

  [[nodiscard]] Taylor<2> differentiate(Xy p) const {
    const double unit = scales_.unit;
    return recording_near(p).run(Taylor<2>{{unit * p.x, unit, 0}}, Taylor<2>{{unit * p.y, 0, unit}}, jets_);
  }

  [[nodiscard]] Taylor<2> difference(Xy p) const {
    const double reach = std::max(std::clamp(scales_.sag / 4, 1e-5, 1e-4), 1e4 * scales_.grain);
    const auto scaled = [this](double x, double y) { return source_.plain(scales_.unit * x, scales_.unit * y); };
    return central_differences(scaled, p.x, p.y, std::ldexp(1.0, std::ilogb(reach)));
  }

  Erased source_;
  std::vector<Expansion> expansions_;
  Rect box_;
  Scales scales_;
  double gain_ = 1;
  mutable std::vector<double> numbers_;
  mutable std::vector<Taylor<2>> jets_;
  mutable std::vector<TaylorModel> models_;
};

}  // namespace batten::detail::evolution
