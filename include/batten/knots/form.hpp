#pragma once

#include <batten/knots/model.hpp>
#include <batten/numeric/least_change.hpp>
#include <batten/spline/basis.hpp>
#include <numeric>

// A form is a rule that is a set of inequalities on neighbouring control points. After each step, the engine moves them
// to the nearest curve that meets those. Nearest is by the samples' weights, so least squares followed by that move is
// least squares under the inequalities.

namespace batten::detail {

/// The moves of the free control points, in the unit of the bounds, with which the curve meets those.
template <int Dim>
std::vector<double> least_moves(const SplineModel<Dim>& model, const qp::Rows& bounds, double accuracy) {
  using S = Samples<Dim>;
  constexpr double widest_range = 1e6;  // Of the weights, on either side of their mean.
  const std::size_t p = model.degree;
  const double* const weights = model.samples[S::weight];
  const double mean =
      std::accumulate(weights, weights + model.samples.size(), 0.0) / static_cast<double>(model.spans());
  // The samples in each of a few bins of a span count as one, at their centre.
  const auto bins = static_cast<double>(2 * (p + 1));
  qp::Rows metric(bounds.width());
  for (std::size_t span = 0; span < model.spans(); ++span) {
    for (std::size_t i = model.first[span]; i < model.first[span + 1] && model.width(span) > 0;) {
      const double end = model.samples[S::t][i] + model.width(span) / bins;
      double weight = 0;
      double moment = 0;
      do {
        weight += weights[i];
        moment += weights[i] * (model.samples[S::t][i] - end);
      } while (++i < model.first[span + 1] && model.samples[S::t][i] < end);
      if (!(weight > 0)) continue;
      double values[max_degree + 1];
      basis(&model.knots[span + 1], p, end + moment / weight, 0, values);
      metric.add(span, {values, p + 1}, std::clamp(weight / mean, 1 / widest_range, widest_range));
    }
  }
  const std::size_t held = std::min(model.front.fixed() + model.back.fixed(), model.size());
  const Unknowns unknowns{model.size() - held, model.closed, model.front.fixed()};
  const std::vector<double> changes = qp::least_change(unknowns, metric, bounds, accuracy);
  std::vector<double> moves(model.size());
  std::copy(changes.begin(), changes.end(),
            moves.begin() + static_cast<std::ptrdiff_t>(std::min(unknowns.first, held)));
  return moves;
}

/// The width that the rows of a form must have.
inline std::size_t form_width(std::size_t degree) { return std::max<std::size_t>(degree + 1, 3); }

}  // namespace batten::detail
