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

  /// Control points are taken relative to the first, which keeps the small high-order coefficients accurate.
  static void expand(Model& model, std::size_t span) {
    const Vec<Dim>* const control = &model.control[span];
    Vec<Dim> powers[p + 1];
    BATTEN_UNROLL
    for (std::size_t j = 0; j <= p; ++j) powers[j] = control[j] - control[0];
    to_powers<p>(&model.knots[span + 1], powers);
    powers[0] += control[0];
    BATTEN_UNROLL
    for (std::size_t k = 0; k <= p; ++k) model.coefficients[span * (p + 1) + k] = powers[k];
  }

  /// The step's denominator is kept positive, and large where the curve nearly stops: there a step longer than
  /// sqrt(offset / C'') would lead away from the sample.
  static void step_feet(Model& model, std::size_t span, std::size_t stop, double stride) {
    S& samples = model.samples;
    const Piece<Dim> piece = model.piece(span);
    const double width = piece.width();
    const Pack start = model.start();
    const Pack end = model.end();
    for (std::size_t i = model.first[span], last = model.first[span + 1]; i < last; i += lanes) {
      const Residual<Dim, Degree, Width> r(piece, 1 / width, samples, i);
      const Pack speed2 = dot(r.first, r.first) + least_speed2;
      const Pack most_bending = (dot(r.offset, r.offset) * dot(r.second, r.second)).sqrt();
      const Pack slope = (speed2 - dot(r.offset, r.second) * 2).max(speed2 * 0.5 + most_bending * tuning.feet.damping);
      const Pack step = (dot(r.offset, r.first) / slope).clamp(-stride, stride) * width;
      const Pack t = Pack::load(samples[S::t] + i) + step * Pack::load(samples[S::mobility] + i);
      t.clamp(start, end).store(samples[S::spare] + i, stop - i);
    }
  }

  static void measure(Model& model, std::size_t span, std::size_t stop) {
    S& samples = model.samples;
    const Piece<Dim> piece = model.piece(span);
    const double inverse_width = 1 / piece.width();
    for (std::size_t i = model.first[span], last = model.first[span + 1]; i < last; i += lanes) {
      const Residual<Dim, Degree, Width, 0> r(piece, inverse_width, samples, i);
      (dot(r.offset, r.offset) / Pack::load(samples[S::limit] + i)).store(samples[S::error] + i, stop - i);
    }
  }

  static void linear_block(Model& model, std::size_t span, const double* weights, double* block) {
    constexpr std::size_t width = block_width(p);
    expand(model, span);
    const SpanBasis<Degree, Width> basis(&model.knots[span + 1]);
    const Piece<Dim> piece = model.piece(span);
    const double inverse_width = 1 / piece.width();
    PowerSums<2 * p + 1, Width> left;
    PowerSums<p + 1, Width> right[Dim];
    for (std::size_t i = model.first[span], end = model.first[span + 1]; i < end; i += lanes) {
      const Pack inside = Pack::leading(end - i);
      const Residual<Dim, Degree, Width, 0> r(piece, inside * inverse_width, model.samples, i);
      const Powers<2 * p + 1, Width> powers(r.u);
      const Pack w = Pack::load(weights + i) * inside;
      left.add(w, powers);
      BATTEN_UNROLL
      for (std::size_t d = 0; d < Dim; ++d) right[d].add(w * r.offset[d], powers);
    }
    double sums[2 * p + 1];
    left.total(sums);
    typename SpanBasis<Degree, Width>::Vector gram[p + 1];
    basis.gram(sums, gram);
    for (std::size_t j = 0; j <= p; ++j) gram[j].store(block + j * width);
    BATTEN_UNROLL_IF_WIDE
    for (std::size_t d = 0; d < Dim; ++d) {
      right[d].total(sums);
      basis.blend(sums).store(block + (p + 1 + d) * width);
    }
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

/// The kernels for the registers that the compiler's flags allow.
template <int Dim, int Degree>
const Kernels<Dim>& built_in_kernels() {
  using K = DegreeKernels<Dim, Degree, register_width>;
  static constexpr Kernels<Dim> table{K::expand, K::step_feet, K::measure, K::linear_block, K::add_span, K::curvatures};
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
                                      with_avx2<K::curvatures>};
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
