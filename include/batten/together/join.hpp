#pragma once

#include <batten/spline/spline.hpp>
#include <batten/together/borders.hpp>

// From the borders' curves to those of the outlines. Control points are copied, so a shared border has the same ones in
// each of its outlines.

namespace batten::detail::together {

/// A curve on [0, 1], with a foot for each node and one for a loop's return to the first.
template <int Dim>
Solution<Dim> reversed(Solution<Dim> part) {
  Spline<Dim>& curve = part.curve;
  std::vector<double> breaks = breaks_of(mirror_knots(curve.knots, curve.degree, curve.closed), curve.degree);
  std::vector<Vec<Dim>> control(curve.control.rbegin(), curve.control.rend());
  control.resize(curve.size());
  // A corner on a loop's seam has its repeated knots at the start: SciPy cannot evaluate a domain that ends in an empty
  // span.
  while (breaks[breaks.size() - 2] == breaks.back()) {
    breaks.pop_back();
    breaks.insert(breaks.begin(), 0.0);
    std::rotate(control.begin(), control.end() - 1, control.end());
  }
  curve = spline_over(breaks, curve.degree, curve.closed, std::move(control));
  std::reverse(part.parameters.begin(), part.parameters.end());
  for (double& foot : part.parameters) foot = 1 - foot;
  return part;
}

/// Where each section starts in the domain, by its length, and then 1.
template <int Dim>
std::vector<double> section_starts(const Path<Dim>& outline, const std::vector<Section>& sections, double scale) {
  constexpr double least_share = 1e-4;  // Of the mean. A narrower section's knots would lose too many digits.
  std::vector<double> lengths(sections.size());
  for (std::size_t k = 0; k < sections.size(); ++k) {
    const std::size_t last = k + 1 < sections.size() ? sections[k + 1].first : sections[0].first + outline.chords();
    for (std::size_t i = sections[k].first; i < last; ++i) {
      lengths[k] += ((outline[i + 1].point - outline[i].point) / scale).norm();
    }
  }
  const double mean = std::accumulate(lengths.begin(), lengths.end(), 0.0) / static_cast<double>(lengths.size());
  std::vector<double> starts{0};
  for (const double length : lengths) starts.push_back(starts.back() + std::max(length, least_share * mean));
  for (double& start : starts) start /= starts.back();
  return starts;
}

/// Open curves end to end, with a corner at each junction. Part k gets the domain from `starts[k]` to the next.
template <int Dim>
Solution<Dim> chained(const std::vector<Solution<Dim>>& parts, const std::vector<double>& starts, bool closed) {
  const std::size_t p = parts[0].curve.degree;
  std::vector<double> breaks;
  std::vector<Vec<Dim>> control;
  std::vector<double> feet;
  for (std::size_t k = 0; k < parts.size(); ++k) {
    const Spline<Dim>& curve = parts[k].curve;
    const std::vector<double>& parameters = parts[k].parameters;
    const auto place = [&](double t) { return std::lerp(starts[k], starts[k + 1], t); };
    const std::vector<double> knots = map_knots<double>(curve.knots, p, false, place);
    breaks.insert(breaks.end(), knots.data() + (k == 0 && !closed ? p : 1), knots.data() + knots.size() - p - 1);
    control.insert(control.end(), curve.control.begin(), curve.control.end() - 1);
    for (std::size_t i = 0; i + 1 < parameters.size(); ++i) feet.push_back(place(parameters[i]));
  }
  breaks.push_back(1);
  feet.push_back(1);
  if (closed) std::rotate(control.data(), control.data() + control.size() - (p - 1), control.data() + control.size());
  if (!closed) control.push_back(parts.back().curve.control.back());
  return {spline_over(breaks, p, closed, std::move(control)), std::move(feet)};
}

/// An outline's curve, with a foot for each node and one for a loop's return to the first. `scale` is the drawing's.
template <int Dim>
Solution<Dim> joined(const Path<Dim>& outline, const std::vector<Section>& sections,
                     const std::vector<Solution<Dim>>& borders, double scale) {
  std::vector<Solution<Dim>> parts;
  parts.reserve(sections.size());
  for (const Section& section : sections) {
    parts.push_back(section.reversed ? reversed(borders[section.border]) : borders[section.border]);
  }
  const bool as_it_is = parts.size() == 1 && parts[0].curve.closed == outline.closed;
  Solution<Dim> whole =
      as_it_is ? std::move(parts[0]) : chained(parts, section_starts(outline, sections, scale), outline.closed);
  if (!outline.closed || (sections[0].first == 0 && !sections[0].reversed)) return whole;
  // The curve starts where its first section does, and the feet at the outline's first node.
  const std::size_t count = outline.nodes.size();
  const std::vector<double> feet = whole.parameters;
  const std::size_t shift = count - sections[0].first;
  const double laps = std::floor(feet[shift]);
  for (std::size_t i = 0; i <= count; ++i) {
    whole.parameters[i] = (i + shift <= count ? feet[i + shift] : feet[i + shift - count] + 1) - laps;
  }
  return whole;
}

}  // namespace batten::detail::together
