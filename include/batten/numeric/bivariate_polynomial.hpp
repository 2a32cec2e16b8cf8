#pragma once

#include <batten/numeric/expression.hpp>
#include <vector>

namespace batten {

/// A polynomial in x and y, as a sum of terms: `BivariatePolynomial{{{1, 3, 0}, {-1, 0, 2}}}` is
/// x^3 - y^2. As the function of a `ZeroSet` it gets exact derivatives and the proof.
struct BivariatePolynomial {
  /// `coefficient` x^`x_power` y^`y_power`.
  struct Term {
    double coefficient = 0;  ///< Must be finite.
    unsigned x_power = 0;    ///< The exponent of x.
    unsigned y_power = 0;    ///< The exponent of y.
  };

  /// In any order. Terms with the same powers add up.
  std::vector<Term> terms{};

  /// The value at a point.
  [[nodiscard]] double operator()(double x, double y) const { return sum(x, y); }
  /// The polynomial of two expressions, for use inside a generic function.
  [[nodiscard]] Expression operator()(const Expression& x, const Expression& y) const { return sum(x, y); }

 private:
  template <detail::Arithmetic T>
  [[nodiscard]] T sum(const T& x, const T& y) const {
    using std::pow;
    T total = 0.0;
    for (const Term& term : terms) total += pow(x, term.x_power) * pow(y, term.y_power) * term.coefficient;
    return total;
  }
};

}  // namespace batten
