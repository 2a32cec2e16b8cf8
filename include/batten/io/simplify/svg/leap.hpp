#pragma once

// The segments with short numbers that can stand for a guide between two of its places.

#include <batten/io/simplify/svg/guide.hpp>

namespace batten::detail::simplify {

/// A few values, none twice.
template <std::equality_comparable T, std::size_t Most>
class Few {
 public:
  void add(const T& value) {
    if (size_ < Most && std::find(begin(), end(), value) == end()) values_[size_++] = value;
  }
  [[nodiscard]] const T* begin() const { return values_.data(); }
  [[nodiscard]] const T* end() const { return values_.data() + size_; }

 private:
  std::array<T, Most> values_;
  std::size_t size_ = 0;
};

class Leap {
 public:
  /// Takes a segment, and its error in tolerances as far as that is known. Returns whether it follows the track.
  using Offer = FunctionRef<bool(const Segment&, double)>;

  /// The places must outlive it. `curves` is whether segments other than lines may be offered.
  Leap(const Track& track, std::span<const Place> places, const Ticks& ticks, bool curves)
      : track_(track),
        first_(places.front()),
        last_(places.back()),
        ticks_(ticks),
        is_step_(places.size() == 2),
        tolerance_(first_.next_tolerance) {
    for (const Place& place : places.first(places.size() - 1)) {
      tolerance_ = std::min(tolerance_, place.next_tolerance);
      if (place.next.kind == Segment::Kind::arc && place.next.arc.radii.x() != place.next.arc.radii.y())
        ellipse_ = place.next.arc;
    }
    step_ = ticks.step_for(tolerance_);
    middle_ = track.at((first_.along + last_.along) / 2);
    has_line_ = is_close(Segment::line(first_.point, last_.point));
    if (curves && first_.kind != Place::Kind::faceted && last_.kind != Place::Kind::faceted) try_curves();
  }

  /// Whether any segment comes close.
  [[nodiscard]] bool is_possible() const { return is_step_ || has_line_ || has_circle_ || ellipse_ || apex_ || fit_; }
  [[nodiscard]] double tolerance() const { return tolerance_; }
  [[nodiscard]] double error() const {
    return svg_tuning::flattening * std::min({tolerance_, first_.tolerance, last_.tolerance});
  }

  /// Offers segments between two rounded places. `speller` has written all before them.
  void propose(const Vec<2>& from, const Vec<2>& to, const Speller& speller, Offer offer) const {
    if (from == to && !fit_) return;
    if (has_line_ && admits(Segment::line(from, to)) && keeps_level(from, to)) offer(Segment::line(from, to), 0);
    if (has_circle_) propose_arcs(from, to, {{1, 1}}, offer);
    if (ellipse_) propose_arcs(from, to, *ellipse_, offer);
    if (apex_) propose_quadratics(from, to, speller, offer);
    if (fit_) propose_cubics(from, to, speller, offer);
  }

  /// The guide's own segment, moved to these ends and hardly rounded.
  [[nodiscard]] Segment faithful(const Vec<2>& from, const Vec<2>& to) const {
    const Segment& own = first_.next;
    if (own.is_line()) return Segment::line(from, to);
    if (own.kind == Segment::Kind::arc) {
      const std::optional<ArcShape> shape = arc_through(from, to, own.arc);
      return shape ? rounded_arc(from, to, *shape, 1) : Segment::line(from, to);
    }
    const Cubic cubic = own.cubic();
    return Segment::of({from, from + Ticks::on_grid(cubic.first - cubic.from, 1),
                        to + Ticks::on_grid(cubic.second - cubic.to, 1), to});
  }

  /// Whether a cubic is the file's own but for moves of its control points within the tolerance. That holds it close
  /// even where it runs back along itself, and so cannot be matched to the track.
  [[nodiscard]] bool is_moved_copy(const Segment& segment) const {
    const auto is_bezier = [](const Segment& own) {
      return own.kind == Segment::Kind::cubic || own.kind == Segment::Kind::quadratic;
    };
    if (!is_step_ || !first_.is_old || !is_bezier(first_.next) || !is_bezier(segment)) return false;
    const Cubic a = segment.cubic();
    const Cubic b = first_.next.cubic();
    return std::max({(a.from - b.from).norm(), (a.first - b.first).norm(), (a.second - b.second).norm(),
                     (a.to - b.to).norm()}) <= tolerance_;
  }

 private:
  /// Rounding may move a segment towards the track, so one is tried although it is a little too far.
  static constexpr double hope = 1.3;
  using Handles = Few<Vec<2>, 12>;

  [[nodiscard]] bool is_close(const Segment& segment) const {
    return segment.as_curve([&](const auto& curve) {
      return track_.is_followed(curve, {first_.along, last_.along, error(), (hope - 1) * tolerance_});
    });
  }

  void try_curves() {
    const Ends ends{first_.point, first_.out, last_.in, last_.point};
    const bool has_own =
        is_step_ && (first_.next.kind == Segment::Kind::cubic || first_.next.kind == Segment::Kind::quadratic);
    fit_ = has_own ? HandleFit(first_.next.cubic(), track_, first_.along, last_.along)
                   : HandleFit::best(ends, track_, first_.along, last_.along, {});
    if (!has_own && !(fit_->error() <= tolerance_)) fit_.reset();
    apex_ = ends.apex();
    if (apex_ && !is_close({Segment::Kind::quadratic, ends.from, ends.to, *apex_, *apex_})) apex_.reset();
    const auto fits = [&](const ArcShape& form) {
      const std::optional<ArcShape> shape = arc_through(ends.from, ends.to, form);
      return shape && is_close({.kind = Segment::Kind::arc, .from = ends.from, .to = ends.to, .arc = *shape});
    };
    has_circle_ = fits({{1, 1}});
    if (ellipse_ && !fits(*ellipse_)) ellipse_.reset();
  }

  /// Whether it keeps the tangents at both ends.
  [[nodiscard]] bool admits(const Segment& segment) const {
    // A line in place of lines keeps their direction as well as anything can, unless a stroke shows it.
    const auto keeps = [&](const Place& place, const Vec<2>& handle, const Vec<2>& tangent, bool was_line) {
      return place.kind == Place::Kind::faceted ||
             (segment.is_line() && was_line && place.kind == Place::Kind::corner && !is_finite(place.stroke_turn)) ||
             place.admits(handle, tangent);
    };
    return keeps(first_, segment.leaving(), first_.out, first_.next.is_line()) &&
           keeps(last_, segment.arriving(), last_.in, first_.next.is_line());
  }

  [[nodiscard]] bool keeps_level(const Vec<2>& from, const Vec<2>& to) const {
    const auto keeps = [&](int axis) { return !first_.next.is_level(axis) || from[axis] == to[axis]; };
    return !is_step_ || (keeps(0) && keeps(1));
  }

  /// The arc through the track's middle, with the axes and the ratio of radii that `form` has.
  [[nodiscard]] std::optional<ArcShape> arc_through(const Vec<2>& from, const Vec<2>& to, const ArcShape& form) const {
    const double ratio = form.radii.y() / form.radii.x();
    const Transform to_circle =
        Transform::scaling({1, 1 / ratio}) * Transform::rotation(-form.rotation * svg_in::degree);
    const Vec<2> before = to_circle(middle_ - from);
    const Vec<2> after = to_circle(to - middle_);
    const double turn = cross(before, after);
    const double radius = before.norm() * after.norm() * (before + after).norm() / (2 * std::abs(turn));
    constexpr double flattest = 1e4;  // In chords. Programs that draw in single precision get a flatter arc wrong.
    if (turn == 0 || !(radius * std::max(ratio, 1.0) < flattest * (to - from).norm())) return std::nullopt;
    return ArcShape{{radius, radius * ratio}, ratio == 1 ? 0 : form.rotation, before.dot(after) < 0, turn > 0};
  }

  [[nodiscard]] Segment rounded_arc(const Vec<2>& from, const Vec<2>& to, ArcShape shape, double step) const {
    // A turn of the axes moves the ellipse by about the angle times the difference of its radii.
    const double play = step / 4 / (svg_in::degree * std::abs(shape.radii.x() - shape.radii.y()) + 1);
    shape.rotation = ticks_.shortest(shape.rotation * ticks_.unit, play * ticks_.unit) / ticks_.unit;
    shape.radii = Ticks::on_grid(shape.radii, step).max({step, step});
    return {.kind = Segment::Kind::arc, .from = from, .to = to, .arc = shape};
  }

  void propose_arcs(const Vec<2>& from, const Vec<2>& to, const ArcShape& form, Offer offer) const {
    const std::optional<ArcShape> shape = arc_through(from, to, form);
    if (!shape) return;
    const auto take = [&](const Segment& arc) { return admits(arc) && offer(arc, 0); };
    // Radii that are too small grow until they span the chord, which gives a half circle.
    const double half = (to - from).norm() / 2;
    const double least = half > ticks_.unit ? ticks_.unit : ticks_.step_for(half / 2);
    const bool is_half = form.radii.x() == form.radii.y() && shape->radii.x() < half + tolerance_;
    if (is_half && take(rounded_arc(from, to, {{least, least}, 0, false, shape->positive}, least))) return;
    const double coarsest = ticks_.step_for(shape->radii.max_norm() / 2);
    for (double step = coarsest; step >= std::max(step_ / 10, 1.0); step /= 10) {
      if (take(rounded_arc(from, to, *shape, step))) return;
    }
  }

  /// Rounded places for a handle, counted from the segment's start as a relative command has them. A coordinate that
  /// the handle shares with its node stays so.
  [[nodiscard]] Handles roundings(const Vec<2>& handle, const Vec<2>& from, const Vec<2>& node) const {
    Handles found;
    const Vec<2> tangent = (handle - node).normalized();
    const auto add = [&](const Vec<2>& wanted, double step) {
      Vec<2> point = from + Ticks::on_grid(wanted - from, step);
      for (const int axis : {0, 1}) point[axis] = std::abs(wanted[axis] - node[axis]) < 1 ? node[axis] : point[axis];
      found.add(point);
    };
    add(handle, ticks_.coarser(step_));
    for (const double shift : {0.0, -1.0, 1.0}) add(handle + shift * step_ * tangent, step_);
    add(handle, step_ / 10);
    return found;
  }

  void propose_quadratics(const Vec<2>& from, const Vec<2>& to, const Speller& speller, Offer offer) const {
    Handles handles = roundings(Ends{from, first_.out, last_.in, to}.apex().value_or(*apex_), from, from);
    const Vec<2> implied = speller.implied_handle(Segment::Kind::quadratic, from);
    if (implied != from) handles.add(implied);
    for (const Vec<2>& handle : handles) {
      const Segment segment{Segment::Kind::quadratic, from, to, handle, handle};
      if (admits(segment)) offer(segment, 0);
    }
  }

  /// For each first handle, the second is fitted anew and then rounded.
  void propose_cubics(const Vec<2>& from, const Vec<2>& to, const Speller& speller, Offer offer) const {
    const Cubic& ideal = fit_->cubic();
    const Vec<2> implied = speller.implied_handle(Segment::Kind::cubic, from);
    const Vec<2> second = to + (ideal.second - ideal.to);
    Handles firsts = roundings(from + (ideal.first - ideal.from), from, from);
    firsts.add(implied);
    for (const Vec<2>& first : firsts) {
      if (first != from && !first_.admits(first - from, first_.out)) continue;
      const double length = (to - second).norm();
      const double shift = std::clamp(fit_->shift_of_second({from, first, second, to}, last_.in), -length, length / 2);
      for (const Vec<2>& handle : roundings(second + shift * last_.in, from, to)) {
        const Segment segment = Segment::of({from, first, handle, to});
        const double error = fit_->error_of(segment.cubic(), tolerance_) / tolerance_;
        if (error <= 1 && admits(segment)) offer(segment, error);
      }
    }
  }

  const Track& track_;
  const Place& first_;
  const Place& last_;
  Ticks ticks_;
  bool is_step_;  // Whether it is one segment of the guide.
  double tolerance_;
  double step_ = 1;
  Vec<2> middle_{};
  // What comes close, before it is rounded.
  bool has_line_ = false;
  bool has_circle_ = false;
  std::optional<ArcShape> ellipse_;
  std::optional<Vec<2>> apex_;
  std::optional<HandleFit> fit_;
};

}  // namespace batten::detail::simplify
