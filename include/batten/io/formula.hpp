#pragma once

#include <batten/io/ascii.hpp>
#include <batten/io/parse_number.hpp>
#include <batten/numeric/expression.hpp>
#include <numbers>
#include <string_view>

namespace batten {
namespace detail {

/// Recursive descent over this grammar, in which a power binds tighter than a sign on its left:
///
///     equation = sum ["=" sum]            signed = {"+" | "-"} atom ["^" signed]
///     sum      = product {"+-" product}   atom   = number | "x" | "y" | "pi" | [function] "(" sum ")"
///     product  = signed {"*/" signed}
class FormulaParser {
 public:
  FormulaParser(std::string_view text, const Expression& x, const Expression& y, int deepest)
      : text_(text), x_(x), y_(y), deepest_(deepest) {}

  Expression equation() {
    Expression value = sum();
    if (take('=')) value -= sum();
    if (skip_spaces() < text_.size()) fail_for("an operator");
    return value;
  }

 private:
  static bool is_digit(char c) { return c >= '0' && c <= '9'; }
  static bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

  [[nodiscard]] char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }

  std::size_t skip_spaces() { return at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size()); }

  bool take(char symbol) {
    skip_spaces();
    if (peek() != symbol) return false;
    ++at_;
    return true;
  }

  /// Throws, with the position marked in the formula around it.
  [[noreturn]] void fail(std::string_view problem) const {
    const std::size_t before = std::min<std::size_t>(at_, 30);
    std::string shown = text(text_.substr(at_ - before, before), "<here>", text_.substr(at_, 20));
    std::replace_if(
        shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, ' ');
    throw InvalidInput(text("the formula has an error at position ", at_ + 1, ": ", problem, ", in ", shown));
  }

  [[noreturn]] void fail_for(std::string_view expected) const {
    const bool printable = peek() > ' ' && peek() <= '~';
    const std::string found = printable ? text('\'', peek(), '\'') : "a character that is not plain ASCII";
    fail(text("expected ", expected, ", but found ", at_ < text_.size() ? found : "the end"));
  }

  Expression sum() {
    Expression value = product();
    for (bool plus = false; (plus = take('+')) || take('-');) value += plus ? product() : -product();
    return value;
  }

  Expression product() {
    Expression value = signed_power();
    for (bool times = false; (times = take('*')) || take('/');) {
      const Expression factor = signed_power();
      value = times ? value * factor : value / factor;
    }
    return value;
  }

  /// Every recursion passes through here.
  Expression signed_power() {
    if (++depth_ > deepest_) fail(text("it is nested too deeply: the limit is ", deepest_, " levels"));
    Expression value;
    if (const bool minus = take('-'); minus || take('+')) {
      value = minus ? -signed_power() : signed_power();
    } else {
      value = atom();
      if (take('^')) value = pow(value, signed_power());
    }
    --depth_;
    return value;
  }

  Expression atom() {
    skip_spaces();
    if (is_digit(peek()) || peek() == '.') return number();
    if (is_letter(peek())) return name();
    if (peek() != '(') fail_for("a number, a name or '('");
    return parenthesised();
  }

  Expression parenthesised() {
    if (!take('(')) fail_for("'('");
    const Expression value = sum();
    if (!take(')')) fail_for("an operator or ')'");
    return value;
  }

  Expression number() {
    double value = 0;
    const auto [end, error] = parse_number(text_.data() + at_, text_.data() + text_.size(), value);
    if (error == std::errc::result_out_of_range) fail("the number is outside the range of a double");
    if (error != std::errc()) fail_for("a number");
    at_ = static_cast<std::size_t>(end - text_.data());
    return value;
  }

  Expression name() {
    const std::size_t start = at_;
    while (is_letter(peek()) || is_digit(peek())) ++at_;
    const std::string_view word = text_.substr(start, at_ - start);
    if (word == "x") return x_;
    if (word == "y") return y_;
    if (word == "pi") return std::numbers::pi;
    if (word == "sin") return sin(parenthesised());
    if (word == "cos") return cos(parenthesised());
    if (word == "tan") return tan(parenthesised());
    if (word == "exp") return exp(parenthesised());
    if (word == "log") return log(parenthesised());
    if (word == "sqrt") return sqrt(parenthesised());
    if (word == "abs") return abs(parenthesised());
    at_ = start;
    fail(text("the name '", word.substr(0, 32), "' is not one of x, y, pi, sin, cos, tan, exp, log, sqrt and abs"));
  }

  std::string_view text_;
  Expression x_;
  Expression y_;
  int deepest_;
  std::size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace detail

/// A function of x and y, read from text such as "y^2 = x^3 - x". As the function of a `ZeroSet` it gets
/// exact derivatives and the proof.
///
/// It has numbers, `x`, `y`, `pi`, `+ - * / ^`, signs, parentheses and `sin cos tan exp log sqrt abs`.
/// `lhs = rhs` stands for `lhs - (rhs)`. `-x^2` is `-(x^2)`, and `2^3^2` is `2^(3^2)`.
class Formula {
 public:
  static constexpr std::size_t max_length = 65'536;  ///< The most characters.
  static constexpr int max_nesting = 200;            ///< The most levels of parentheses, signs and powers.

  /// Throws `InvalidInput`, with the position, for a syntax error.
  explicit Formula(std::string_view text)
      : recording_([text](const Expression& x, const Expression& y) {
          detail::require(text.size() <= max_length, "the formula has ", text.size(), " characters: the limit is ",
                          max_length);
          return detail::FormulaParser(text, x, y, max_nesting).equation();
        }) {}

  /// The value at a point; NaN where the formula is undefined.
  [[nodiscard]] double operator()(double x, double y) const { return evaluate(x, y); }
  /// The formula of two expressions, for use inside a generic function.
  [[nodiscard]] Expression operator()(const Expression& x, const Expression& y) const { return evaluate(x, y); }

 private:
  template <detail::Arithmetic T>
  [[nodiscard]] T evaluate(const T& x, const T& y) const {
    std::vector<T> values;
    return recording_.run(x, y, values);
  }

  detail::Recording recording_;
};

}  // namespace batten
