#pragma once

#include <batten/io/read/svg/scanner.hpp>
#include <numbers>
#include <vector>

namespace batten::detail::svg_in {

inline constexpr double degree = std::numbers::pi / 180;

/// An affine map of the plane: the images of the two axes, and of the origin.
struct Transform {
  Vec<2> x{1, 0};
  Vec<2> y{0, 1};
  Vec<2> shift{0, 0};

  static Transform translation(const Vec<2>& by) { return {.shift = by}; }
  static Transform scaling(const Vec<2>& by) { return {{by.x(), 0}, {0, by.y()}}; }
  static Transform rotation(double angle) {
    return {{std::cos(angle), std::sin(angle)}, {-std::sin(angle), std::cos(angle)}};
  }

  bool operator==(const Transform&) const = default;

  [[nodiscard]] Vec<2> direction(const Vec<2>& v) const { return v.x() * x + v.y() * y; }
  Vec<2> operator()(const Vec<2>& point) const { return direction(point) + shift; }

  /// First `inner`, then this.
  Transform operator*(const Transform& inner) const {
    return {direction(inner.x), direction(inner.y), (*this)(inner.shift)};
  }

  /// The most by which it stretches a length: the larger singular value.
  [[nodiscard]] double stretch() const {
    return (std::hypot(x.x() + y.y(), x.y() - y.x()) + std::hypot(x.x() - y.y(), x.y() + y.x())) / 2;
  }
};

/// One function of a transform list, if there is such a one with so many arguments.
inline std::optional<Transform> transform_named(std::string_view name, const std::vector<double>& a) {
  const std::size_t count = a.size();
  if (name == "matrix" && count == 6) return Transform{{a[0], a[1]}, {a[2], a[3]}, {a[4], a[5]}};
  if (name == "translate" && count == 2) return Transform::translation({a[0], a[1]});
  if (name == "scale" && (count == 1 || count == 2)) return Transform::scaling({a[0], a.back()});
  if (name == "rotate" && count == 3) {
    const Vec<2> centre{a[1], a[2]};
    return Transform::translation(centre) * Transform::rotation(a[0] * degree) * Transform::translation(-centre);
  }
  if (count != 1) return std::nullopt;
  if (name == "translate" || name == "translateX") return Transform::translation({a[0], 0});
  if (name == "translateY") return Transform::translation({0, a[0]});
  if (name == "scaleX") return Transform::scaling({a[0], 1});
  if (name == "scaleY") return Transform::scaling({1, a[0]});
  if (name == "rotate") return Transform::rotation(a[0] * degree);
  if (name == "skewX") return Transform{.y = {std::tan(a[0] * degree), 1}};
  if (name == "skewY") return Transform{.x = {1, std::tan(a[0] * degree)}};
  return std::nullopt;
}

/// A number in user units or degrees. CSS gives it a unit.
inline double take_argument(Scanner& scanner) {
  const double value = scanner.number();
  const Scanner before = scanner;
  const std::string_view unit = scanner.word();
  if (unit.empty()) return value;
  scanner.take(',');
  if (unit == "deg" || unit == "rad" || unit == "turn") {
    return unit == "deg" ? value : unit == "rad" ? value / degree : 360 * value;
  }
  before.expect(length_unit(unit).has_value(), "a unit of fixed size");
  return value * length_unit(unit).value_or(1);
}

inline Transform parse_transform(std::string_view list) {
  constexpr std::size_t most_arguments = 6;
  Transform whole;
  for (Scanner scanner("transform", list == "none" ? "" : list); !scanner.done(); scanner.take(',')) {
    const Scanner before = scanner;
    const std::string_view name = scanner.word();
    scanner.expect(scanner.take('('), "'('");
    std::vector<double> arguments;
    while (scanner.at_number() && arguments.size() < most_arguments) arguments.push_back(take_argument(scanner));
    scanner.expect(scanner.take(')'), "')'");
    const std::optional<Transform> step = transform_named(name, arguments);
    before.expect(step.has_value(), "matrix, translate, scale, rotate, skewX or skewY with the right count of numbers");
    whole = whole * step.value_or(Transform{});
  }
  return whole;
}

struct ViewBox {
  Vec<2> corner;
  Vec<2> size;
};

inline ViewBox parse_view_box(std::string_view value) {
  Scanner scanner("viewBox", value);
  const ViewBox box{scanner.pair(), scanner.pair()};
  scanner.expect(scanner.done(), "to end");
  return box;
}

/// Maps a view box into a viewport of this size at the origin, by the rule of `preserveAspectRatio`.
inline Transform fit_view_box(const ViewBox& box, const Vec<2>& size, std::string_view rule) {
  const auto says = [rule](std::string_view word) { return rule.find(word) != std::string_view::npos; };
  Vec<2> scale{size.x() / box.size.x(), size.y() / box.size.y()};
  if (!says("none")) {
    scale = Bounds<2>::filled(says("slice") ? std::max(scale.x(), scale.y()) : std::min(scale.x(), scale.y()));
  }
  const Transform scaling = Transform::scaling(scale);
  const auto side = [&](std::string_view low, std::string_view high) { return says(low) ? 0 : says(high) ? 1 : 0.5; };
  const Transform share = Transform::scaling({side("xMin", "xMax"), side("YMin", "YMax")});
  return Transform::translation(share(size - scaling(box.size))) * scaling * Transform::translation(-box.corner);
}

}  // namespace batten::detail::svg_in
