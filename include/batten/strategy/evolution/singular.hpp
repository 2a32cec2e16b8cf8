#pragma once

#include <batten/core/singular_point.hpp>
#include <batten/strategy/evolution/field.hpp>
#include <optional>

// Finds and names the points at which f and its gradient vanish. Whether a derivative is zero cannot be
// read off floating-point numbers at an inexact point. So each test looks at how f grows, at the least
// distance at which f stands clear of its noise.

namespace batten::detail::evolution {

/// A singular point, where arcs end.
struct Node {
  Singularity kind = Singularity::higher;
  Xy at;
  double radius = 0;  // Nearer than this, the branches are lost in the noise.
};

/// A value this many times the noise is taken at its word.
inline constexpr double clear_of_noise = 16;

/// The Hessian's eigenvector of the larger eigenvalue, by magnitude.
inline Xy steepest_axis(const Local& f) {
  const double sign = f.xx + f.yy < 0 ? -1 : 1;
  const double turn = std::atan2(2 * sign * f.xy, sign * (f.xx - f.yy)) / 2;
  return {std::cos(turn), std::sin(turn)};
}

/// Newton's step along a unit vector to where f is level in that direction.
inline Xy levelling_step(const Local& f, Xy axis) {
  const double step = -dot(f.gradient, axis) / f.bend(axis);
  return std::isfinite(step) ? step * axis : Xy{};
}

/// The floor of the valley, or the crest of the ridge, that lies across `axis` from `p`.
inline Local valley_floor(const Field& field, Xy p, Xy axis) {
  Local f = field.local(p);
  for (int step = 0; step < 3; ++step) f = field.local(f.at + levelling_step(f, axis));
  return f;
}

/// A point within `reach` of `start` at which f and its gradient vanish, by Newton's method on the
/// gradient. At a degenerate point that converges only linearly, and then wanders in the noise.
inline std::optional<Xy> find_singular(const Field& field, Xy start, double reach) {
  Xy best = start;
  double shortest = reach;
  Xy p = start;
  for (int step = 0, stale = 0; step < 300 && stale < 10 && shortest > field.scales().blur / 100; ++step, ++stale) {
    Local f = field.local(p);
    if (const Xy axis = steepest_axis(f); std::abs(f.bend(right_of(axis))) < 0.05 * std::abs(f.bend(axis))) {
      f = valley_floor(field, p, axis);  // Off the floor of a curved valley, the Hessian misleads.
    }
    if (!f.finite() || distance(f.at, start) > reach) break;
    const Xy axis = steepest_axis(f);
    const Xy move = levelling_step(f, axis) + levelling_step(f, right_of(axis));
    p = f.at + move;
    if (length(move) < shortest) std::tie(best, shortest, stale) = std::tuple(p, length(move), 0);
  }
  // Newton's method also stands still where f is linear, as on the faces of a kink.
  const auto slope = [&](Xy offset) { return length(field.local(best + offset).gradient); };
  const bool level = 4 * slope({}) < slope({0.008, 0.007});
  return shortest < reach && level && field.vanishes(best) && field.continuous_at(best) ? std::optional(best)
                                                                                        : std::nullopt;
}

/// Gauss and Newton's step towards where the terms of one degree vanish, in the model's variables.
inline Xy deflating_step(const Taylor<TaylorModel::order>& f, std::size_t degree) {
  Local squares;  // Half the sum of the terms' squares.
  for (std::size_t i = 0, j = degree; i <= degree; ++i, --j) {
    const Xy slope{static_cast<double>(i + 1) * f.c[f.index(i + 1, j)],
                   static_cast<double>(j + 1) * f.c[f.index(i, j + 1)]};
    squares.gradient = squares.gradient + f.c[f.index(i, j)] * slope;
    squares.xx += slope.x * slope.x;
    squares.xy += slope.x * slope.y;
    squares.yy += slope.y * slope.y;
  }
  const Xy axis = steepest_axis(squares);
  const bool flat = squares.bend(right_of(axis)) < 1e-14 * squares.bend(axis);
  return levelling_step(squares, axis) + (flat ? Xy{} : levelling_step(squares, right_of(axis)));
}

/// A point near `p` at which all derivatives up to `order` vanish. Where there is one, those of the
/// highest order place it far better than the gradient does.
inline std::optional<Xy> deflate(const Field& field, Xy p, std::size_t order) {
  constexpr double scale = 1.0 / 64;
  const Xy start = p;
  for (int step = 0; step < 40 && distance(p, start) < scale; ++step) {
    const TaylorModel f = field.model(around(p, scale));
    const Xy move = scale * deflating_step(f.polynomial, order);
    p = p + move;
    if (length(move) > field.scales().blur && step < 39) continue;
    const TaylorModel::Sizes sizes = f.polynomial.sizes();
    const double high = TaylorModel::total(sizes, order + 1);
    const double low = TaylorModel::total(sizes) - high;
    if (high > 0 && low <= clear_of_noise * (field.noise(p) + high * field.scales().blur / scale)) return p;
    break;
  }
  return std::nullopt;
}

/// Along the valley of a tacnode the Hessian's determinant is a parabola. Its vertex places the point
/// far better than the gradient does.
inline Xy centre_of_tacnode(const Field& field, const Node& node) {
  const Xy axis = steepest_axis(field.local(node.at));
  const auto floor_at = [&](double u) { return valley_floor(field, node.at + u * node.radius * right_of(axis), axis); };
  const auto determinant = [](const Local& f) { return f.xx * f.yy - f.xy * f.xy; };
  const double ahead = determinant(floor_at(0.25));
  const double behind = determinant(floor_at(-0.25));
  const double shift = (behind - ahead) / (8 * (ahead + behind - 2 * determinant(floor_at(0))));
  return field.exact() && std::abs(shift) < 0.5 ? floor_at(shift).at : node.at;
}

/// The largest |f| on a circle.
inline double height_around(const Field& field, Xy centre, double radius) {
  double height = 0;
  for (int k = 0; k < 13; ++k) height = std::max(height, std::abs(field.value(centre + radius * heading(k / 13.0))));
  return height;
}

/// Whether other singular points lie at each distance that is tried, as along a repeated factor.
inline bool on_singular_curve(const Field& field, Xy p) {
  const auto has_neighbour = [&](double radius) {
    for (int k = 0; k < 5; ++k) {
      Local f = field.local(p + radius * heading(k / 5.0));
      for (int step = 0; step < 60 && !field.vanishes(f.at); step += 3) f = valley_floor(field, f.at, steepest_axis(f));
      if (distance(f.at, p) > radius / 2 && field.vanishes(f.at) &&
          field.vanishes(valley_floor(field, f.at, steepest_axis(f)).at))
        return true;
    }
    return false;
  };
  return has_neighbour(0.02) && has_neighbour(0.007);
}

/// At a double point f = a v^2 + g(u), with u along the valley floor. The branches are where g and a
/// differ in sign, and g is of order 2 at a crunode, 3 at a cusp and 4 at a tacnode. The paper's Hessian
/// determinant and g(f) are g's coefficients of order 2 and 3.
inline std::optional<Node> classify_double_point(const Field& field, Xy p, double radius) {
  const Local centre = field.local(p);
  const Xy axis = steepest_axis(centre);
  const double sign = centre.bend(axis) < 0 ? -1 : 1;
  const auto floor_at = [&](double u) { return valley_floor(field, p + u * right_of(axis), axis); };
  const auto clear = [&](const Local& f) { return std::abs(f.value) > clear_of_noise * field.noise(f.at); };
  for (; radius < 0.1; radius *= 1.5) {
    const Local ahead = floor_at(radius);
    const Local behind = floor_at(-radius);
    if (!clear(ahead) || !clear(behind)) continue;
    if ((ahead.value < 0) != (behind.value < 0)) return Node{Singularity::cusp, p, radius};
    if (sign * ahead.value > 0) return Node{Singularity::acnode, p, radius};
    const double growth = (floor_at(2 * radius).value + floor_at(-2 * radius).value) / (ahead.value + behind.value);
    if (growth < 8) return Node{Singularity::crunode, p, radius};
    return Node{Singularity::tacnode, centre_of_tacnode(field, {Singularity::tacnode, p, radius}), radius};
  }
  return std::nullopt;
}

/// The nearest point whose coordinates have few binary digits. Adding 0 turns -0 into 0.
inline Xy round_point(Xy p) { return {std::round(256 * p.x) / 256 + 0.0, std::round(256 * p.y) / 256 + 0.0}; }

/// Formulas tend to have their singular points at round coordinates, which Newton's method only nears.
inline Xy exact_place(const Field& field, const Node& node) {
  const Local f = field.local(round_point(node.at));
  return distance(f.at, node.at) <= node.radius && f.value == 0 && f.gradient == Xy{} ? f.at : node.at;
}

/// Names a singular point. Returns nothing if it is not isolated.
inline std::optional<Node> classify(const Field& field, Xy p) {
  const std::optional<Xy> triple = deflate(field, p, 2);
  if (triple) p = deflate(field, *triple, 3).value_or(*triple);
  const double floor = clear_of_noise * field.noise(p);
  double radius = 16 * field.scales().blur;
  while (radius < 0.1 && !(height_around(field, p, radius) > floor)) radius *= 2;
  const double multiplicity = std::log2(height_around(field, p, 2 * radius) / height_around(field, p, radius));
  if (!triple && std::abs(multiplicity - 2) < 0.5) return classify_double_point(field, p, radius);
  if (!(radius < 0.1) || on_singular_curve(field, p)) return std::nullopt;
  return Node{Singularity::higher, p, radius};
}

}  // namespace batten::detail::evolution
