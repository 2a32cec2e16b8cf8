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

/// u^k for each k below `Count`.
template <std::size_t Count, std::size_t Width>
struct Powers {
  using Pack = PackOf<Width>;

  Pack of[Count];

  BATTEN_INLINE explicit Powers(const Pack& u) {
    of[0] = 1;
    of[1] = u;
    BATTEN_UNROLL
    for (std::size_t k = 2; k < Count; ++k) of[k] = of[k / 2] * of[k - k / 2];
  }
};

/// The sums of w u^k over a span's samples. With them the normal equations of a polynomial need no
/// basis function for each sample.
template <std::size_t Count, std::size_t Width>
struct PowerSums {
  using Pack = PackOf<Width>;

  Pack sums[Count];

  /// One store for each sum. For an initialiser g++ starts a string instruction, which is slow for so few bytes.
  BATTEN_INLINE PowerSums() {
    BATTEN_UNROLL
    for (std::size_t k = 0; k < Count; ++k) sums[k] = 0;
  }

  template <std::size_t Most>
  BATTEN_INLINE void add(const Pack& w, const Powers<Most, Width>& powers) {
    sums[0] += w;
    BATTEN_UNROLL
    for (std::size_t k = 1; k < Count; ++k) sums[k].add(w, powers.of[k]);
  }

  BATTEN_INLINE void total(double* totals) const {
    BATTEN_UNROLL
    for (std::size_t k = 1; k < Count; k += 2) Pack::sums(sums[k - 1], sums[k], totals + k - 1);
    if constexpr (Count % 2 == 1) totals[Count - 1] = sums[Count - 1].sum();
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
