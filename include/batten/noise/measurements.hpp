#pragma once

#include <batten/noise/selection.hpp>

namespace batten::detail::noise {

/// What the wrappers `Noisy` and `Unordered` say of the points.
struct Provenance {
  bool noisy = false;
  bool unordered = false;
  double outliers = 0;  // The share that may be left out.
  std::size_t degree = 3;
  bool takes_count = true;  // Whether the strategy honours `control_points`.
};

inline bool has_tolerance(const Options& options) {
  return options.tolerance > 0 || !options.constraints.tolerances.empty();
}

/// The caller's points, and what is asked of their fit.
template <int Dim>
struct Measurements {
  const std::vector<Vec<Dim>>& points;
  const Options& options;
  Provenance provenance;
  UnitFrame<Dim> frame;
  std::vector<Vec<Dim>> unit{};  // The points in that frame.

  /// The points and the options must be valid, and outlive it.
  Measurements(const std::vector<Vec<Dim>>& given, const Options& asked, const Provenance& said)
      : points(given), options(asked), provenance(said), frame(frame_of(given)) {
    if (frame.scale == 0) frame.scale = std::max(frame.centre.max_norm(), 1.0);
    unit.reserve(points.size());
    for (const Vec<Dim>& point : points) unit.push_back(frame.to_unit(point));
  }

  [[nodiscard]] std::size_t count() const { return points.size(); }
  [[nodiscard]] const Constraints& constraints() const { return options.constraints; }
  [[nodiscard]] bool timed() const { return !constraints().parameters.empty(); }
  [[nodiscard]] bool bounded() const { return has_tolerance(options); }
  [[nodiscard]] bool automatic() const { return provenance.noisy && !bounded(); }
  [[nodiscard]] bool has_corners() const { return !constraints().corners.empty() || constraints().corner_angle > 0; }

  [[nodiscard]] bool holds_ends() const {
    return !automatic() && !provenance.unordered && !options.closed && !constraints().free_ends;
  }

  /// How many points may be left out.
  [[nodiscard]] std::size_t allowed() const {
    constexpr double rounding = 1e-9;  // 0.29 * 100 is just under 29.
    return static_cast<std::size_t>(provenance.outliers * static_cast<double>(count()) + rounding);
  }

  /// The tolerance of a typical point, in the unit frame.
  [[nodiscard]] double tolerance() const {
    return bounded() ? order::demand_of(options, count(), frame.scale).tolerance : 0;
  }

  /// The excess of the points that stay, from each one's distance in the unit frame.
  [[nodiscard]] Excess excess(const std::vector<double>& distances, const Marks& left_out) const {
    Excess sum(options);
    for (const std::size_t i : where(left_out, false)) sum.add(i, distances[i] * frame.scale);
    return sum;
  }
};

}  // namespace batten::detail::noise
