#pragma once

#include <batten/arcs/sweep.hpp>

// Makes a path tangent at each joint but its corners.

namespace batten::detail::arcs {

/// Replaces a joint by two arcs that are tangent to each other and to its pieces, this far from it: a biarc. Their four
/// tangents are equally long, d, which makes |v - d (a + b)| = 2 d for the way v between the ends and the tangents a
/// and b.
inline void round_off(const Polyline& line, Chain& window, std::size_t k, double distance) {
  const Bow before = piece_of(window, k - 1);
  const Bow after = piece_of(window, k);
  const double left = 1 - distance / before.length();
  const double right = distance / after.length();
  const Vec<2> from = before.at(left);
  const Vec<2> to = after.at(right);
  const Vec<2> a = before.tangent(left);
  const Vec<2> b = after.tangent(right);
  const Vec<2> way = to - from;
  const double along = way.dot(a + b);
  const double d =
      way.squared_norm() / (along + std::sqrt(along * along + (a - b).squared_norm() * way.squared_norm()));
  const Vec<2> middle = (from + to + (a - b) * d) / 2;
  const double site = window[k].site;
  const double low = line.nearest_site(from, site, window[k - 1].site, site);
  const double high = line.nearest_site(to, site, site, window[k + 1].site);
  const Joint added[]{{from, low, turn_between(a, middle - from), false, true},
                      {middle, line.nearest_site(middle, site, low, high), turn_between(to - middle, b), false, true},
                      {to, high, window[k].half_angle * (1 - right), false, true}};
  window[k - 1].half_angle *= left;
  const auto at = window.erase(window.begin() + static_cast<std::ptrdiff_t>(k));
  window.insert(at, std::begin(added), std::end(added));
}

/// The path must leave some of the room unused. A joint that is too sharp to be rounded off becomes a corner.
inline void make_smooth(const Polyline& line, Chain& chain) {
  constexpr int most_halvings = 30;
  constexpr int most_sweeps = 4;
  Optimiser optimiser(line, extreme_points(line, chain));
  Matcher matcher(line, tuned.goal);
  Chain& window = optimiser.window;
  const auto smooths = [&](std::size_t k) {
    if (window[k].corner || window[k].smooth) return false;
    const Chain old = window;
    window[k].smooth = true;
    if (optimiser.make_valid()) return true;
    double distance = std::min(piece_of(old, k - 1).length(), piece_of(old, k).length()) * 0.45;
    for (int halvings = 0; halvings < most_halvings; ++halvings, distance /= 2) {
      window = old;
      round_off(line, window, k, distance);
      if (matcher.admits(std::span(window).subspan(k - 1, 5))) return true;
    }
    window = old;
    const double turn = turn_between(piece_of(old, k - 1).arriving(), piece_of(old, k).leaving());
    return window[k].corner = std::abs(turn) * 180 / pi >= line.problem().options.constraints.corner_angle;
  };
  const auto is_done = [](const Joint& joint) { return joint.corner || joint.smooth; };
  const std::size_t first = line.closed() ? 0 : 1;
  // On a short loop, new joints may push an old one past the sweep.
  for (int sweeps = 0; sweeps < most_sweeps; ++sweeps) {
    if (std::ranges::all_of(std::span(chain).subspan(first, chain.size() - 1 - first), is_done)) break;
    sweep(line, optimiser, chain, tuned.merge_width, 1, smooths, false);
  }
}

}  // namespace batten::detail::arcs
