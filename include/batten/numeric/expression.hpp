#pragma once

#include <batten/numeric/tape.hpp>

namespace batten {
namespace detail {
class Recording;
}

/// What a generic function f(x, y) gets for x and y. It is called once, and its arithmetic is recorded,
/// so that derivatives and enclosures can be computed from the record.
///
/// It mixes with numbers in `+ - * /`, and has `sin cos tan exp log sqrt abs pow`, which must be called
/// without `std::`. It has no value, so it cannot be compared, and it is valid only during that call.
class Expression {
 public:
  /// A constant.
  Expression(double constant = 0) : constant_(constant) {}

  friend Expression operator+(const Expression& a, const Expression& b) {
    if (a.tape_ == nullptr) return b.tape_ == nullptr ? Expression(a.constant_ + b.constant_) : b + a;
    if (b.tape_ == nullptr) return b.constant_ == 0 ? a : a.then(Operation::shift, 0, b.constant_);
    return a.then(Operation::add, b.step_);
  }

  friend Expression operator*(const Expression& a, const Expression& b) {
    if (a.tape_ == nullptr) return b.tape_ == nullptr ? Expression(a.constant_ * b.constant_) : b * a;
    if (b.tape_ == nullptr) return b.constant_ == 1 ? a : a.then(Operation::scale, 0, b.constant_);
    return a.step_ == b.step_ ? a.then(Operation::square) : a.then(Operation::multiply, b.step_);
  }

  friend Expression operator/(const Expression& a, const Expression& b) {
    if (a.tape_ == nullptr && b.tape_ == nullptr) return a.constant_ / b.constant_;
    return a * apply(Function::reciprocal, 0, b);
  }

  friend Expression operator+(const Expression& a) { return a; }
  friend Expression operator-(const Expression& a) { return a * -1.0; }
  friend Expression operator-(const Expression& a, const Expression& b) { return a + -b; }
  friend Expression& operator+=(Expression& a, const Expression& b) { return a = a + b; }
  friend Expression& operator-=(Expression& a, const Expression& b) { return a = a - b; }
  friend Expression& operator*=(Expression& a, const Expression& b) { return a = a * b; }
  friend Expression& operator/=(Expression& a, const Expression& b) { return a = a / b; }

  friend Expression sin(const Expression& a) { return apply(Function::sin, 0, a); }
  friend Expression cos(const Expression& a) { return apply(Function::cos, 0, a); }
  friend Expression tan(const Expression& a) { return apply(Function::tan, 0, a); }
  friend Expression exp(const Expression& a) { return apply(Function::exp, 0, a); }
  friend Expression log(const Expression& a) { return apply(Function::log, 0, a); }
  friend Expression abs(const Expression& a) { return apply(Function::abs, 0, a); }
  friend Expression sqrt(const Expression& a) { return apply(Function::power, 0.5, a); }

  /// A negative base needs a constant whole exponent.
  friend Expression pow(const Expression& base, const Expression& exponent) {
    if (exponent.tape_ != nullptr) return exp(exponent * log(base));
    const double n = exponent.constant_;
    if (base.tape_ == nullptr || n != std::floor(n) || std::abs(n) > 1e9) return apply(Function::power, n, base);
    if (n < 0) return 1.0 / pow(base, -n);
    if (n < 2) return n == 0 ? Expression(1) : base;
    const Expression even = square(pow(base, std::floor(n / 2)));
    return std::fmod(n, 2) == 0 ? even : even * base;
  }

 private:
  friend class detail::Recording;
  using Operation = detail::Tape::Operation;
  using Function = detail::Elementary;

  Expression(detail::Tape* tape, std::size_t step) : tape_(tape), step_(step) {}

  [[nodiscard]] Expression then(Operation operation, std::size_t right = 0, double number = 0) const {
    return {tape_, tape_->record({operation, step_, right, number})};
  }

  friend Expression square(const Expression& a) { return a * a; }

  friend Expression apply(Function function, double exponent, const Expression& a) {
    if (a.tape_ == nullptr) return detail::value_of(function, exponent, a.constant_);
    return {a.tape_, a.tape_->record({Operation::apply, a.step_, 0, exponent, function})};
  }

  detail::Tape* tape_ = nullptr;  // Null for a constant.
  std::size_t step_ = 0;
  double constant_ = 0;
};

namespace detail {

template <class F>
concept Recordable = std::is_invocable_r_v<Expression, const F&, Expression, Expression>;

/// A generic function, called once and kept as a tape.
class Recording {
 public:
  template <Recordable F>
  explicit Recording(const F& f) {
    const Expression x(&tape_, 0);
    const Expression value = f(x, Expression(&tape_, 1));
    result_ = (value.tape_ != nullptr ? value : x * 0.0 + value).step_;
  }

  /// `values` is working memory.
  template <Arithmetic T>
  T run(const T& x, const T& y, std::vector<T>& values) const {
    return tape_.run(result_, x, y, values);
  }

  /// Keeps each factor of a product once. The zeros stay, and f changes sign across those of g^2.
  void drop_repeated_factors() {
    std::vector<char> is_factor(result_ + 1);
    is_factor[result_] = 1;
    Expression product = 1;
    for (std::size_t i = result_ + 1; i-- > 0;) {
      if (is_factor[i] == 0) continue;
      const Tape::Step step = tape_[i];
      if (step.operation == Tape::Operation::multiply) {
        is_factor[step.left] = is_factor[step.right] = 1;
      } else if (keeps_zeros(step)) {
        is_factor[step.left] = 1;
      } else {
        product *= Expression(&tape_, i);
      }
    }
    keep_only(product.step_);
  }

 private:
  static bool keeps_zeros(const Tape::Step& step) {
    return step.operation == Tape::Operation::square ||
           (step.operation == Tape::Operation::scale && step.number != 0) ||
           (step.operation == Tape::Operation::apply && step.function == Elementary::abs);
  }

  /// Makes step `result` the result, and forgets the steps that it does not need.
  void keep_only(std::size_t result) {
    std::vector<char> needed(result + 1);
    needed[result] = 1;
    for (std::size_t i = result; i >= 2; --i) {
      if (needed[i] != 0) needed[tape_[i].left] = needed[tape_[i].right] = 1;
    }
    Tape kept;
    std::vector<std::size_t> moved{0, 1};
    for (std::size_t i = 2; i <= result; ++i) {
      Tape::Step step = tape_[i];
      step.left = moved[step.left];
      step.right = moved[step.right];
      moved.push_back(needed[i] != 0 ? kept.record(step) : 0);
    }
    tape_ = std::move(kept);
    result_ = moved[result];
  }

  Tape tape_;
  std::size_t result_ = 0;
};

}  // namespace detail
}  // namespace batten
