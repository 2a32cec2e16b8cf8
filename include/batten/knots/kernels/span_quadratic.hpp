#pragma once

#include <batten/knots/kernels/packs.hpp>

namespace batten::detail {

/// Adds one span's quadratic model of the weighted squared distances to the normal equations of its window.
///
/// The model is first made for the span's polynomial, where it takes only power sums of the samples. The basis carries
/// it to the control points. Within one span, moving a knot has the effect of moving the control points, and that
/// carries it on to the knots.
template <int Dim, int Degree, std::size_t Width>
class SpanQuadratic {
 public:
  BATTEN_IN_KERNEL SpanQuadratic(const SplineModel<Dim>& model, std::size_t span, const NormalSums& sums)
      : span_(span), sums_(sums), basis_(&model.knots[span + 1]) {
    const double* knots = &model.knots[span + 1];
    double padded_knots[block_width(p) + p]{};  // For where a vector would reach past the model's last knot.
    if constexpr (p > 1 && block_width(p) > p + 2) {
      std::copy_n(knots, 2 * p, padded_knots);
      knots = padded_knots;
    }
    for (std::size_t j = 0; j < 2 * p; ++j) {
      if (sums.unknown[span + 1 + j] != NormalSums::fixed) differentiate(model, knots, j, knots_[moving_++]);
    }
  }

  /// `damping` is the weight of each sample's squared motion. It is all that stops the curve from sliding along itself.
  BATTEN_IN_KERNEL void add_distances(const SplineModel<Dim>& model, double damping) const {
    Vector gram[pairs][p + 1];
    Vector pull[Dim];
    sum_samples(model, damping, gram, pull);
    add_column(sums_.right_side, pull, 0);
    BATTEN_UNROLL
    for (std::size_t a = 0; a < Dim; ++a) {
      BATTEN_UNROLL
      for (std::size_t b = a; b < Dim; ++b) {
        for (std::size_t i = 0; i <= p; ++i) {
          add_to(sums_.column(sums_.row(span_ + i, a)) + sums_.row(span_, b), gram[pair(a, b)][i]);
        }
      }
    }
    for (std::size_t k = 0; k < moving_; ++k) {
      Vector column[Dim];
      BATTEN_UNROLL
      for (std::size_t b = 0; b < Dim; ++b) {
        Vector sum = 0;
        BATTEN_UNROLL
        for (std::size_t a = 0; a < Dim; ++a) {
          BATTEN_UNROLL
          for (std::size_t i = 0; i <= p; ++i) sum.add(gram[pair(a, b)][i], knots_[k].shift[a][i]);
        }
        column[b] = sum;
      }
      add_column(sums_.column(knots_[k].row), column, k);
    }
  }

  /// Adds the square of one more residual, from its derivatives by the polynomial's coefficients.
  BATTEN_IN_KERNEL void add_residual(const Vec<Dim>* by_coefficient, double residual, double weight) const {
    Vector slopes[Dim];
    for (std::size_t a = 0; a < Dim; ++a) {
      double own[p + 1];
      for (std::size_t k = 0; k <= p; ++k) own[k] = by_coefficient[k][a];
      slopes[a] = basis_.blend(own);
    }
    add_scaled(sums_.right_side, slopes, -weight * residual, 0);
    for (std::size_t k = 0; k < moving_; ++k) {
      add_scaled(sums_.column(knots_[k].row), slopes, weight * knots_[k].along(slopes), k);
    }
    for (std::size_t a = 0; a < Dim; ++a) {
      for (std::size_t i = 0; i <= p; ++i) {
        add_scaled(sums_.column(sums_.row(span_ + i, a)), slopes, weight * slopes[a][i], moving_);
      }
    }
  }

 private:
  using S = Samples<Dim>;
  using Pack = PackOf<Width>;
  using Vector = typename SpanBasis<Degree, Width>::Vector;
  static constexpr std::size_t p = Degree;
  static constexpr std::size_t pairs = Dim * (Dim + 1) / 2;

  /// Lanes that are loaded from entry 2 p - 1 - j are 1 for the control points that depend on knot j.
  static constexpr auto dependence = [] {
    std::array<double, 2 * p + block_width(p)> values{};
    for (std::size_t k = p; k < 2 * p; ++k) values[k] = 1;
    return values;
  }();

  /// A knot that may move, and the motion of the control points that changes this span as its own does.
  struct Knot {
    std::size_t row;
    double shift[Dim][block_width(p)];

    [[nodiscard]] BATTEN_INLINE double along(const Vector (&values)[Dim]) const {
      Vector sum = Vector::load(shift[0]) * values[0];
      BATTEN_UNROLL
      for (std::size_t a = 1; a < Dim; ++a) sum.add(Vector::load(shift[a]), values[a]);
      return sum.sum();
    }
  };

  BATTEN_INLINE static constexpr std::size_t pair(std::size_t a, std::size_t b) {
    return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
  }

  /// Adds values for the control points to a column, and what follows from them for the knots from `first_knot` on.
  BATTEN_IN_KERNEL void add_column(double* column, const Vector (&values)[Dim], std::size_t first_knot) const {
    BATTEN_UNROLL
    for (std::size_t a = 0; a < Dim; ++a) add_to(column + sums_.row(span_, a), values[a]);
    for (std::size_t k = first_knot; k < moving_; ++k) column[knots_[k].row] += knots_[k].along(values);
  }

  BATTEN_IN_KERNEL void add_scaled(double* column, const Vector (&values)[Dim], double factor,
                                   std::size_t first_knot) const {
    Vector scaled[Dim];
    for (std::size_t a = 0; a < Dim; ++a) scaled[a] = values[a] * factor;
    add_column(column, scaled, first_knot);
  }

  /// Control point i is the polynomial's blossom at the span's knots i to i + p - 1. To hold it while knot j moves, the
  /// polynomial must change as if the point had moved against the blossom's derivative by that argument.
  BATTEN_IN_KERNEL void differentiate(const SplineModel<Dim>& model, const double* knots, std::size_t j,
                                      Knot& knot) const {
    const Piece<Dim> piece = model.piece(span_);
    const double scale = model.inverse_widths[span_];
    knot.row = span_ + 1 + j;
    Vector arguments[p];  // Lane i has control point i's knots other than knot j.
    BATTEN_UNROLL
    for (std::size_t m = 0; m + 1 < p; ++m) {
      const Vector own = Vector::load(knots + m);
      arguments[m] = (Vector::load(knots + m + 1).unless_less(own, knots[j], own) - piece.start) * scale;
    }
    const Vector depends = Vector::load(&dependence[2 * p - 1 - j]) * -scale;
    BATTEN_UNROLL
    for (std::size_t a = 0; a < Dim; ++a) {
      Vector blossom[p];
      double inverse_binomial = 1;
      BATTEN_UNROLL
      for (std::size_t k = 0; k < p; ++k) {
        inverse_binomial *= static_cast<double>(k + 1) / static_cast<double>(p - k);
        blossom[k] = piece.coefficients[k + 1].values[a] * inverse_binomial;
      }
      BATTEN_UNROLL
      for (std::size_t m = 0; m + 1 < p; ++m) {
        BATTEN_UNROLL
        for (std::size_t k = 0; k + m + 1 < p; ++k) blossom[k].add(blossom[k + 1], arguments[m]);
      }
      (blossom[0] * depends).store(knot.shift[a]);
    }
  }

  /// Each sample weighs its offset by w (I - discount C' C'^T). The tangent counts for more where the
  /// foot cannot follow: if it is fixed, held back by its neighbours, or on the outside of a tight bend.
  BATTEN_INLINE static Pack discount(const Residual<Dim, Degree, Width>& r, const Pack& along) {
    const Pack speed2 = dot(r.first, r.first) + least_speed2;
    const Pack scale = speed2 * (dot(r.offset, r.offset) + least_speed2);
    const Pack normal = (scale - along * along).max(0);
    const Pack bend = (dot(r.offset, r.second) * -2).max(0);
    return normal / (scale * (speed2 + bend));
  }

  /// What some packs of samples add to the model of the polynomial, but for the powers of u.
  struct Batch {
    Pack u[packs_per_batch];
    Pack stiffness[pairs][packs_per_batch];
    Pack force[Dim][packs_per_batch];
    std::size_t size = 0;

    /// Takes the pack from sample `i` on, of which those before `end` count.
    BATTEN_INLINE void add(const Piece<Dim>& piece, double inverse_width, const S& samples, std::size_t i,
                           std::size_t end, double damping) {
      const Pack inside = Pack::leading(end - i);
      const Residual<Dim, Degree, Width> r(piece, inside * inverse_width, samples, i);
      const Pack w = Pack::load(samples[S::weight] + i) * inside;
      const Pack along = dot(r.offset, r.first);
      const Pack lessened = w * Pack::load(samples[S::mobility] + i) * discount(r, along);
      BATTEN_UNROLL
      for (std::size_t a = 0; a < Dim; ++a) {
        const Pack tangent = lessened * r.first[a];
        force[a][size] = w * r.offset[a] - tangent * along;
        stiffness[pair(a, a)][size] = w + inside * damping - tangent * r.first[a];
        for (std::size_t b = a + 1; b < Dim; ++b) stiffness[pair(a, b)][size] = 0 - tangent * r.first[b];
      }
      u[size++] = r.u;
    }
  };

  /// Writes the model in the control points: its matrix for each pair of axes, and its right side.
  BATTEN_IN_KERNEL void sum_samples(const SplineModel<Dim>& model, double damping, Vector (&gram)[pairs][p + 1],
                                    Vector (&right_side)[Dim]) const {
    const Piece<Dim> piece = model.piece(span_);
    PowerSums<2 * p + 1, Width> moments[pairs];
    PowerSums<p + 1, Width> pull[Dim];
    for (std::size_t i = model.first[span_], end = model.first[span_ + 1]; i < end;) {
      Batch batch;
      for (; i < end && batch.size < packs_per_batch; i += lanes)
        batch.add(piece, model.inverse_widths[span_], model.samples, i, end, damping);
      for (std::size_t k = 0; k < pairs; ++k) moments[k].add(batch.stiffness[k], batch.u, batch.size);
      for (std::size_t a = 0; a < Dim; ++a) pull[a].add(batch.force[a], batch.u, batch.size);
    }
    for (std::size_t k = 0; k < pairs; ++k) basis_.gram(moments[k].totals, gram[k]);
    for (std::size_t a = 0; a < Dim; ++a) right_side[a] = basis_.blend(pull[a].totals);
  }

  std::size_t span_;
  NormalSums sums_;
  SpanBasis<Degree, Width> basis_;
  Knot knots_[2 * p];
  std::size_t moving_ = 0;
};

}  // namespace batten::detail
