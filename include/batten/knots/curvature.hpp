#pragma once

#include <batten/knots/bending.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/verify/legs.hpp>

// Keeps kinks out of a curve while its knots are removed. A least-squares fit within the tolerance is calm, and shows
// the data's curvature at the scale of that tolerance. Each sample gets a limit from it, to which `kinks.hpp` holds
// the optimiser. For a motion, read acceleration for curvature, and time for length.

namespace batten::detail {

/// A bend whose radius is under a few tolerances is a corner at their scale, and may be as tight as it likes.
inline bool is_corner(double curvature, double tolerance) { return curvature * leg_tolerances * tolerance > 1; }

/// The curvature of a model in each of a few equal cells of each span.
class CurvatureProfile {
 public:
  static constexpr std::size_t per_span = 4;

  template <int Dim>
  explicit CurvatureProfile(const SplineModel<Dim>& model)
      : cells_(model.spans() * per_span),
        closed_(model.closed),
        timed_(model.problem->is_timed()),
        graph_(model.problem->is_graph) {
    const double most_turning = timed_ ? unlimited : 1;  // In one step. At a cusp the curvature has no bound.
    Cell all{.turning = tuning.curvature.min_turning};
    for (std::size_t span = 0; span < model.spans(); ++span) {
      if (model.width(span) == 0) continue;
      Bending<Dim>(*model.problem, model.piece(span)).walk([&](double u, double curvature, double step) {
        const Cell own{curvature, std::min(most_turning, curvature * (step + least_speed2)), step};
        cells_[span * per_span + std::min(static_cast<std::size_t>(u * per_span), per_span - 1)].add(own);
        all.add(own);
      });
    }
    mean_ = all.mean();
  }

  /// The most curvature to allow in a cell. Least squares overshoots at its knots, so the mean over a few cells
  /// is the better measure of the data. The curve that is there already stays within the limit.
  [[nodiscard]] double limit(std::size_t cell, double tolerance) const {
    const auto& tuned = tuning.curvature;
    const Cell nearby = around(cell, 0);
    if (!timed_ && is_corner(nearby.peak, tolerance)) return unlimited;
    const double bend = std::max({around(cell, -1).mean(), nearby.mean(), around(cell, 1).mean()});
    return std::max(tuned.peak_margin * nearby.peak, (graph_ ? tuned.limit_factor_for_graph : tuned.limit_factor) *
                                                         std::sqrt(bend * bend + mean_ * mean_));
  }

 private:
  struct Cell {
    double peak = 0;
    double turning = 0;
    double length = 0;

    void add(const Cell& other) {
      *this = {std::max(peak, other.peak), turning + other.turning, length + other.length};
    }
    [[nodiscard]] double mean() const { return turning / (length + least_speed2); }
  };

  /// The three cells around the one that is `shift` on from `cell`.
  [[nodiscard]] BATTEN_NOINLINE Cell around(std::size_t cell, std::ptrdiff_t shift) const {
    Cell sum;
    const std::ptrdiff_t count = std::ssize(cells_);
    for (std::ptrdiff_t step = shift - 1; step <= shift + 1; ++step) {
      const std::ptrdiff_t other = static_cast<std::ptrdiff_t>(cell) + step;
      const bool inside = other >= 0 && other < count;
      if (inside || closed_) sum.add(cells_[static_cast<std::size_t>(inside ? other : wrap(other, count))]);
    }
    return sum;
  }

  std::vector<Cell> cells_;
  bool closed_;
  bool timed_;
  bool graph_;
  double mean_ = 0;
};

/// Sets each sample's limit of curvature from the model as it is now.
template <int Dim>
BATTEN_NOINLINE void limit_curvature(SplineModel<Dim>& model) {
  constexpr std::size_t cells = CurvatureProfile::per_span;
  const CurvatureProfile profile(model);
  Samples<Dim>& samples = model.samples;
  const double* const t = samples[Samples<Dim>::t];
  double* const limits = samples[Samples<Dim>::curvature];
  std::fill_n(limits, samples.size(), 0.0);
  for (std::size_t span = 0; span < model.spans(); ++span) {
    for (std::size_t k = 0, i = model.first[span]; k < cells && model.width(span) > 0; ++k) {
      const double limit = profile.limit(span * cells + k, model.limits_corners ? 0 : model.problem->options.tolerance);
      // The cell's samples, and the next: a gap takes the larger limit of its two ends.
      const double end = model.piece(span).start + model.width(span) * static_cast<double>(k + 1) / cells;
      for (; i < model.first[span + 1] && t[i] <= end; ++i) limits[i] = std::max(limits[i], limit);
      double& after = limits[std::min(i, samples.size() - 1)];
      after = std::max(after, limit);
    }
  }
}

/// Lowers each limit to at most `factor` times that of the `other` samples at the same place among the points.
template <int Dim>
BATTEN_COLD void limit_as(Samples<Dim>& samples, const Samples<Dim>& other, double factor) {
  using S = Samples<Dim>;
  for (std::size_t i = 0, k = 0; i < samples.size(); ++i) {
    while (k + 1 < other.size() && other[S::site][k + 1] <= samples[S::site][i]) ++k;
    const double there = std::max(other[S::curvature][k], other[S::curvature][std::min(k + 1, other.size() - 1)]);
    samples[S::curvature][i] = std::min(samples[S::curvature][i], factor * there);
  }
}

}  // namespace batten::detail
