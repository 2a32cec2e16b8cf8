#pragma once

#include <array>
#include <batten/knots/model.hpp>

// What the kernels share: a span's polynomial at a pack of samples, and sums over the samples by powers of u.
// `Width` is the number of doubles in a register.

namespace batten::detail {

template <std::size_t Width, class Registers, std::size_t N>
BATTEN_INLINE PackOf<Width> dot(const Lanes<lanes, Width, Registers> (&a)[N],
                                const Lanes<lanes, Width, Registers> (&b)[N]) {
  PackOf<Width> sum = a[0] * b[0];
  BATTEN_UNROLL
  for (std::size_t d = 1; d < N; ++d) sum.add(a[d], b[d]);
  return sum;
}

/// A piece at a pack of parameters in its own variable: its value and up to `Order` derivatives.
template <int Dim, int Degree, std::size_t Width, int Order = 2>
struct PackJet {
  using Pack = PackOf<Width>;

  Pack u;
  Pack point[Dim];
  Pack first[Dim];   // C'
  Pack second[Dim];  // C'' / 2

  BATTEN_INLINE PackJet(const Vec<Dim>* coefficients, const Pack& at) : u(at) {
    BATTEN_UNROLL
    for (std::size_t d = 0; d < Dim; ++d) {
      point[d] = coefficients[Degree].values[d];
      if constexpr (Order > 0) first[d] = second[d] = 0;
      BATTEN_UNROLL
      for (std::size_t k = 1; k <= Degree; ++k) {
        if (Order > 0 && k > 1) second[d] = k > 2 ? second[d] * u + first[d] : first[d];
        if (Order > 0) first[d] = k > 1 ? first[d] * u + point[d] : point[d];
        point[d] = point[d] * u + coefficients[Degree - k].values[d];
      }
    }
  }
};

/// How a pack of samples stands to one piece, at their feet.
template <int Dim, int Degree, std::size_t Width, int Order = 2>
struct Residual : PackJet<Dim, Degree, Width, Order> {
  using Pack = PackOf<Width>;

  Pack offset[Dim];  // From the curve to the samples.

  /// For the samples from `i` on. Lanes that belong to later spans get values without meaning, which are finite if
  /// `inverse_width` is 0 there.
  BATTEN_INLINE Residual(const Piece<Dim>& piece, const Pack& inverse_width, const Samples<Dim>& samples, std::size_t i)
      : PackJet<Dim, Degree, Width, Order>(piece.coefficients,
                                           (Pack::load(samples[Samples<Dim>::t] + i) - piece.start) * inverse_width) {
    BATTEN_UNROLL
    for (std::size_t d = 0; d < Dim; ++d) offset[d] = Pack::load(samples[d] + i) - this->point[d];
  }
};

/// Steps through the samples of a run of spans, a pack at a time, and starts a new pack with each span. A span has two
/// or three packs, so the exit of a loop over them would often be mispredicted. This takes no branch instead. A span
/// without samples gets a pack too, whose lanes all belong to later spans.
class PackCursor {
 public:
  std::size_t span;
  std::size_t i;  // The pack's first sample.

  BATTEN_INLINE PackCursor(const std::vector<std::size_t>& first, std::size_t begin, std::size_t end)
      : span(begin), i(first[begin]), first_(first.data()), stop_(first[end]) {}

  /// How many of the run's samples are left.
  [[nodiscard]] BATTEN_INLINE std::size_t room() const { return stop_ - i; }

  BATTEN_INLINE void advance() {
    const std::size_t next = first_[span + 1];
    span += i + lanes >= next ? 1 : 0;
    i = std::min(i + lanes, next);
  }

 private:
  const std::size_t* first_;
  std::size_t stop_;
};

/// The kernels work in stages, on this many packs at a time. A short stage keeps its values in registers, and lets the
/// processor overlap more packs.
inline constexpr std::size_t packs_per_batch = 16;

/// The sums of w u^k over a span's samples, for each k below `Count`. With them the normal equations of a polynomial
/// need no basis function for each sample.
template <std::size_t Count, std::size_t Width>
struct PowerSums {
  using Pack = PackOf<Width>;
  static constexpr std::size_t even = Count + Count % 2;

  double totals[even];

  /// One store for each sum. For an initialiser g++ starts a string instruction, which is slow for so few bytes.
  BATTEN_INLINE PowerSums() {
    BATTEN_UNROLL
    for (std::size_t k = 0; k < even; ++k) totals[k] = 0;
  }

  BATTEN_IN_KERNEL void add(const Pack* w, const Pack* u, std::size_t packs) {
    Pack sums[even];
    BATTEN_UNROLL
    for (std::size_t k = 0; k < even; ++k) sums[k] = 0;
    for (std::size_t i = 0; i < packs; ++i) {
      Pack term = w[i];
      BATTEN_UNROLL
      for (std::size_t k = 0; k < Count; ++k, term = term * u[i]) sums[k] += term;
    }
    BATTEN_UNROLL
    for (std::size_t k = 0; k < even; k += 2) Pack::add_sums(sums[k], sums[k + 1], totals + k);
  }
};

/// Zeros on either side of a 1. Lanes that are loaded from the right place are a unit vector.
inline constexpr auto lone_one = [] {
  std::array<double, max_degree + block_width(max_degree)> values{};
  values[max_degree] = 1;
  return values;
}();

/// `expand_span` unrolled, in place, and for control points of any kind.
template <std::size_t P, class Value>
BATTEN_INLINE void to_powers(const double* knots, Value (&d)[P + 1]) {
  const double start = knots[P - 1];
  BATTEN_UNROLL
  for (std::size_t k = 1; k < P; ++k) {
    BATTEN_UNROLL
    for (std::size_t j = 0; j + k < P; ++j) {
      d[j] += (d[j + 1] - d[j]) * ((start - knots[j + k - 1]) / (knots[j + P] - knots[j + k - 1]));
    }
  }
  const double width = knots[P] - start;
  BATTEN_UNROLL
  for (std::size_t k = 1; k <= P; ++k) {
    const double binomial_step = static_cast<double>(P + 1 - k) / static_cast<double>(k);
    BATTEN_UNROLL
    for (std::size_t j = P; j >= k; --j) {
      d[j] = (d[j] - d[j - 1]) * (j == k ? binomial_step : binomial_step * (width / (knots[P + j - k] - start)));
    }
  }
}

/// A span's basis functions by powers of u, which carries sums over powers to the control points.
template <int Degree, std::size_t Width>
struct SpanBasis {
  /// A value for each of the span's control points, and then zeros.
  using Vector = LanesFor<Degree + 1, Width>;

  double by_power[Degree + 1][block_width(Degree)];  // [k][j]: the coefficient of u^k in function j.

  /// `knots` points at the span's 2 * Degree knots. The basis is the spline whose control points are the unit vectors.
  BATTEN_INLINE explicit SpanBasis(const double* knots) {
    Vector rows[Degree + 1];
    BATTEN_UNROLL
    for (std::size_t j = 0; j <= Degree; ++j) rows[j] = Vector::load(&lone_one[max_degree - j]);
    to_powers<Degree>(knots, rows);
    BATTEN_UNROLL
    for (std::size_t k = 0; k <= Degree; ++k) rows[k].store(by_power[k]);
  }

  /// The sum of w N_j for each basis function, from the sums of w u^k.
  BATTEN_INLINE Vector blend(const double* sums) const {
    Vector sum = Vector::load(by_power[0]) * sums[0];
    BATTEN_UNROLL
    for (std::size_t k = 1; k <= Degree; ++k) sum.add(Vector::load(by_power[k]), sums[k]);
    return sum;
  }

  /// Writes the sums of w N_i N_j as a vector for each j, from the sums of w u^k up to twice the degree.
  BATTEN_IN_KERNEL void gram(const double* sums, Vector* columns) const {
    Vector half[Degree + 1];
    BATTEN_UNROLL
    for (std::size_t k = 0; k <= Degree; ++k) half[k] = blend(sums + k);
    BATTEN_UNROLL_IF_WIDE
    for (std::size_t j = 0; j <= Degree; ++j) {
      Vector column = half[0] * by_power[0][j];
      BATTEN_UNROLL
      for (std::size_t k = 1; k <= Degree; ++k) column.add(half[k], by_power[k][j]);
      columns[j] = column;
    }
  }
};

template <class L>
BATTEN_INLINE void add_to(double* to, const L& values) {
  (L::load(to) + values).store(to);
}

}  // namespace batten::detail
