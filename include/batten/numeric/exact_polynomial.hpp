#pragma once

#include <batten/numeric/bivariate_polynomial.hpp>
#include <optional>

namespace batten::detail {

/// A polynomial whose arithmetic never rounds. It gives up instead, as it does at any other function and
/// when it grows large. Running a tape on it multiplies a function out.
class ExactPolynomial {
 public:
  using Term = BivariatePolynomial::Term;

  ExactPolynomial() = default;
  explicit ExactPolynomial(Term term) { add(term); }

  /// Nothing, if it gave up.
  [[nodiscard]] std::optional<BivariatePolynomial> result() const {
    return exact_ ? std::optional(BivariatePolynomial{terms_}) : std::nullopt;
  }

  friend ExactPolynomial operator+(ExactPolynomial a, const ExactPolynomial& b) {
    if (!b.exact_) return b;
    for (const Term& term : b.terms_) a.add(term);
    return a;
  }

  friend ExactPolynomial operator*(const ExactPolynomial& a, const ExactPolynomial& b) {
    ExactPolynomial product;
    product.exact_ = a.exact_ && b.exact_;
    for (const Term& s : a.terms_) {
      for (const Term& t : b.terms_) product.add_product(s, t);
    }
    return product;
  }

  friend ExactPolynomial operator+(const ExactPolynomial& a, double b) { return a + ExactPolynomial({b, 0, 0}); }
  friend ExactPolynomial operator*(const ExactPolynomial& a, double b) { return a * ExactPolynomial({b, 0, 0}); }
  friend ExactPolynomial square(const ExactPolynomial& a) { return a * a; }

  friend ExactPolynomial apply(Elementary /*function*/, double /*exponent*/, ExactPolynomial a) {
    a.give_up();
    return a;
  }

 private:
  static constexpr std::size_t most_terms = 128;
  static constexpr unsigned highest_degree = 64;

  void give_up() {
    exact_ = false;
    terms_.clear();
  }

  void add(Term term) {
    if (!exact_) return;
    std::size_t i = 0;
    while (i < terms_.size() && (terms_[i].x_power != term.x_power || terms_[i].y_power != term.y_power)) ++i;
    if (i == terms_.size()) terms_.push_back({0, term.x_power, term.y_power});
    const double old = terms_[i].coefficient;
    const double sum = terms_[i].coefficient += term.coefficient;
    // Subtracting the larger summand is exact, so it shows any rounding.
    if (sum - old != term.coefficient || sum - term.coefficient != old || i >= most_terms) return give_up();
    if (sum == 0) {
      terms_[i] = terms_.back();
      terms_.pop_back();
    }
  }

  void add_product(Term a, Term b) {
    const Term product{a.coefficient * b.coefficient, a.x_power + b.x_power, a.y_power + b.y_power};
    // Near underflow, the rounding error could itself round to zero.
    const bool exact =
        std::abs(product.coefficient) > 1e-290 && std::fma(a.coefficient, b.coefficient, -product.coefficient) == 0;
    if (!exact || product.x_power + product.y_power > highest_degree) give_up();
    add(product);
  }

  std::vector<Term> terms_;  // None is zero, and no two have the same powers.
  bool exact_ = true;
};

/// The polynomial g with f(x + u, y + v) = g(u, v), if f is a polynomial and nothing has to be rounded.
inline std::optional<BivariatePolynomial> expand_about(const Recording& f, double x, double y) {
  std::vector<ExactPolynomial> values;
  return f.run(ExactPolynomial({1, 1, 0}) + x, ExactPolynomial({1, 0, 1}) + y, values).result();
}

}  // namespace batten::detail
