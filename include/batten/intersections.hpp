#pragma once

#include <batten/spline/bspline.hpp>
#include <batten/verify/contacts.hpp>

namespace batten {

/// A place where plane curves cross or touch, or a stretch that they share.
template <Real Scalar>
struct CurveIntersection {
  Point<Scalar, 2> point;  ///< Where it is, or where the stretch starts.
  Scalar first;            ///< The parameter there on the first curve.
  Scalar second;           ///< That on the second. For one curve alone, it is the later of the two.
  /// The parameters at which a shared stretch ends; otherwise `first` and `second`. On a closed curve they may lie
  /// beyond the seam.
  Scalar first_end;
  Scalar second_end;  ///< It is below `second` if the curves run against each other.

  /// Whether it is a stretch.
  [[nodiscard]] bool overlaps() const { return first_end > first; }
};

namespace detail {

/// The frame in which curves are compared, and the distance in it that counts as none.
template <Real Scalar>
std::pair<UnitFrame<2>, double> frame_for_contacts(std::initializer_list<const Spline<2>*> curves) {
  constexpr double least_gap = 1e-12;
  std::vector<Vec<2>> control;
  for (const Spline<2>* const curve : curves)
    control.insert(control.end(), curve->control.begin(), curve->control.end());
  UnitFrame<2> frame = frame_of(control);
  if (frame.scale == 0) frame.scale = 1;
  const auto epsilon = static_cast<double>(std::numeric_limits<Scalar>::epsilon());
  return {frame, std::max(least_gap, 4 * epsilon * (1 + frame.centre.max_norm() / frame.scale))};
}

template <Real Scalar>
std::vector<CurveIntersection<Scalar>> to_intersections(const std::vector<CurveContact>& contacts,
                                                        const Piecewise<2>& a, const Piecewise<2>& b,
                                                        const UnitFrame<2>& frame) {
  std::vector<CurveIntersection<Scalar>> found;
  found.reserve(contacts.size());
  for (const auto& [range, distance, overlaps, opposed] : contacts) {
    const Vec<2> start = overlaps ? Vec<2>{range.min[0], opposed ? range.max[1] : range.min[1]} : range.centre();
    const Vec<2> way = overlaps ? Vec<2>{range.size()[0], opposed ? -range.size()[1] : range.size()[1]} : Vec<2>{};
    const Vec<2> at{a.into_domain(start[0]), b.into_domain(start[1])};
    const auto narrow = [](double t) { return static_cast<Scalar>(t); };
    found.push_back({to_point<Scalar>(frame.from_unit(a.jet(at[0]).point)), narrow(at[0]), narrow(at[1]),
                     narrow(at[0] + way[0]), narrow(at[1] + way[1])});
  }
  std::ranges::sort(found, {}, [](const CurveIntersection<Scalar>& own) { return std::pair(own.first, own.second); });
  return found;
}

}  // namespace detail

/// Where two plane curves meet, in order along the first. They meet where they come within 1e-12 of their size, or
/// within the rounding of their coordinates. A tangency is given once.
template <Real Scalar, int Degree, int OtherDegree>
requires(Degree <= detail::max_degree && OtherDegree <= detail::max_degree)
    [[nodiscard]] std::vector<CurveIntersection<Scalar>> intersections(const BSpline<Scalar, 2, Degree>& first,
                                                                       const BSpline<Scalar, 2, OtherDegree>& second) {
  const detail::Spline<2> a = detail::checked_spline<2>(first);
  const detail::Spline<2> b = detail::checked_spline<2>(second);
  const auto [frame, gap] = detail::frame_for_contacts<Scalar>({&a, &b});
  const detail::Piecewise<2> own(frame.to_unit(a));
  const detail::Piecewise<2> other(frame.to_unit(b));
  return detail::to_intersections<Scalar>(detail::contacts_of(own, other, gap), own, other, frame);
}

/// Where a plane curve meets itself, likewise. An open curve whose ends coincide does so there.
template <Real Scalar, int Degree>
requires(Degree <= detail::max_degree)
    [[nodiscard]] std::vector<CurveIntersection<Scalar>> intersections(const BSpline<Scalar, 2, Degree>& curve) {
  const detail::Spline<2> spline = detail::checked_spline<2>(curve);
  const auto [frame, gap] = detail::frame_for_contacts<Scalar>({&spline});
  const detail::Piecewise<2> own(frame.to_unit(spline));
  return detail::to_intersections<Scalar>(detail::contacts_of(own, gap), own, own, frame);
}

}  // namespace batten
