#pragma once

#include <batten/knots/kinks.hpp>
#include <batten/knots/tuning.hpp>
#include <batten/numeric/dense.hpp>

namespace batten::detail {

/// The terms of one Gauss-Newton step, in the units of the samples' weights.
struct StepTerms {
  double motion = 0;     // Charged for each sample's squared motion.
  double spacing = 0;    // Charged for the squared relative change of each span's width.
  double kink = 0;       // Charged for each kink's squared excess.
  double levenberg = 0;  // The share that is added to the diagonal.
  double share = 1;      // How much of the step to take.
};

/// Damped Gauss-Newton steps on orthogonal distance, over a small model's control points and knots.
template <int Dim>
class GaussNewton {
 public:
  /// Gets ready for steps on a model, in which `movable` marks the knots that may move.
  void prepare(const SplineModel<Dim>& model, const std::vector<char>& movable) {
    number_unknowns(model, movable);
    const std::size_t stride = padded(unknown_.size() + block_width(model.degree));
    entries_.resize(stride * (unknown_.size() + 1));
    sums_.columns = entries_.data();
    sums_.right_side = entries_.data() + stride * unknown_.size();
    sums_.stride = stride;
  }

  /// Takes one step, and updates pieces and spans.
  BATTEN_NOINLINE void step(SplineModel<Dim>& model, const std::vector<Kink>& kinks, const StepTerms& terms) {
    // The columns of what is held are added to, but never read.
    for (const std::size_t j : free_) std::fill(sums_.column(j) + j, sums_.column(j + 1), 0.0);
    std::fill_n(sums_.right_side, sums_.stride, 0.0);
    for (std::size_t span = 0, k = 0; span < model.spans(); ++span) {
      if (model.width(span) == 0) continue;
      penalties_.weight = terms.kink * terms.share;
      penalties_.values.clear();
      for (; k < kinks.size() && kinks[k].span == span; ++k) add_penalty(model, kinks[k], terms.share);
      model.kernels->add_span(model, span, terms.motion, sums_, penalties_);
      damp_width(model, span, terms.spacing);
    }
    reduce(terms.levenberg);
    if (model.front.is_ruled()) hold_end(model, false);
    if (model.back.is_ruled()) hold_end(model, true);
    model.kernels->solve(system_);
    apply(model, system_.column(count_), terms.share);
    model.update_pieces();
    model.update_spans();
  }

 private:
  static constexpr std::size_t fixed = NormalSums::fixed;

  /// Maps the rows of `NormalSums` to the true unknowns, which leaves out what is held and joins equal knots and what a
  /// closed curve repeats.
  BATTEN_NOINLINE void number_unknowns(const SplineModel<Dim>& model, const std::vector<char>& movable) {
    const std::size_t p = model.degree;
    sums_.knots = model.knots.size();
    sums_.controls = model.control.size();
    unknown_.assign(sums_.row(0, Dim), fixed);
    sums_.unknown = unknown_.data();
    count_ = 0;
    for (std::size_t j = p + 1; j < p + model.spans(); ++j) {
      if (movable[j] != 0) unknown_[j] = model.knots[j] == model.knots[j - 1] ? unknown_[j - 1] : count_++;
    }
    for (std::size_t j = 1; model.closed && j <= p; ++j) {
      unknown_[p - j] = unknown_[p - j + model.spans()];
      unknown_[p + j + model.spans()] = unknown_[p + j];
    }
    for (std::size_t d = 0; d < Dim; ++d) {
      for (std::size_t i = model.front.held; i + model.back.held < sums_.controls; ++i) {
        unknown_[sums_.row(i, d)] = i < model.size() ? count_++ : unknown_[sums_.row(model.unique(i), d)];
      }
    }
    free_.clear();
    for (std::size_t j = 0; j < unknown_.size(); ++j) {
      if (unknown_[j] != fixed) free_.push_back(j);
    }
  }

  /// Only `share` of the step is taken, for the sake of the samples. A kink's square needs the whole step, so its
  /// residual is divided by the share and its weight multiplied.
  void add_penalty(const SplineModel<Dim>& model, const Kink& kink, double share) {
    const std::size_t first = penalties_.values.size() * (model.degree + 1);
    penalties_.values.push_back(kink.excess / share);
    penalties_.slopes.resize(first + model.degree + 1);
    Bending<Dim>(*model.problem, model.piece(kink.span)).log_slopes(kink.u, &penalties_.slopes[first]);
  }

  /// Charges `cost` times the squared relative change of a span's width.
  void damp_width(const SplineModel<Dim>& model, std::size_t span, double cost) {
    const double stiffness = cost / (model.width(span) * model.width(span));
    const std::size_t j = span + model.degree;
    sums_.column(j)[j] += stiffness;
    sums_.column(j)[j + 1] -= stiffness;
    sums_.column(j + 1)[j + 1] += stiffness;
  }

  void reduce(double levenberg) {
    system_.reset(count_);
    const bool repeats = free_.size() > count_;
    for (std::size_t a = 0; a < free_.size(); ++a) {
      const double* const from = sums_.column(free_[a]);
      const std::size_t j = unknown_[free_[a]];
      double* const to = system_.column(j);
      to[count_] += sums_.right_side[free_[a]];
      to[j] += from[free_[a]] * (1 + levenberg);
      for (std::size_t b = a + 1; !repeats && b < count_; ++b) to[b] = from[free_[b]];
      for (std::size_t b = a + 1; repeats && b < free_.size(); ++b) {
        const std::size_t i = unknown_[free_[b]];
        system_.column(std::min(i, j))[std::max(i, j)] += (i == j ? 2 : 1) * from[free_[b]];
      }
    }
  }

  /// Makes it very costly to break the conditions at an end. `apply` removes what is left.
  BATTEN_COLD void hold_end(SplineModel<Dim>& model, bool back) {
    constexpr double rigid = 1e6;  // Against the end's own stiffness. More would cost the solve its digits.
    const EndView<Dim> end(model, back ? model.back : model.front, back);
    double stiffness = 0;
    for (std::size_t d = 0; d < Dim; ++d) {
      const std::size_t row = sums_.row(end.control(1), d);
      if (unknown_[row] != fixed) stiffness += rigid * sums_.column(row)[row];
    }
    end.for_each_condition([&](const EndSlopes<Dim>& slopes) {
      std::pair<std::size_t, double> terms[2 * (Dim + 1)];
      for (std::size_t k = 0; k < 2; ++k) {
        terms[k] = {unknown_[end.knot(k + 1)], back ? -slopes.by_knot[k] : slopes.by_knot[k]};
        for (std::size_t d = 0; d < Dim; ++d)
          terms[2 + k * Dim + d] = {unknown_[sums_.row(end.control(k + 1), d)], slopes.by_control[k][d]};
      }
      for (const auto& [i, one] : terms) {
        for (const auto& [j, other] : terms) {
          if (i <= j && j != fixed) system_.column(i)[j] += stiffness * one * other;
        }
      }
    });
  }

  /// At most `share` of the step: as much as leaves every span a fair part of its width.
  [[nodiscard]] double safe_share(const SplineModel<Dim>& model, const double* step, double share) const {
    const auto& tuned = tuning.optimiser;
    const std::size_t p = model.degree;
    const double narrowest = tuned.narrow_span * model.period() / static_cast<double>(model.spans());
    for (std::size_t span = 0; span < model.spans(); ++span) {
      const double shrink = value(step, span + p) - value(step, span + p + 1);
      const double width = model.width(span);
      const double allowed = (width > narrowest ? tuned.max_span_shrink : tuned.max_narrow_span_shrink) * width;
      if (shrink * share > allowed) share = allowed / shrink;
    }
    return share;
  }

  [[nodiscard]] double value(const double* step, std::size_t j) const {
    return unknown_[j] == fixed ? 0.0 : step[unknown_[j]];
  }

  void apply(SplineModel<Dim>& model, const double* step, double share) const {
    share = safe_share(model, step, share);
    for (std::size_t j = 0; j < model.knots.size(); ++j) model.knots[j] += share * value(step, j);
    for (std::size_t i = 0; i < sums_.controls; ++i) {
      for (std::size_t d = 0; d < Dim; ++d) model.control[i][d] += share * value(step, sums_.row(i, d));
    }
    model.impose_ends();
  }

  std::size_t count_ = 0;
  std::vector<std::size_t> unknown_;
  std::vector<std::size_t> free_;
  std::vector<double> entries_;
  NormalSums sums_{};
  Penalties<Dim> penalties_;
  DenseSystem system_;
};

}  // namespace batten::detail
