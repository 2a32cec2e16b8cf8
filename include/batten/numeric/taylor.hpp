#pragma once

#include <array>
#include <batten/numeric/elementary.hpp>
#include <cstddef>
#include <utility>

namespace batten::detail {

/// A polynomial in u and v whose arithmetic drops the terms above `Order`: forward automatic
/// differentiation. The coefficient of u^i v^j is the partial derivative over i! j!.
template <std::size_t Order>
struct Taylor {
  /// Terms are stored by degree: 1, u, v, u^2, uv, v^2 and so on.
  static constexpr std::size_t index(std::size_t i, std::size_t j) { return (i + j) * (i + j + 1) / 2 + j; }
  static constexpr std::size_t terms = (Order + 1) * (Order + 2) / 2;

  std::array<double, terms> c{};

  [[nodiscard]] double operator()(double u, double v) const {
    double sum = 0;
    for (std::size_t i = Order + 1; i-- > 0;) {
      double row = 0;
      for (std::size_t j = Order + 1 - i; j-- > 0;) row = row * v + c[index(i, j)];
      sum = sum * u + row;
    }
    return sum;
  }

  /// For each degree, the sum of its coefficients' magnitudes: a bound on that part for |u|, |v| <= 1.
  [[nodiscard]] std::array<double, Order + 1> sizes() const {
    std::array<double, Order + 1> sums{};
    each<terms>([&](auto k) { sums[degrees[k]] += std::abs(c[k]); });
    return sums;
  }

  /// Puts `centre + radius * u` for u if `Axis` is 0, and likewise for v if it is 1.
  template <std::size_t Axis>
  void substitute(double centre, double radius) {
    const auto at = [this](std::size_t own, std::size_t other) -> double& {
      return c[Axis == 0 ? index(own, other) : index(other, own)];
    };
    each<Order>([&](auto other) {
      for (std::size_t done = 0; done + other < Order; ++done) {
        for (std::size_t k = Order - other; k > done; --k) at(k - 1, other) += centre * at(k, other);
      }
      double power = 1;
      for (std::size_t k = 1; k + other <= Order; ++k) at(k, other) *= power *= radius;
    });
  }

  friend Taylor operator+(Taylor a, const Taylor& b) {
    each<terms>([&](auto k) { a.c[k] += b.c[k]; });
    return a;
  }

  friend Taylor operator+(Taylor a, double b) {
    a.c[0] += b;
    return a;
  }

  friend Taylor operator*(Taylor a, double b) {
    each<terms>([&](auto k) { a.c[k] *= b; });
    return a;
  }

  friend Taylor operator*(const Taylor& a, const Taylor& b) { return a.times(b, std::make_index_sequence<pairs>()); }
  friend Taylor square(const Taylor& a) { return a * a; }

  friend Taylor apply(Elementary function, double exponent, const Taylor& a) {
    const std::array<double, Order + 1> series = taylor_coefficients<Order>(function, exponent, a.c[0]);
    const Taylor offset = a + -a.c[0];
    Taylor sum = offset * series[Order] + series[Order - 1];
    for (std::size_t k = Order - 1; k-- > 0;) sum = sum * offset + series[k];
    sum.c[0] = series[0];  // The value stands even where a derivative is infinite.
    return sum;
  }

 private:
  struct Pair {
    std::size_t left, right, product;
  };

  static constexpr std::size_t pairs = terms * (Order + 3) * (Order + 4) / 12;

  static constexpr std::array<std::size_t, terms> degrees = [] {
    std::array<std::size_t, terms> table{};
    for (std::size_t degree = 0, k = 0; degree <= Order; ++degree) {
      for (std::size_t j = 0; j <= degree; ++j) table[k++] = degree;
    }
    return table;
  }();

  /// The pairs of terms whose product is kept.
  static constexpr std::array<Pair, pairs> products = [] {
    std::array<Pair, pairs> table{};
    for (std::size_t left = 0, k = 0; left < terms; ++left) {
      for (std::size_t right = 0; right < terms && degrees[left] + degrees[right] <= Order; ++right) {
        table[k++] = {left, right, left + right + degrees[left] * degrees[right]};
      }
    }
    return table;
  }();

  // These loops are the cost of evaluating f, and compilers do not unroll them unasked.
  template <std::size_t Count, std::invocable<std::size_t> Visit>
  static void each(const Visit& visit) {
    [&]<std::size_t... K>(std::index_sequence<K...>) { (visit(K), ...); }
    (std::make_index_sequence<Count>());
  }

  template <std::size_t... K>
  [[nodiscard]] Taylor times(const Taylor& b, std::index_sequence<K...>) const {
    Taylor out;
    ((out.c[products[K].product] += c[products[K].left] * b.c[products[K].right]), ...);
    return out;
  }
};

}  // namespace batten::detail
