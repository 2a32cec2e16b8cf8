#pragma once

// The numbers and words of an SVG attribute.

#include <batten/core/vec.hpp>
#include <batten/io/ascii.hpp>
#include <batten/io/parse_number.hpp>
#include <batten/io/read/signatures.hpp>
#include <optional>

namespace batten::detail::svg_in {

/// Each step also passes the space that follows it, and a number passes a comma too.
class Scanner {
 public:
  /// `name` is the attribute's, for messages.
  Scanner(std::string_view name, std::string_view value) : name_(name), size_(value.size()), rest_(value) { pass(0); }

  [[nodiscard]] bool done() const { return rest_.empty(); }
  [[nodiscard]] char peek() const { return done() ? '\0' : rest_[0]; }
  [[nodiscard]] bool at_number() const {
    return io::is_digit(peek()) || peek() == '.' || peek() == '-' || peek() == '+';
  }

  bool take(char mark) {
    if (done() || peek() != mark) return false;
    pass(1);
    return true;
  }

  /// Letters, or a percent sign. It may be empty.
  std::string_view word() {
    std::size_t count = 0;
    while (count < rest_.size() && (io::is_letter(rest_[count]) || rest_[count] == '%')) ++count;
    const std::string_view found = rest_.substr(0, count);
    pass(count);
    return found;
  }

  /// A number ends where it can go no further, so "1.5.5-2" is three.
  double number() {
    const std::string_view digits = rest_.substr(peek() == '+' && !rest_.starts_with("+-") ? 1 : 0);
    double value = 0;
    const auto [end, error] = parse_number(digits.data(), digits.data() + digits.size(), value);
    expect(at_number() && error == std::errc() && is_finite(value), "a finite number");
    pass(static_cast<std::size_t>(end - rest_.data()));
    take(',');
    return value;
  }

  Vec<2> pair() {
    const double x = number();
    return {x, number()};
  }

  /// An arc's flag, which needs nothing to part it from what follows.
  bool flag() {
    const bool set = take('1');
    expect(set || take('0'), "0 or 1");
    take(',');
    return set;
  }

  void expect(bool holds, std::string_view what) const {
    if (holds) return;
    refuse({name_, " needs ", what, " at character ", size_ - rest_.size() + 1, ", where it ",
            done() ? "ends" : text("has \"", io::printable(rest_, 16), '"')});
  }

 private:
  void pass(std::size_t count) { rest_ = io::after_space(rest_.substr(count)); }

  std::string_view name_;
  std::size_t size_;
  std::string_view rest_;
};

/// The user units in one of these, if it has a fixed size.
inline std::optional<double> length_unit(std::string_view unit) {
  constexpr double inch = 96;
  constexpr std::pair<std::string_view, double> units[] = {
      {"", 1}, {"px", 1}, {"in", inch}, {"cm", inch / 2.54}, {"mm", inch / 25.4}, {"pt", inch / 72}, {"pc", inch / 6}};
  for (const auto& [name, size] : units) {
    if (name == unit) return size;
  }
  return std::nullopt;
}

}  // namespace batten::detail::svg_in
