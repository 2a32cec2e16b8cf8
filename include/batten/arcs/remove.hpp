#pragma once

#include <batten/arcs/sweep.hpp>

// Fewer pieces: a joint is dropped, and its neighbours are optimised to make up for it.

namespace batten::detail::arcs {

/// Makes one piece of the two at a joint.
inline void merge_at(Chain& window, std::size_t k) {
  const Bow first = piece_of(window, k - 1);
  const Bow second = piece_of(window, k);
  const double middle = (first.length() + second.length()) / 2;
  const Vec<2> between =
      middle < first.length() ? first.at(middle / first.length()) : second.at(1 - middle / second.length());
  window[k - 1].half_angle = Bow::through(first.from(), between, second.to()).half_angle();
  window[k - 1].held_angle = false;
  window.erase(window.begin() + static_cast<std::ptrdiff_t>(k));
}

/// Lays one piece fewer over the joints from `first` to `last`, each new one with an equal share of the old ones.
inline void thin_out(const Polyline& line, Chain& window, std::size_t first, std::size_t last) {
  const Chain old = window;
  const double step = static_cast<double>(last - first) / static_cast<double>(last - first - 1);
  const auto place = [&](double count) {
    const std::size_t piece = first + static_cast<std::size_t>(count * step);
    return std::pair(piece, count * step - std::floor(count * step));
  };
  window.erase(window.begin() + static_cast<std::ptrdiff_t>(last - 1));
  for (std::size_t k = first + 1; k + 1 < last; ++k) {
    const auto [piece, share] = place(static_cast<double>(k - first));
    window[k].at = piece_of(old, piece).at(share);
    const double low = old[piece].site;
    const double high = old[piece + 1].site;
    window[k].site = line.nearest_site(window[k].at, std::lerp(low, high, share), low, high);
  }
  for (std::size_t k = first; k + 1 < last; ++k) {
    const auto [piece, share] = place(static_cast<double>(k - first) + 0.5);
    window[k].half_angle = Bow::through(window[k].at, piece_of(old, piece).at(share), window[k + 1].at).half_angle();
    window[k].held_angle = false;
  }
}

/// `patience` scales the number of steps that a removal is given.
inline void remove_pieces(const Polyline& line, Chain& chain, double patience) {
  Optimiser optimiser(line, extreme_points(line, chain));
  Chain& window = optimiser.window;
  const std::size_t fewest = line.closed() ? 2 : 1;
  const auto may_drop = [&](std::size_t k) { return !window[k].corner && window.size() > fewest + 1; };
  const auto is_valid = [&] {
    return std::ranges::all_of(window,
                               [](const Joint& joint) { return std::abs(joint.half_angle) <= tuned.max_half_angle; }) &&
           optimiser.make_valid(patience);
  };
  const auto merges = [&](std::size_t k) { return may_drop(k) && (merge_at(window, k), is_valid()); };
  const auto thins = [&](std::size_t k) {
    if (!may_drop(k)) return false;
    constexpr double least_cosine = 0.9;  // Of the turn at a joint that may slide.
    std::size_t first = k - 1;
    std::size_t last = k + 1;
    const auto is_soft = [&](std::size_t j) {
      return !window[j].corner && piece_of(window, j - 1).arriving().dot(piece_of(window, j).leaving()) > least_cosine;
    };
    if (!is_soft(k)) return false;
    while (first > 0 && is_soft(first)) --first;
    while (last + 1 < window.size() && is_soft(last)) ++last;
    if (last - first < 3) return false;
    thin_out(line, window, first, last);
    return is_valid();
  };
  sweep(line, optimiser, chain, tuned.merge_width, 1, merges);
  sweep(line, optimiser, chain, tuned.thinning_width, 2, thins);
}

}  // namespace batten::detail::arcs
