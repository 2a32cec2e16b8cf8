#pragma once

#include <batten/numeric/banded.hpp>
#include <batten/steps/draft/draft.hpp>
#include <batten/steps/draft/residual.hpp>

namespace batten::detail {

/// Least squares for a draft's control points, with knots and feet fixed. It solves for the change
/// to the control points, so one that no sample determines stays where it is.
template <int Dim, int Degree>
class LinearFit {
 public:
  /// Minimises the weighted squared distances, and updates the pieces.
  void solve(Draft<Dim, Degree>& draft) { solve(draft, draft.samples[S::weight]); }

  /// Moves the control points as little as will put the curve through the samples whose squared
  /// tolerance is at most `limit`. Returns whether there are any.
  bool snap(Draft<Dim, Degree>& draft, double limit) {
    S& samples = draft.samples;
    bool any = false;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const bool pin = samples[S::limit][i] <= limit && !samples.is_guide(i);
      samples[S::spare][i] = pin ? 1 : 0;
      any |= pin;
    }
    // The damping leaves a little of the way each time.
    for (int round = 0; any && round < 3; ++round) solve(draft, samples[S::spare]);
    return any;
  }

 private:
  using S = Samples<Dim>;
  static constexpr std::size_t p = Degree;

  /// One span's part of the normal equations.
  struct Block {
    BasisColumns<Degree> gram;
    std::array<SpanVector<Degree>, Dim> right;
  };

  void solve(Draft<Dim, Degree>& draft, const double* weights) {
    blocks_.resize(draft.spans());
    draft.for_each_span([&](std::size_t span, std::size_t /*stop*/) { accumulate(draft, span, weights); });
    assemble(draft);
    matrix_.factorize();
    matrix_.solve(step_);
    for (std::size_t i = 0; i < step_.size(); ++i) draft.control[held_ + i] += step_[i];
    draft.repeat_control();
    draft.update_pieces();
  }

  BATTEN_KERNEL void accumulate(const Draft<Dim, Degree>& draft, std::size_t span, const double* weights) {
    const BasisMatrix<Degree> basis = power_basis<Degree>(local_knots<Degree>(&draft.knots[span + 1]));
    const Piece<Dim, Degree> piece = make_piece<Degree>(basis, &draft.knots[span + 1], &draft.control[span]);
    const double inverse_width = 1 / piece.width();
    PowerSums<2 * p + 1> left;
    std::array<PowerSums<p + 1>, Dim> right;
    for (std::size_t i = draft.first[span], end = draft.first[span + 1]; i < end; i += lanes) {
      const Residual<Dim> r(piece, inverse_width, draft.samples, i);
      const std::array<Pack, 2 * p + 1> powers = powers_of<2 * p + 1>(r.u);
      const Pack w = load(weights + i) * leading(end - i);
      left.add(w, powers);
      BATTEN_UNROLL
      for (std::size_t d = 0; d < Dim; ++d) right[d].add(w * r.offset[d], powers);
    }
    BasisColumns<Degree> columns;
    BATTEN_UNROLL
    for (std::size_t j = 0; j <= p; ++j) {
      BATTEN_UNROLL
      for (std::size_t k = 0; k <= p; ++k) columns[k][j] = basis[j][k];
    }
    blocks_[span].gram = gram_matrix<Degree>(columns, left.totals().data());
    BATTEN_UNROLL
    for (std::size_t d = 0; d < Dim; ++d) blocks_[span].right[d] = in_basis<Degree>(columns, right[d].totals().data());
  }

  void assemble(const Draft<Dim, Degree>& draft) {
    held_ = draft.front.fixed();
    const std::size_t fixed = held_ + draft.back.fixed();
    const std::size_t unknowns = draft.size() - std::min(fixed, draft.size());
    matrix_.reset(unknowns, p, draft.closed);
    step_.assign(unknowns, Vec<Dim>::Zero());
    for (std::size_t span = 0; span < draft.spans(); ++span) {
      if (draft.width(span) > 0) add_block(draft, span);
    }
    for (std::size_t i = 0; i < unknowns; ++i) matrix_(i, i) += 1e-11 * (1 + matrix_(i, i));
  }

  void add_block(const Draft<Dim, Degree>& draft, std::size_t span) {
    const Block& block = blocks_[span];
    std::array<std::size_t, Degree + 1> rows;  // Held control points wrap around to huge rows.
    BATTEN_UNROLL
    for (std::size_t j = 0; j <= p; ++j) {
      rows[j] = draft.unique(span + j) - held_;
      if (rows[j] >= step_.size()) continue;
      BATTEN_UNROLL
      for (std::size_t d = 0; d < Dim; ++d) step_[rows[j]].data()[d] += block.right[d][j];
      BATTEN_UNROLL
      for (std::size_t i = 0; i <= j; ++i) {
        if (rows[i] < step_.size()) matrix_(rows[j], rows[i]) += block.gram[j][i];
      }
    }
  }

  std::vector<Block> blocks_;
  BandedMatrix matrix_;
  std::vector<Vec<Dim>> step_;
  std::size_t held_ = 0;
};

}  // namespace batten::detail
