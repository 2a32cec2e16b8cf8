#pragma once

#include <batten/spline/distance_terms.hpp>
#include <batten/strategy/lu_milios/spans.hpp>

namespace batten::detail::lu_milios {

/// Where BFGS starts from: the Gauss-Newton matrix of the distances, which is banded. From the identity,
/// as in the paper, most iterations go into learning it.
template <int Dim>
class FirstHessian {
 public:
  /// Moving across the curve counts in full, and moving along it by the share `slide`.
  FirstHessian(const Section<Dim>& section, const Spans<Dim>& spans, const std::vector<CurvePoint<Dim>>& feet,
               double slide) {
    const Spline<Dim>& curve = section.curve;
    DistanceTerms<Dim> terms;
    terms.reset(curve.control.size(), curve.degree);
    const auto add = [&](const CurvePoint<Dim>& place, double weight, double along) {
      double n[max_degree + 1];
      basis(&curve.knots[place.span + 1], curve.degree, place.t, 0, n);
      terms.add(place.span, n, {Vec<Dim>{}, place.jet.first.normalized(), along, 2 * weight});
    };
    for (std::size_t i = 0; i < feet.size(); ++i) add(feet[i], section.data.weights[i], slide);
    // Where there are few points or none, two light ones in each span keep a step from being wild.
    constexpr double light = 0.02;
    for (std::size_t s = 0; s < spans.size(); ++s) {
      for (const double u : {0.25, 0.75}) add(spans.at(spans.start(s) + u * spans.width(s), s), light, 1);
    }
    const auto unknown = [&](std::size_t j) { return static_cast<std::size_t>(section.slot[j]); };
    matrix_ = terms.equations(section.unknowns, section.cyclic, unknown).matrix;
    matrix_.factorize();
  }

  void solve(std::vector<double>& vector) const { matrix_.solve(vector); }

 private:
  BandedMatrix matrix_;
};

}  // namespace batten::detail::lu_milios
