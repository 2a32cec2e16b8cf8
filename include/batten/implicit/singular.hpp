#pragma once

#include <batten/core/singular_point.hpp>
#include <batten/implicit/scalar_field.hpp>
#include <optional>

// Finds and names the points at which f and its gradient vanish. Whether a derivative is zero cannot be
// read off floating-point numbers at an inexact point. So each test looks at how f grows, at the least
// distance at which f stands clear of its noise.

namespace batten::detail::implicit {

/// A singular point, where contours end.
struct ChartNode {
  Singularity kind = Singularity::higher;
  Vec<2> at{};
  double radius = 0;  // Nearer than this, the branches are lost in the noise.
};

/// A value this many times the noise is taken at its word.
inline constexpr double clear_of_noise = 16;
/// A point whose noise is wider than this is not named. The box is from 1 to 2 wide.
inline constexpr double widest_noise = 0.1;
/// Another singular point this near shows a repeated factor. A longer distance would merge true ones.
inline constexpr double smear_radius = 0.02;

/// The Hessian's eigenvector of the larger eigenvalue, by magnitude.
inline Vec<2> steepest_axis(const ScalarJet& f) {
  const double sign = f.xx + f.yy < 0 ? -1 : 1;
  const double turn = std::atan2(2 * sign * f.xy, sign * (f.xx - f.yy)) / 2;
  return {std::cos(turn), std::sin(turn)};
}

/// Newton's step along a unit vector to where f is level in that direction.
inline Vec<2> levelling_step(const ScalarJet& f, Vec<2> axis) {
  const double step = -f.gradient.dot(axis) / f.bend(axis);
  return is_finite(step) ? step * axis : Vec<2>{};
}

/// The floor of the valley, or the crest of the ridge, that lies across `axis` from `p`.
template <PlaneField F>
ScalarJet valley_floor(const F& field, Vec<2> p, Vec<2> axis) {
  ScalarJet f = field.local(p);
  for (int step = 0; step < 3; ++step) f = field.local(f.at + levelling_step(f, axis));
  return f;
}

/// Whether the gradient is no more than rounding could make it.
template <PlaneField F>
bool is_stationary(const F& field, const ScalarJet& f) {
  return f.gradient.squared_norm() <= square(clear_of_noise) * field.noise(f.at) * f.hessian_norm();
}

/// A point within `range` of `start` at which f and its gradient vanish, by Newton's method on the
/// gradient. At a degenerate point that converges only linearly, and then wanders in the noise.
template <PlaneField F>
std::optional<Vec<2>> find_singular(const F& field, Vec<2> start, double range) {
  constexpr int most_steps = 300;        // Enough for linear convergence.
  constexpr int patience = 10;           // Steps that are no shorter than an earlier one, after which it is wandering.
  constexpr double valley_ratio = 0.05;  // Of the Hessian's eigenvalues. Below it, each step first seeks the floor.
  Vec<2> best = start;
  double shortest = range;
  Vec<2> p = start;
  for (int step = 0, stale = 0; step < most_steps && stale < patience && shortest > field.scales().blur / 100;
       ++step, ++stale) {
    ScalarJet f = field.local(p);
    if (const Vec<2> axis = steepest_axis(f);
        std::abs(f.bend(right_of(axis))) < valley_ratio * std::abs(f.bend(axis))) {
      f = valley_floor(field, p, axis);  // Off the floor of a curved valley, the Hessian misleads.
    }
    if (!f.finite() || distance(f.at, start) > range) break;
    const Vec<2> axis = steepest_axis(f);
    const Vec<2> move = levelling_step(f, axis) + levelling_step(f, right_of(axis));
    p = f.at + move;
    if (!(move.norm() < shortest)) continue;
    best = p;
    shortest = move.norm();
    stale = 0;
  }
  if (!(shortest < range) || !field.vanishes(best) || !field.continuous_at(best)) return std::nullopt;
  // On a straight branch f vanishes at every step, so the gradient must show that they came to their end.
  const ScalarJet f = field.local(best);
  const bool arrived = is_stationary(field, f);
  // Newton's method also stands still where f is linear, as on the faces of a kink.
  const bool level = 4 * f.gradient.norm() < field.local(best + Vec<2>{0.008, 0.007}).gradient.norm();
  return arrived && level ? std::optional(best) : std::nullopt;
}

/// Gauss and Newton's step towards where the terms of one degree vanish, in the model's variables.
template <std::size_t Order>
Vec<2> deflating_step(const Taylor<Order>& f, std::size_t degree) {
  ScalarJet squares;  // Half the sum of the terms' squares.
  for (std::size_t i = 0, j = degree; i <= degree; ++i, --j) {
    const Vec<2> slope{static_cast<double>(i + 1) * f.c[f.index(i + 1, j)],
                       static_cast<double>(j + 1) * f.c[f.index(i, j + 1)]};
    squares.gradient += f.c[f.index(i, j)] * slope;
    squares.xx += slope.x() * slope.x();
    squares.xy += slope.x() * slope.y();
    squares.yy += slope.y() * slope.y();
  }
  const Vec<2> axis = steepest_axis(squares);
  const bool flat = squares.bend(right_of(axis)) < 1e-14 * squares.bend(axis);
  return levelling_step(squares, axis) + (flat ? Vec<2>{} : levelling_step(squares, right_of(axis)));
}

/// A point near `p` at which all derivatives up to `order` vanish. Where there is one, those of the
/// highest order place it far better than the gradient does.
template <PlaneField F>
std::optional<Vec<2>> deflate(const F& field, Vec<2> p, std::size_t order) {
  constexpr double scale = 1.0 / 64;  // Of the model, and the furthest that the point may move.
  constexpr int most_steps = 40;
  const Vec<2> start = p;
  for (int step = 0; step < most_steps && distance(p, start) < scale; ++step) {
    const TaylorModel f = field.model(around(p, scale));
    const Vec<2> move = scale * deflating_step(f.polynomial, order);
    p += move;
    if (move.norm() > field.scales().blur && step + 1 < most_steps) continue;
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
template <PlaneField F>
Vec<2> centre_of_tacnode(const F& field, const ChartNode& node) {
  const Vec<2> axis = steepest_axis(field.local(node.at));
  const auto floor_at = [&](double u) { return valley_floor(field, node.at + u * node.radius * right_of(axis), axis); };
  const auto determinant = [](const ScalarJet& f) { return f.xx * f.yy - f.xy * f.xy; };
  const double ahead = determinant(floor_at(0.25));
  const double behind = determinant(floor_at(-0.25));
  const double shift = (behind - ahead) / (8 * (ahead + behind - 2 * determinant(floor_at(0))));
  return field.exact() && std::abs(shift) < 0.5 ? floor_at(shift).at : node.at;
}

/// The largest |f| on a circle.
template <PlaneField F>
double height_around(const F& field, Vec<2> centre, double radius) {
  double height = 0;
  for (int k = 0; k < 13; ++k) height = std::max(height, std::abs(field.value(centre + radius * heading(k / 13.0))));
  return height;
}

/// Whether other singular points lie at each distance that is tried, as along a repeated factor.
template <PlaneField F>
bool on_singular_curve(const F& field, Vec<2> p) {
  const auto has_neighbour = [&](double radius) {
    for (int k = 0; k < 5; ++k) {
      ScalarJet f = field.local(p + radius * heading(k / 5.0));
      for (int step = 0; step < 60 && !field.vanishes(f.at); step += 3) f = valley_floor(field, f.at, steepest_axis(f));
      if (distance(f.at, p) > radius / 2 && field.vanishes(f.at) &&
          field.vanishes(valley_floor(field, f.at, steepest_axis(f)).at))
        return true;
    }
    return false;
  };
  return has_neighbour(smear_radius) && has_neighbour(0.007);
}

/// At a double point f = a v^2 + g(u), with u along the valley floor. The branches are where g and a
/// differ in sign, and g is of order 2 at a crunode, 3 at a cusp and 4 at a tacnode. The paper's Hessian
/// determinant and g(f) are g's coefficients of order 2 and 3.
template <PlaneField F>
std::optional<ChartNode> classify_double_point(const F& field, Vec<2> p, double radius) {
  const ScalarJet centre = field.local(p);
  const Vec<2> axis = steepest_axis(centre);
  const double sign = centre.bend(axis) < 0 ? -1 : 1;
  const auto floor_at = [&](double u) { return valley_floor(field, p + u * right_of(axis), axis); };
  const auto clear = [&](const ScalarJet& f) { return std::abs(f.value) > clear_of_noise * field.noise(f.at); };
  for (; radius < widest_noise; radius *= 1.5) {
    const ScalarJet ahead = floor_at(radius);
    const ScalarJet behind = floor_at(-radius);
    if (!clear(ahead) || !clear(behind)) continue;
    if ((ahead.value < 0) != (behind.value < 0)) return ChartNode{Singularity::cusp, p, radius};
    if (sign * ahead.value > 0) return ChartNode{Singularity::acnode, p, radius};
    const double growth = (floor_at(2 * radius).value + floor_at(-2 * radius).value) / (ahead.value + behind.value);
    // Doubling u multiplies g by 4 at a crunode, and by 16 at a tacnode.
    if (growth < 8) return ChartNode{Singularity::crunode, p, radius};
    return ChartNode{Singularity::tacnode, centre_of_tacnode(field, {Singularity::tacnode, p, radius}), radius};
  }
  return std::nullopt;
}

/// The nearest point whose coordinates have few binary digits. Adding 0 turns -0 into 0.
inline Vec<2> round_point(Vec<2> p, double parts = 256) {
  return {std::round(parts * p.x()) / parts + 0.0, std::round(parts * p.y()) / parts + 0.0};
}

/// Whether f is singular, for all that rounding shows, along the valley from one point to another.
template <PlaneField F>
bool is_singular_between(const F& field, Vec<2> from, Vec<2> to) {
  constexpr double widest_bend = 1.0 / 8;  // Of the distance. A floor that is farther aside belongs to another valley.
  return std::ranges::all_of(std::array{0.3, 0.5, 0.8}, [&](double share) {
    const Vec<2> p = from + share * (to - from);
    const ScalarJet f = valley_floor(field, p, steepest_axis(field.local(p)));
    return distance(f.at, p) < widest_bend * distance(from, to) && field.vanishes(f.at) && is_stationary(field, f);
  });
}

/// Formulas tend to have their singular points at round coordinates, which Newton's method only nears. Where
/// branches touch to a high order, it may stop anywhere in a long valley.
template <PlaneField F>
ChartNode at_exact_place(const F& field, ChartNode node) {
  for (const double parts : {256.0, 64.0, 16.0}) {
    const ScalarJet f = field.local(round_point(node.at, parts));
    if (!(f.value == 0 && f.gradient == Vec<2>{})) continue;
    const double gap = distance(f.at, node.at);
    if (gap <= node.radius || is_singular_between(field, node.at, f.at))
      return {node.kind, f.at, std::max(node.radius, gap)};
  }
  return node;
}

/// Names a singular point. Returns nothing if it is not isolated.
template <PlaneField F>
std::optional<ChartNode> classify(const F& field, Vec<2> p) {
  const std::optional<Vec<2>> triple = deflate(field, p, 2);
  if (triple) p = deflate(field, *triple, 3).value_or(*triple);
  const double floor = clear_of_noise * field.noise(p);
  double radius = 16 * field.scales().blur;
  while (radius < widest_noise && !(height_around(field, p, radius) > floor)) radius *= 2;
  const double multiplicity = std::log2(height_around(field, p, 2 * radius) / height_around(field, p, radius));
  if (!triple && std::abs(multiplicity - 2) < 0.5) return classify_double_point(field, p, radius);
  if (!(radius < widest_noise) || on_singular_curve(field, p)) return std::nullopt;
  return ChartNode{Singularity::higher, p, radius};
}

}  // namespace batten::detail::implicit
