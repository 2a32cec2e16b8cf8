#pragma once

#include <batten/knots/kernel_table.hpp>
#include <batten/knots/model.hpp>
#include <batten/numeric/normal_equations.hpp>
#include <batten/spline/basis.hpp>

namespace batten::detail {

/// Least squares for a model's control points, with knots and feet fixed. It solves for the change
/// to the control points, so one that no sample determines stays where it is.
template <int Dim>
class LinearFit {
 public:
  /// Minimises the weighted squared distances, and updates the pieces.
  void solve(SplineModel<Dim>& model) { solve(model, model.samples[S::weight]); }

  /// Moves the control points as little as will put the curve through the samples whose squared
  /// tolerance is at most `limit`. Returns whether there are any.
  BATTEN_NOINLINE bool snap(SplineModel<Dim>& model, double limit) {
    S& samples = model.samples;
    bool any = false;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const bool pin = samples[S::limit][i] <= limit && !samples.is_pseudo(i);
      samples[S::spare][i] = pin ? 1 : 0;
      any |= pin;
    }
    constexpr int rounds = 3;  // The damping leaves a little of the way each time.
    for (int round = 0; any && round < rounds; ++round) solve(model, samples[S::spare]);
    return any;
  }

 private:
  using S = Samples<Dim>;

  BATTEN_NOINLINE void solve(SplineModel<Dim>& model, const double* weights) {
    // Keeps a control point that the samples hardly determine from running away.
    constexpr double damping = 1e-11;
    if (model.has_end_states()) model.impose_ends();
    model.make_room_for_pieces();
    const auto left_out = [](const End<Dim>& end) { return end.is_tied() ? end.held : end.fixed(); };
    const std::size_t held = left_out(model.front);
    const std::size_t unknowns = model.size() - std::min(held + left_out(model.back), model.size());
    equations_.reset({unknowns, model.closed, held}, model.degree);
    add_spans(model, weights);
    for (std::size_t i = 0; i < unknowns; ++i) equations_.matrix(i, i) += damping * (1 + equations_.matrix(i, i));
    if (model.front.is_tied()) tie(model, false);
    if (model.back.is_tied()) tie(model, true);
    const std::vector<Vec<Dim>>& step = equations_.solve();
    for (std::size_t i = 0; i < unknowns; ++i) model.control[held + i] += step[i];
    if (model.front.is_tied() || model.back.is_tied()) model.impose_ends();
    model.repeat_control();
    model.update_pieces();
  }

  /// Several threads make all the blocks first, and they are then added in order. One thread reuses a single block.
  void add_spans(SplineModel<Dim>& model, const double* weights) {
    const std::size_t size = (model.degree + 1 + Dim) * block_width(model.degree);
    const std::size_t stride = model.threads == 1 ? 0 : size;
    blocks_.resize(size + model.spans() * stride);
    const auto make = [&](std::size_t span) {
      model.kernels->linear_block(model, span, weights, &blocks_[span * stride]);
    };
    if (stride > 0) model.for_each_span(make);
    for (std::size_t span = 0; span < model.spans(); ++span) {
      if (!(model.width(span) > 0)) continue;
      if (stride == 0) make(span);
      add_block(model, span, &blocks_[span * stride]);
    }
  }

  /// Makes it very costly to change the acceleration at an end.
  BATTEN_COLD void tie(const SplineModel<Dim>& model, bool back) {
    constexpr double rigid = 1e6;  // Against the end's own stiffness.
    const std::size_t span = back ? model.spans() - 1 : 0;
    const std::size_t next = equations_.unknowns(back ? model.size() - 2 : 1);
    if (next >= equations_.unknowns.count) return;
    double slopes[max_degree + 1];
    basis(&model.knots[span + 1], model.degree, back ? model.end() : model.start(), 2, slopes);
    const double own = slopes[back ? model.degree - 1 : 1];
    equations_.add(span, {slopes, model.degree + 1}, rigid * (1 + equations_.matrix(next, next)) / (own * own), {});
  }

  /// The kernel's block has a row for each control point of the span, and then the pulls, coordinate by coordinate.
  void add_block(const SplineModel<Dim>& model, std::size_t span, const double* block) {
    const std::size_t order = model.degree + 1;
    const std::size_t width = block_width(model.degree);
    equations_.add_block(span, order, [=](std::size_t j) {
      BlockRow<Vec<Dim>> row{1, block + j * width, {}};
      for (std::size_t d = 0; d < Dim; ++d) row.pull[d] = block[(order + d) * width + j];
      return row;
    });
  }

  std::vector<double> blocks_;
  NormalEquations<Vec<Dim>> equations_;
};

}  // namespace batten::detail
