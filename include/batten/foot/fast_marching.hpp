#pragma once

#include <batten/foot/band.hpp>
#include <batten/foot/distance_field.hpp>
#include <batten/foot/newton.hpp>
#include <batten/spline/bounding_box.hpp>
#include <batten/spline/flatten.hpp>

namespace batten {
namespace detail {

/// The locator of `FastMarching`. No grid is marched before a query needs it. It is a template so that only
/// those who use it compile it.
template <int Dim>
requires(Dim == 2) class MarchedLocator {
 public:
  MarchedLocator(const Spline<2>& curve, double tolerance, double fine_cell, int coarse_cells, bool polish)
      : newton_(curve), tolerance_(tolerance), fine_cell_(fine_cell), coarse_cells_(coarse_cells), polish_(polish) {}

  [[nodiscard]] Projection<2> foot(const Vec<2>& point) const {
    require_query(point);
    Projection<2> best{0, point, unlimited};
    for (const double place : coarse().corner_places(point)) {
      best = best.or_nearer(foot_at(band().stations().parameter(place), point));
    }
    best = foot(point, best.parameter);
    // A grid cannot tell which branch is nearer where their distances differ by less than a cell.
    return polish_ ? newton_.improve(best, point) : best;
  }

  [[nodiscard]] Projection<2> foot(const Vec<2>& point, double hint) const {
    require_query(point, hint);
    hint = newton_.curve().into_domain(hint);
    const std::optional<Band::Lookup> lookup = band().read(point, hint);
    if (!lookup) return newton_.foot(point, hint);
    const double read = band().stations().parameter(lookup->place);
    const Projection<2> found = polish_ ? newton_.foot(point, read) : foot_at(read, point);
    const Projection<2> start = foot_at(hint, point);
    if (found.distance <= start.distance) return found;
    return polish_ ? newton_.foot(point, hint) : start;
  }

  /// See `AnyLocator`. Without polishing it is read off the band or, outside that, off the coarse grid.
  [[nodiscard]] std::optional<Contact<2>> contact(const Vec<2>& point, double hint, std::size_t guess) const {
    const std::optional<Band::Lookup> lookup = band().read(point, hint);
    if (polish_) {
      const double read = lookup ? band().stations().parameter(lookup->place) : hint;
      const auto gap = [&](double t) { return (newton_.curve().jet(t, guess).point - point).squared_norm(); };
      const double start = gap(hint) <= gap(read) ? hint : read;
      return newton_.contact(point, start, guess);
    }
    if (lookup) return lookup->grid->contact(point, lookup->place, tolerance_);
    const std::optional<double> place = coarse().place(point);
    const std::optional<Contact<2>> found = place ? coarse().contact(point, *place, tolerance_) : std::nullopt;
    // The coarse grid has no layers. A foot that is farther from the hint than from the point is on another branch.
    if (found && std::abs(found->parameter - hint) * found->jet.first.norm() <= (point - found->jet.point).norm()) {
      return found;
    }
    return std::nullopt;
  }

 private:
  struct Grids {
    MadeOnce<Band> band;
    MadeOnce<MarchedGrid> coarse;
  };

  [[nodiscard]] const Band& band() const {
    return grids_->band.get([&] { return stations_along(newton_.curve(), fine_cell_); });
  }

  [[nodiscard]] const MarchedGrid& coarse() const {
    return grids_->coarse.get([&] {
      constexpr double outside = 0.1;  // The share of the cells that lie beyond the curve on each side.
      const Stations& stations = band().stations();
      Bounds<2> box;
      for (const Vec<2>& point : stations.points) box.add(point);
      const double cell = std::max(box.size().max_norm(), stations.cell) / ((1 - 2 * outside) * coarse_cells_);
      return MarchedGrid(stations, 0, stations.points.size() - 1, {cell, 0}, outside * coarse_cells_);
    });
  }

  [[nodiscard]] Projection<2> foot_at(double t, const Vec<2>& point) const {
    const Vec<2> on_curve = newton_.curve().jet(t).point;
    return {t, on_curve, (on_curve - point).norm()};
  }

  NewtonLocator<Dim> newton_;
  double tolerance_;
  double fine_cell_;
  int coarse_cells_;
  bool polish_;
  std::shared_ptr<const Grids> grids_ = std::make_shared<Grids>();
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
  /// query near the curve is only a look-up, and its distance may be too long by about a cell. `Sdm` then
  /// also reads the target's distance, normal and curvature off the grids, as the paper does.
  bool polish = true;

  /// A `FootLocator` for a curve in the plane. It is cheap to make, since each grid is marched when a
  /// query first needs it, and any number of threads may share it.
  template <Real Scalar, int Degree>
  [[nodiscard]] auto over(const BSpline<Scalar, 2, Degree>& curve, double tolerance = 0) const;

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

template <>
struct detail::Locate<FastMarching> {
  template <int Dim>
  requires(Dim == 2) static MarchedLocator<Dim> over(const FastMarching& own, const Spline<Dim>& curve,
                                                     double tolerance) {
    require_within("cells", own.cells, 16, FieldGrid::most_cells);
    require_within("band", own.band, 1, 1e6);
    require(tolerance >= 0, "the tolerance is ", tolerance, ": it must not be negative");
    return {curve, tolerance, own.band * tolerance / Band::half_width, own.cells, own.polish};
  }
};

template <Real Scalar, int Degree>
auto FastMarching::over(const BSpline<Scalar, 2, Degree>& curve, double tolerance) const {
  return detail::PublicLocator<FastMarching, 2>(*this, curve, tolerance);
}

}  // namespace batten
