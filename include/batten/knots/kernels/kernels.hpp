#pragma once

#include <batten/knots/kernels/span_quadratic.hpp>
#include <batten/knots/tuning.hpp>

// The only part of the engine that is compiled for each degree. `Kernels` says what each function does.

namespace batten::detail {

template <int Dim, int Degree, std::size_t Width>
struct DegreeKernels {
  using Model = SplineModel<Dim>;
  using S = Samples<Dim>;
  using Pack = PackOf<Width>;
  static constexpr std::size_t p = Degree;

  /// Newton's step for a pack of feet. Its denominator is kept positive, and large where the curve nearly stops: there
  /// a step longer than sqrt(offset / C'') would lead away from the sample.
  struct FootStep {
    Pack pull;
    Pack slope;
    Pack speed2;
    Pack bending2;
    double width;
    std::size_t first;  // Sample.

    BATTEN_INLINE void start(const Model& model, const PackCursor& at) {
      const Piece<Dim> piece = piece_of(model, at.span);
      const Residual<Dim, Degree, Width> r(piece, model.inverse_widths[at.span], model.samples, at.i);
      pull = dot(r.offset, r.first);
      speed2 = dot(r.first, r.first) + least_speed2;
      slope = speed2 - dot(r.offset, r.second) * 2;
      bending2 = dot(r.offset, r.offset) * dot(r.second, r.second);
      width = piece.width();
      first = at.i;
    }

    [[nodiscard]] BATTEN_INLINE Pack finish(double stride) const {
      return (pull / slope.max(speed2 * 0.5 + bending2.sqrt() * tuning.feet.damping)).clamp(-stride, stride) * width;
    }
  };

  /// `Model::piece` for a degree that is known.
  BATTEN_INLINE static Piece<Dim> piece_of(const Model& model, std::size_t span) {
    return {&model.coefficients[span * (p + 1)], p, model.knots[span + p], model.knots[span + p + 1]};
  }

  /// Control points are taken relative to the first, which keeps the small high-order coefficients accurate.
  static void expand(Model& model, std::size_t span) {
    const Vec<Dim>* const control = &model.control[span];
    Vec<Dim> powers[p + 1];
    BATTEN_UNROLL
    for (std::size_t j = 0; j <= p; ++j) powers[j] = control[j] - control[0];
    to_powers<p>(&model.knots[span + 1], powers);
    powers[0] += control[0];
    model.inverse_widths[span] = 1 / (model.knots[span + p + 1] - model.knots[span + p]);
    BATTEN_UNROLL
    for (std::size_t k = 0; k <= p; ++k) model.coefficients[span * (p + 1) + k] = powers[k];
  }

  /// A root and a division end the work on each pack. They wait for a loop of their own, in which many can overlap.
  static void step_feet(Model& model, std::size_t begin, std::size_t end, double stride) {
    S& samples = model.samples;
    const Pack low = model.start();
    const Pack high = model.end();
    const std::size_t stop = model.first[end];
    for (PackCursor at(model.first, begin, end); at.room() > 0;) {
      FootStep steps[packs_per_batch];
      std::size_t count = 0;
      for (; at.room() > 0 && count < packs_per_batch; at.advance()) steps[count++].start(model, at);
      for (std::size_t k = 0; k < count; ++k) {
        const std::size_t i = steps[k].first;
        const Pack t = Pack::load(samples[S::t] + i) + steps[k].finish(stride) * Pack::load(samples[S::mobility] + i);
        t.clamp(low, high).store(samples[S::spare] + i, stop - i);
      }
    }
  }

  static void measure(Model& model, std::size_t begin, std::size_t end) {
    S& samples = model.samples;
    for (PackCursor at(model.first, begin, end); at.room() > 0; at.advance()) {
      const Residual<Dim, Degree, Width, 0> r(piece_of(model, at.span), model.inverse_widths[at.span], samples, at.i);
      (dot(r.offset, r.offset) / Pack::load(samples[S::limit] + at.i)).store(samples[S::error] + at.i, at.room());
    }
  }

  static void linear_block(Model& model, std::size_t span, const double* weights, double* block) {
    constexpr std::size_t width = block_width(p);
    expand(model, span);
    const SpanBasis<Degree, Width> basis(&model.knots[span + 1]);
    const Piece<Dim> piece = piece_of(model, span);
    const double inverse_width = model.inverse_widths[span];
    PowerSums<2 * p + 1, Width> left;
    PowerSums<p + 1, Width> right[Dim];
    for (std::size_t i = model.first[span], end = model.first[span + 1]; i < end;) {
      Pack u[packs_per_batch];
      Pack w[packs_per_batch];
      Pack pulls[Dim][packs_per_batch];
      std::size_t k = 0;
      for (; i < end && k < packs_per_batch; i += lanes, ++k) {
        const Pack inside = Pack::leading(end - i);
        const Residual<Dim, Degree, Width, 0> r(piece, inside * inverse_width, model.samples, i);
        u[k] = r.u;
        w[k] = Pack::load(weights + i) * inside;
        BATTEN_UNROLL
        for (std::size_t d = 0; d < Dim; ++d) pulls[d][k] = w[k] * r.offset[d];
      }
      left.add(w, u, k);
      for (std::size_t d = 0; d < Dim; ++d) right[d].add(pulls[d], u, k);
    }
    typename SpanBasis<Degree, Width>::Vector gram[p + 1];
    basis.gram(left.totals, gram);
    BATTEN_UNROLL
    for (std::size_t j = 0; j <= p; ++j) gram[j].store(block + j * width);
    for (std::size_t d = 0; d < Dim; ++d) basis.blend(right[d].totals).store(block + (p + 1 + d) * width);
  }

  static void add_span(const Model& model, std::size_t span, double damping, const NormalSums& sums,
                       const Penalties<Dim>& penalties) {
    const SpanQuadratic<Dim, Degree, Width> quadratic(model, span, sums);
    quadratic.add_distances(model, damping);
    for (std::size_t k = 0; k < penalties.values.size(); ++k) {
      quadratic.add_residual(&penalties.slopes[k * (p + 1)], penalties.values[k], penalties.weight);
    }
  }

  static void curvatures(const Model& model, std::size_t span, double* squared) {
    for (std::size_t k = 0; k < std::size(curvature_nodes); k += lanes) {
      const PackJet<Dim, Degree, Width> jet(model.piece(span).coefficients, Pack::load(curvature_nodes + k));
      const Pack speed2 = dot(jet.first, jet.first) + least_speed2;
      const Pack along = dot(jet.first, jet.second);
      ((dot(jet.second, jet.second) * speed2 - along * along) * 4 / (speed2 * speed2 * speed2)).store(squared + k);
    }
  }
};

template <std::size_t Width>
void solve_dense(DenseSystem& system) {
  system.solve<Width>();
}

/// The kernels for the registers that the compiler's flags allow.
template <int Dim, int Degree>
const Kernels<Dim>& built_in_kernels() {
  using K = DegreeKernels<Dim, Degree, register_width>;
  static constexpr Kernels<Dim> table{
      K::expand, K::step_feet, K::measure, K::linear_block, K::add_span, K::curvatures, solve_dense<register_width>};
  return table;
}

#if BATTEN_DISPATCHES
/// A kernel, with all that it calls, compiled for AVX2.
template <auto Kernel, class... Arguments>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(Arguments... arguments) {
  Kernel(arguments...);
}

template <int Dim, int Degree>
const Kernels<Dim>& avx2_kernels() {
  using K = DegreeKernels<Dim, Degree, 4>;
  static constexpr Kernels<Dim> table{DegreeKernels<Dim, Degree, register_width>::expand,
                                      with_avx2<K::step_feet>,
                                      with_avx2<K::measure>,
                                      with_avx2<K::linear_block>,
                                      with_avx2<K::add_span>,
                                      with_avx2<K::curvatures>,
                                      with_avx2<solve_dense<4>>};
  return table;
}
#endif

/// The quickest kernels for this processor.
template <int Dim, int Degree>
const Kernels<Dim>& kernels_for() {
#if BATTEN_DISPATCHES
  __builtin_cpu_init();  // The caller may run before main().
  if (__builtin_cpu_supports("avx2")) return avx2_kernels<Dim, Degree>();
#endif
  return built_in_kernels<Dim, Degree>();
}

/// Applies a macro to each instance that `batten::compiled` holds.
#define BATTEN_EACH_KERNEL(MACRO, DIM) \
  MACRO(kernels_for<DIM, 1>);          \
  MACRO(kernels_for<DIM, 2>);          \
  MACRO(kernels_for<DIM, 3>);          \
  MACRO(kernels_for<DIM, 4>);          \
  MACRO(kernels_for<DIM, 5>)

BATTEN_EACH_KERNEL(BATTEN_COMPILED_ONCE, 2);
BATTEN_EACH_KERNEL(BATTEN_COMPILED_ONCE, 3);

}  // namespace batten::detail
