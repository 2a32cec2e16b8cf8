#pragma once

// Segments to outlines: polylines within a known distance of them, with their corners marked.

#include <batten/core/outline.hpp>
#include <batten/io/read/svg/corners.hpp>
#include <batten/io/read/svg/elliptical_arc.hpp>
#include <batten/io/svg_options.hpp>
#include <batten/spline/arc.hpp>

namespace batten::detail::svg_in {

inline constexpr std::size_t most_vertices = 5'000'000;

/// Takes points in an element's own coordinates, and draws in those of the outlines.
class Pen {
 public:
  explicit Pen(double tolerance, std::size_t limit = most_vertices) : tolerance_(tolerance), limit_(limit) {}

  [[nodiscard]] const Vec<2>& at() const { return at_; }
  /// How many subpaths were single points.
  [[nodiscard]] std::size_t dots() const { return dots_; }
  [[nodiscard]] const std::vector<Outline>& outlines() const { return outlines_; }
  std::vector<Outline> take_outlines() { return std::move(outlines_); }

  /// Starts an element. `lift` ends it.
  void begin(const Transform& transform) {
    transform_ = transform;
    at_ = start_ = {};
  }

  void move(const Vec<2>& to) {
    lift();
    at_ = start_ = to;
  }

  void line(const Vec<2>& to) {
    const Vec<2> chord = transform_.direction(to - at_);
    if (start_segment(chord, chord, magnitude(chord), false)) add(transform_(to));
    at_ = to;
  }

  /// A Bézier curve from here, with these further control points.
  void bezier(std::initializer_list<Vec<2>> control) {
    Arc<2> arc{{transform_(at_)}};
    for (const Vec<2>& point : control) arc.points.push_back(transform_(point));
    const std::vector<Vec<2>>& b = arc.points;
    const std::size_t p = arc.degree();
    Vec<2> first{};
    Vec<2> last{};
    double reach = 0;
    double bend = 0;
    for (std::size_t k = 1; k <= p; ++k) {
      // A handle of no length leaves the tangent to the next control point.
      if (is_speck(magnitude(first))) first = b[k] - b[0];
      if (is_speck(magnitude(last))) last = b[p] - b[p - k];
      reach += magnitude(b[k] - b[k - 1]);
      if (k < p) bend = std::max(bend, magnitude(b[k + 1] - 2 * b[k] + b[k - 1]));
    }
    if (start_segment(first, last, reach, true)) {
      add_curve(
          static_cast<double>(p * (p - 1)) * bend, [&](double u) { return arc.at(u); }, b[p]);
    }
    at_ = control.end()[-1];
  }

  /// An arc of an ellipse, as SVG's command A gives it.
  void arc(const Vec<2>& radii, double rotation, bool large, bool positive, const Vec<2>& to) {
    const EllipticalArc curve({radii, rotation, large, positive}, at_, to, transform_);
    if (curve.is_line()) return line(to);
    if (start_segment(curve.tangent(0), curve.tangent(1), curve.reach(), true)) {
      add_curve(
          curve.bend(), [&](double u) { return curve.at(u); }, transform_(to));
    }
    at_ = to;
  }

  void close() {
    line(start_);
    // With fewer vertices it is a line there and back, which is the same as a line there.
    const bool loop = vertices_.size() > 3;
    if (vertices_.size() > 2) vertices_.pop_back();
    if (loop) joins_.front() = {0, 0, heading_, joins_.front().out, joins_.front().curved || curved_};
    if (!loop) joins_.clear();
    finish(loop);
  }

  /// Ends the subpath, if there is one, and leaves it open.
  void lift() {
    if (!joins_.empty()) joins_.erase(joins_.begin());
    finish(false);
  }

 private:
  [[nodiscard]] bool is_speck(double length) const { return length <= speck_share * tolerance_; }

  /// Records the join to a segment with these end tangents and at most this length, unless it goes nowhere.
  bool start_segment(const Vec<2>& first, const Vec<2>& last, double reach, bool curved) {
    if (vertices_.empty()) add(transform_(at_));
    if (is_speck(reach + magnitude(transform_(at_) - vertices_.back()))) return false;
    const auto unit = [](const Vec<2>& v) { return v == Vec<2>{} ? v : v / magnitude(v); };
    joins_.push_back({vertices_.size() - 1, length_, heading_, unit(first), curved_ || curved});
    heading_ = unit(last);
    curved_ = curved;
    return true;
  }

  void require_room(double count) const {
    require(count <= static_cast<double>(limit_ - count_), "at the tolerance ", tolerance_,
            " the drawing needs more points than the limit of ", limit_);
  }

  void add(const Vec<2>& point) {
    require(point.is_finite(), "a coordinate is too large for a double");
    require_room(1);
    if (!vertices_.empty()) length_ += magnitude(point - vertices_.back());
    vertices_.push_back(point);
    ++count_;
  }

  /// Over a step h, a curve whose second derivative is at most `bend` stays within bend h^2 / 8 of its chord.
  template <std::invocable<double> Curve>
  void add_curve(double bend, const Curve& curve, const Vec<2>& end) {
    constexpr double fewest = 3;  // So that a loop of any size is a polygon.
    const double steps = std::max(std::ceil(std::sqrt(bend / (8 * chord_share * tolerance_))), fewest);
    require_room(steps);
    for (int k = 1; k < static_cast<int>(steps); ++k) add(curve(k / steps));
    add(end);
  }

  void finish(bool closed) {
    const auto is_first = [&](const Vec<2>& point) { return point == vertices_.front(); };
    if (!std::all_of(vertices_.begin(), vertices_.end(), is_first)) {
      const std::size_t rows = vertices_.size();
      Outline& outline = outlines_.emplace_back();
      outline.points.resize(static_cast<Eigen::Index>(rows), 2);
      for (std::size_t k = 0; k < 2 * rows; ++k) outline.points.data()[k] = vertices_[k % rows][k / rows];
      outline.closed = closed;
      outline.corners = find_corners(std::move(joins_), length_, closed, tolerance_);
    } else if (!vertices_.empty()) {
      ++dots_;
    }
    vertices_.clear();
    joins_.clear();
    length_ = 0;
    curved_ = false;
  }

  double tolerance_;
  std::size_t limit_;  // On the vertices of all outlines.
  Transform transform_;
  Vec<2> at_{};
  Vec<2> start_{};

  // The subpath so far. Its first join has nothing before it until it is closed.
  std::vector<Vec<2>> vertices_;
  std::vector<Join> joins_;
  double length_ = 0;
  Vec<2> heading_{};     // At the end of the last segment,
  bool curved_ = false;  // and whether that is curved.

  std::vector<Outline> outlines_;
  std::size_t count_ = 0;  // Of all vertices.
  std::size_t dots_ = 0;
};

}  // namespace batten::detail::svg_in
