#pragma once

#include <array>
#include <batten/numeric/interval.hpp>
#include <concepts>
#include <cstddef>

// The functions of one variable that an expression may hold. Each is described once, by its Taylor
// coefficients: values, derivatives and enclosures all follow from those.

namespace batten::detail {

enum class Elementary { reciprocal, power, exp, log, sin, cos, tan, abs };

/// On how much of a region a function is defined, from best to worst.
enum class Defined { everywhere, perhaps, nowhere };

template <class T>
concept NumberOrInterval = std::same_as<T, double> || std::same_as<T, Interval>;

inline double slope_of_abs(double x) { return x < 0 ? -1 : 1; }
inline Interval slope_of_abs(Interval x) { return x.low >= 0 ? 1.0 : x.high <= 0 ? -1.0 : Interval::entire(); }

/// Only powers and logarithms lack values. Poles show as unbounded results.
inline Defined defined_on(Elementary function, Interval x) {
  if (function != Elementary::power && function != Elementary::log) return Defined::everywhere;
  return x.high < 0 ? Defined::nowhere : x.low < 0 ? Defined::perhaps : Defined::everywhere;
}

template <NumberOrInterval T>
T value_of(Elementary function, double exponent, T x) {
  using std::abs, std::cos, std::exp, std::log, std::pow, std::sin, std::tan;
  switch (function) {
    case Elementary::reciprocal: return 1.0 / x;
    case Elementary::power: return pow(x, exponent);
    case Elementary::exp: return exp(x);
    case Elementary::log: return log(x);
    case Elementary::sin: return sin(x);
    case Elementary::cos: return cos(x);
    case Elementary::tan: return tan(x);
    case Elementary::abs: return abs(x);
  }
  return x;
}

/// Coefficient k from those before it, by the differential equation that the function satisfies.
template <NumberOrInterval T>
T next_coefficient(Elementary function, double exponent, T x, const T* a, std::size_t k) {
  const auto n = static_cast<double>(k);
  switch (function) {
    case Elementary::reciprocal: return -a[k - 1] * a[0];
    case Elementary::power: return a[k - 1] * (T(exponent) - (n - 1)) / (x * n);
    case Elementary::exp: return a[k - 1] / n;
    case Elementary::log: return k == 1 ? 1.0 / x : a[k - 1] * (1 - n) / (x * n);
    case Elementary::sin: return k == 1 ? value_of(Elementary::cos, 0, x) : -a[k - 2] / (n * (n - 1));
    case Elementary::cos: return k == 1 ? -value_of(Elementary::sin, 0, x) : -a[k - 2] / (n * (n - 1));
    case Elementary::abs: return k == 1 ? slope_of_abs(x) : T(0.0);
    case Elementary::tan: break;
  }
  T sum = k == 1 ? 1.0 : 0.0;  // tan' = 1 + tan^2
  for (std::size_t j = 0; j < k; ++j) sum = sum + a[j] * a[k - 1 - j];
  return sum / n;
}

/// The function's derivatives at `x`, up to `Order`, each over its factorial.
template <std::size_t Order, NumberOrInterval T>
std::array<T, Order + 1> taylor_coefficients(Elementary function, double exponent, T x) {
  std::array<T, Order + 1> a{value_of(function, exponent, x)};
  for (std::size_t k = 1; k <= Order; ++k) a[k] = next_coefficient(function, exponent, x, a.data(), k);
  return a;
}

}  // namespace batten::detail
