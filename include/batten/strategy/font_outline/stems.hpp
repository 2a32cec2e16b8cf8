#pragma once

#include <batten/simplify/thinning.hpp>
#include <batten/simplify/track.hpp>
#include <optional>

// Finds the straight parts of an outline. A round stays in a band four times as wide for twice as long, and a stem
// hardly any longer, whatever their sizes.

namespace batten::detail::font {

struct Stem {
  double from;  // Places on the track.
  double to;
  Vec<2> point;
  Vec<2> direction;  // Exactly level or upright, if the points allow it.

  [[nodiscard]] Vec<2> nearest(const Vec<2>& other) const { return point + (other - point).dot(direction) * direction; }
};

class StemFinder {
 public:
  /// For the track between two places that have no corner between them. It must outlive the finder.
  StemFinder(const simplify::Track& track, double from, double to, double tolerance)
      : track_(track), from_(from), to_(to), tolerance_(tolerance) {}

  /// In order, and not overlapping. The narrow band is for drawn outlines, and the wide one for scanned ones.
  [[nodiscard]] std::vector<Stem> find() const {
    std::vector<Stem> stems;
    for (const auto& [band, least_points] : {std::pair{tolerance_ / 8, 3}, {tolerance_ / 2, 12}}) {
      std::vector<simplify::Vertex> line;
      const std::size_t first = track_.after(from_) - 1;
      for (std::size_t k = first; k <= track_.after(to_); ++k)
        line.push_back({track_.point(k), track_.point(k), Bounds<2>::filled(0.5 / band)});
      std::size_t last = first;
      for (const simplify::Thinning::Kept& kept : simplify::Thinning(line).between(0, line.size() - 1)) {
        const std::optional<Stem> stem = grown(std::exchange(last, first + kept.index), first + kept.index, band,
                                               static_cast<std::size_t>(least_points));
        const auto overlaps = [&](const Stem& other) {
          return std::min(stem->to, other.to) - std::max(stem->from, other.from) > tolerance_;
        };
        if (stem && std::ranges::none_of(stems, overlaps)) stems.push_back(*stem);
      }
    }
    std::ranges::sort(stems, {}, &Stem::from);
    return stems;
  }

 private:
  static constexpr double most_growth = 1.25;  // At an inflection it is about 1.5.
  static constexpr double least_length = 6;    // In tolerances.

  /// The line through the middle half of a stretch.
  [[nodiscard]] Stem axis_of(double from, double to, double band) const {
    constexpr int samples = 16;
    std::array<Vec<2>, 2> means{};
    Bounds<2> box;
    for (int k = 0; k < samples; ++k) {
      const Vec<2> point = track_.at(from + (to - from) * (0.25 + 0.5 * k / (samples - 1)));
      means[2 * k < samples ? 0 : 1] += point * 2 / samples;
      box.add(point);
    }
    Vec<2> way = means[1] - means[0];
    // Over the whole stretch, the line would leave the level by no more than the band.
    for (const int axis : {0, 1})
      way[axis] = 4 * std::abs(way[axis]) <= band && box.size()[axis] <= 2 * band ? 0 : way[axis];
    return {from, to, (means[0] + means[1]) / 2, way.normalized()};
  }

  /// The place at which the track first leaves a band about the stem's line, going one way from its middle.
  [[nodiscard]] double exit(const Stem& stem, double band, bool ahead) const {
    double place = (stem.from + stem.to) / 2;
    const auto offset = [&](double at) { return cross(stem.direction, track_.at(at) - stem.point); };
    for (std::size_t k = track_.after(place) - (ahead ? 0 : 1); place > from_ && place < to_; ahead ? ++k : --k) {
      const double next = std::clamp(track_.along(k), from_, to_);
      const bool turns_back = (track_.at(next) - track_.at(place)).dot(stem.direction) * (ahead ? 1 : -1) < -band;
      if (turns_back || std::abs(offset(place)) > band) return place;
      if (std::abs(offset(next)) > band)
        return place +
               (next - place) * (std::copysign(band, offset(next)) - offset(place)) / (offset(next) - offset(place));
      place = next;
    }
    return place;
  }

  /// The stem that a side between two vertices lies on, if there is one.
  [[nodiscard]] std::optional<Stem> grown(std::size_t first, std::size_t last, double band,
                                          std::size_t least_points) const {
    const double start = std::max(track_.along(first), from_);
    const double end = std::min(track_.along(last), to_);
    if (!(end - start > tolerance_)) return std::nullopt;
    Stem stem = axis_of(start, end, band);
    const double narrow[]{exit(stem, band, false), exit(stem, band, true)};
    const double wide[]{exit(stem, 4 * band, false), exit(stem, 4 * band, true)};
    const double length = narrow[1] - narrow[0];
    const bool is_whole = narrow[0] <= from_ + tolerance_ && narrow[1] >= to_ - tolerance_;
    // A run of pixels on a slope ends in a step, which only a still wider band takes in.
    const double widest = exit(stem, 8 * band, true) - exit(stem, 8 * band, false);
    const bool stands_out = wide[1] - wide[0] <= most_growth * length && widest <= most_growth * most_growth * length;
    if (stem.direction == Vec<2>{} || !(is_whole || (length >= least_length * tolerance_ && stands_out)))
      return std::nullopt;
    // Any chord of a sparse outline is straight. One is a stem only if it is much longer than those beside it, up to
    // the next corner.
    const auto chord = [&](std::size_t k) {
      return k > 0 && k < track_.size() ? std::min(track_.along(k), to_) - std::max(track_.along(k - 1), from_) : 0;
    };
    if (!is_whole && last - first < least_points &&
        (least_points > 3 || length < 4 * std::max(chord(first), chord(last + 1))))
      return std::nullopt;
    // A round leaves its tangent as the square of the way, so it starts as far before the narrow exit as the wide is
    // after.
    stem.from = narrow[0] <= from_ + tolerance_ ? from_ : 2 * narrow[0] - wide[0];
    stem.to = narrow[1] >= to_ - tolerance_ ? to_ : 2 * narrow[1] - wide[1];
    return stem.from < stem.to ? std::optional(stem) : std::nullopt;
  }

  const simplify::Track& track_;
  double from_;
  double to_;
  double tolerance_;
};

}  // namespace batten::detail::font
