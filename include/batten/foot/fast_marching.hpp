#pragma once

#include <batten/foot/band.hpp>
#include <batten/foot/distance_field.hpp>
#include <batten/foot/newton.hpp>
#include <batten/spline/bounding_box.hpp>
#include <batten/spline/flatten.hpp>

namespace batten {
namespace detail {

/// A value that is made by the first thread to need it.
template <std::destructible T>
class MadeOnce {
 public:
  template <std::invocable Make>
  const T& get(const Make& make) const {
    std::call_once(once_, [&] { value_ = std::make_unique<const T>(make()); });
    return *value_;
  }

 private:
  mutable std::once_flag once_;
  mutable std::unique_ptr<const T> value_;
};

/// The `FootLocator` of `FastMarching`. No grid is marched before a query needs it.
template <int Degree>
class MarchedLocator {
 public:
  struct Settings {
    double fine_cell;
    int coarse_cells;
    bool polish;
  };

  template <Real Scalar>
  MarchedLocator(const BSpline<Scalar, 2, Degree>& curve, const Settings& settings)
      : newton_(curve), curve_(curve), settings_(settings) {}

  [[nodiscard]] Foot<2> foot(const Vec<2>& point) const {
    require_near("the point", point);
    Foot<2> best{0, point, std::numeric_limits<double>::infinity()};
    for (const double place : coarse().corner_places(point)) {
      const Foot<2> corner = foot_at(band().stations().parameter(place), point);
      if (corner.distance < best.distance) best = corner;
    }
    best = foot(point, best.parameter);
    return settings_.polish ? confirm(best, point) : best;
  }

  [[nodiscard]] Foot<2> foot(const Vec<2>& point, double hint) const {
    require_near("the point", point);
    require(std::isfinite(hint), "the hint is ", hint, ": it must be finite");
    hint = curve_.into_domain(hint);
    const std::optional<double> read = band().parameter(point, hint);
    if (!read) return newton_.foot(point, hint);
    Foot<2> found = settings_.polish ? newton_.foot(point, *read) : foot_at(*read, point);
    const Foot<2> start = foot_at(hint, point);
    if (found.distance <= start.distance) return found;
    return settings_.polish ? newton_.foot(point, hint) : start;
  }

 private:
  struct Grids {
    MadeOnce<Band> band;
    MadeOnce<Chart> coarse;
    MadeOnce<SpanIndex<2>> spans;
  };

  [[nodiscard]] const Band& band() const {
    return grids_->band.get([&] { return stations_along(curve_, settings_.fine_cell); });
  }

  [[nodiscard]] const Chart& coarse() const {
    return grids_->coarse.get([&] {
      const Stations& stations = band().stations();
      Box<> box{stations.points[0], stations.points[0]};
      for (const Vec<2>& point : stations.points) box = {box.min.cwiseMin(point), box.max.cwiseMax(point)};
      // A tenth of the cells lie beyond the curve on each side.
      const double cells = settings_.coarse_cells;
      const double cell = std::max((box.max - box.min).maxCoeff(), stations.cell) / (0.8 * cells);
      return Chart(stations, 0, stations.points.size() - 1, {cell, 0}, 0.1 * cells);
    });
  }

  [[nodiscard]] Foot<2> foot_at(double t, const Vec<2>& point) const {
    const Vec<2> on_curve = curve_.jet(t).point;
    return {t, on_curve, (on_curve - point).norm()};
  }

  /// A grid cannot tell which branch is nearer where their distances differ by less than a cell.
  [[nodiscard]] Foot<2> confirm(Foot<2> best, const Vec<2>& point) const {
    const SpanIndex<2>& spans = grids_->spans.get([&] { return SpanIndex<2>(curve_); });
    for (const std::size_t span : spans.within(point, best.distance)) {
      Piece<2, Degree> piece = curve_.pieces()[span];
      piece.coefficients[0] -= point;
      const Foot<2> other = foot_at(std::lerp(piece.start, piece.end, NewtonSolver::nearest(piece)), point);
      if (other.distance < best.distance) best = other;
    }
    return best;
  }

  SpanLocator<2, Degree, NewtonSolver> newton_;
  Piecewise<2, Degree> curve_;
  Settings settings_;
  std::shared_ptr<const Grids> grids_ = std::make_shared<const Grids>();
};

}  // namespace detail

/// A `FootProvider` for plane curves that looks feet up in grids, after Yang, Wang and Sun (2004): a coarse
/// one over the whole curve, and a fine narrow band with a layer for each branch. Both are found by fast
/// marching.
struct FastMarching {
  /// The coarse grid's cells along its longer side, from 16 to `FieldGrid::most_cells`.
  int cells = 128;
  /// How many tolerances the fine band reaches to each side of the curve, in four cells. It is wider
  /// where there would be over 32 cells to a mean span, or over 32,768 along the curve.
  double band = 10;
  /// Whether Newton's method takes each foot from the grid's accuracy to that of rounding. Without it a
  /// query near the curve is only a look-up, and its distance may be too long by about a cell.
  bool polish = true;

  /// A `FootLocator` for a curve in the plane. It is cheap to make, since each grid is marched when a
  /// query first needs it, and any number of threads may share it.
  template <Real Scalar, int Degree>
  [[nodiscard]] auto over(const BSpline<Scalar, 2, Degree>& curve, double tolerance = 0) const {
    detail::require_within("cells", cells, 16, FieldGrid::most_cells);
    detail::require_within("band", band, 1, 1e6);
    detail::require(tolerance >= 0, "the tolerance is ", tolerance, ": it must not be negative");
    return detail::MarchedLocator<Degree>(curve, {band * tolerance / detail::Band::half_width, cells, polish});
  }

  /// The signed distance field of a closed curve, with `cells` along its longer side.
  template <Real Scalar, int Degree>
  [[nodiscard]] DistanceField field(const BSpline<Scalar, 2, Degree>& curve) const {
    detail::require_within("cells", cells, 16, FieldGrid::most_cells);
    detail::require(curve.closed(), "the curve is open: only a closed one has a signed distance");
    const BSpline<double, 2, Degree> exact = curve.template cast<double>();
    const Box<> box = bounding_box(exact);
    // Chords this close to the curve are shorter than a cell, so they do not show in the field's curvature.
    const double chord_error = (box.max - box.min).maxCoeff() / (50.0 * cells * cells);
    detail::require(chord_error > 0, "the curve is a single point: it has no inside");
    return DistanceField(polyline(exact, chord_error), {.cells = cells});
  }
};

}  // namespace batten
