#pragma once

#include <batten/numeric/monotone.hpp>
#include <batten/strategy/drivable/post.hpp>
#include <batten/strategy/drivable/rematch.hpp>
#include <batten/verify/direction.hpp>
#include <batten/verify/distances.hpp>

namespace batten::detail::drivable {

/// All the posts of one fit. The first are the problem's points. It adds more where the curve shows that it needs them.
template <int Dim>
class Posts {
 public:
  std::vector<Post<Dim>> all;

  /// The posts of the path, for a curve that has its points at `t`, and then a closed path's return. It leaves room for
  /// `more`. The problem must outlive them.
  Posts(const Task<Dim>& problem, const Piecewise<Dim>& curve, const std::vector<double>& t, std::size_t more)
      : problem_(&problem) {
    const std::vector<std::size_t>& through = problem.options.constraints.through;
    all.reserve(problem.points.size() + more);
    for (std::size_t i = 0, span = 0; i < problem.points.size(); ++i) {
      span = curve.find(curve.into_domain(t[i]), span);
      const bool is_pin = problem.tolerance(i) <= 2 * problem.rounding || std::ranges::binary_search(through, i);
      const double width = curve[span].width();
      const Band band = is_pin ? Band{0, 0, tuned.pin_margin * width} : band_within(problem.tolerance(i), width);
      all.push_back({.position = problem.points[i], .t = t[i], .band = band, .span = span});
      radii_.push_back(band.high);
    }
    for (std::size_t i = 0; i < chord_count(problem); ++i) add_chord(curve, i, t[i + 1]);
  }

  /// Forgets what an optimiser has found.
  void reset() {
    for (Post<Dim>& post : all) post.watched = false;
    for (std::size_t i = 0; i < radii_.size(); ++i) all[i].band = {-radii_[i], radii_[i], all[i].band.margin};
  }

  /// Measures all the posts, and adds one wherever a segment may be out of its band between two.
  void measure(const Piecewise<Dim>& curve) {
    constexpr int most_divisions = 3;  // Of a segment at one look. The next look goes on from there.
    for (Post<Dim>& post : all) post.measure(curve);
    for (std::size_t i = 0, count = all.size(); i < count; ++i) divide(curve, i, most_divisions);
    order_feet(curve);
    // A point that is near two stretches may have another foot than its neighbours have. It starts again from theirs.
    bool has_moved = false;
    for (std::size_t i = 0; i < feet_.size(); ++i) {
      if (std::abs(all[i].t - feet_[i]) <= curve[all[i].span].width() / 2) continue;
      all[i].t = feet_[i];
      all[i].measure(curve);
      has_moved = true;
    }
    if (has_moved) order_feet(curve);
    parameters_ = feet_;
    share_swings(*problem_, curve, parameters_);
  }

  /// The parameters of the problem's points, in order, as of `measure`.
  [[nodiscard]] const std::vector<double>& parameters() const { return parameters_; }

  /// Points that jitter along the path must share a foot to stay in order, which uses up part of their tolerance. This
  /// narrows their bands to what is left, and returns whether that puts any outside.
  bool make_room_for_order(const Piecewise<Dim>& curve) {
    constexpr double least_share = 0.05;  // Of the tolerance. With none left, the optimiser would have no room to work.
    bool any = false;
    for (std::size_t i = 0; i < feet_.size(); ++i) {
      Post<Dim>& post = all[i];
      // A foot that is farther out of order than any jitter is on another stretch, and a tether holds that point.
      if (feet_[i] == post.t || post.is_pin() || std::abs(feet_[i] - post.t) > radii_[i] / 2) continue;
      const double room = post.room();
      const double along2 = (curve.jet(feet_[i]).point - post.position).squared_norm() - post.offset * post.offset;
      const double share = std::sqrt(std::max(1 - along2 / (radii_[i] * radii_[i]), least_share * least_share));
      post.band.high = std::min(post.band.high, share * radii_[i]);
      post.band.low = -post.band.high;
      any = any || post.room() < std::min(room, 0.0) - post.band.margin / 4;
    }
    return any;
  }

  /// Posts hold the curve only where they have feet, and none has on the outside of a hairpin or behind the start. This
  /// adds a tether wherever the measured curve leaves a chord's corridor.
  void tether_strays(const Piecewise<Dim>& curve) {
    constexpr int samples = 32;  // Between two feet. If they miss the farthest place, the next look adds another.
    const Verdict verdict = check_promise(*problem_, curve, parameters_);
    for (std::size_t i = 0; i < parameters_.size(); ++i) {
      if (std::abs(parameters_[i] - all[i].t) <= radii_[i] / 2 || verdict.distances[i] <= problem_->tolerance(i))
        continue;
      add_tether(curve, all[i].position, parameters_[i], problem_->tolerance(i));
    }
    for (const std::size_t i : verdict.strays) {
      const Corridor<Dim> corridor = corridor_of(*problem_, i, 0);
      if (std::max(verdict.distances[i], verdict.distances[next_point(*problem_, i)]) > corridor.radius) continue;
      const auto [from, to] = curve.between_feet(parameters_, i, i + 1);
      std::pair<double, double> farthest{0, from};
      for (int k = 1; k < samples; ++k) {
        const double t = from + (to - from) * k / samples;
        farthest = std::max(farthest, {squared_distance_to_segment(curve.jet(t).point, corridor.from, corridor.to), t});
      }
      const Vec<Dim> point = curve.jet(farthest.second).point;
      add_tether(curve, point - offset_from_segment(point, corridor.from, corridor.to), farthest.second,
                 corridor.radius);
    }
  }

 private:
  void add_tether(const Piecewise<Dim>& curve, const Vec<Dim>& position, double t, double radius) {
    Post<Dim> tether{.position = position, .t = t, .is_tether = true};
    tether.measure(curve);
    tether.band = band_within(radius, curve[tether.span].width());
    all.push_back(tether);
  }

  void order_feet(const Piecewise<Dim>& curve) {
    feet_.resize(radii_.size());
    for (std::size_t i = 0; i < feet_.size(); ++i) feet_[i] = all[i].t;
    const double first = curve.closed() ? std::max(feet_.front(), feet_.back() - curve.period()) : curve.start();
    make_monotone(feet_, first, first + curve.period());
    if (curve.closed()) return;
    feet_.front() = curve.start();
    feet_.back() = curve.end();
  }

  /// Joins a point to the next. A long chord gets a few posts for each span, to keep the curve in its corridor.
  void add_chord(const Piecewise<Dim>& curve, std::size_t i, double end) {
    const Task<Dim>& problem = *problem_;
    const Course& course = problem.course;
    const bool straight = course.size() > 0 && course.legs[course.leg_of(i)].straight;
    const Corridor<Dim> corridor = corridor_of(problem, i, 0, straight ? straight_bulge : problem.options.bulge);
    const double start = all[i].t;
    const Band band = all[i].onward = band_within(corridor.radius, curve[all[i].span].width());
    std::size_t last = i;
    for (std::size_t span = all[i].span;;) {
      span = curve.find(curve.into_domain(all[last].t), span);
      const double step = curve[span].width() / tuned.posts_per_span;
      const double t = all[last].t + step;
      if (!(t + step / 2 < end && t > all[last].t)) break;
      last = all[last].next = all.size();
      const Vec<Dim> position = corridor.from + (corridor.to - corridor.from) * ((t - start) / (end - start));
      all.push_back({.position = position, .t = t, .band = band, .onward = band, .span = span});
    }
    all[last].next = next_point(problem, i);
  }

  /// Along a segment the offset is about a cubic, whose slope at each end is the normal's part along the segment.
  void divide(const Piecewise<Dim>& curve, std::size_t i, int depth) {
    constexpr int samples = 8;
    constexpr double error_share = 0.01;  // Of the cubic's slopes: about what it and the samples are off by.
    if (all[i].next == no_post || depth == 0) return;
    const Post<Dim>& from = all[i];
    const Post<Dim>& to = all[from.next];
    const Band band = from.onward;
    const double flip = Dim > 2 && from.normal.dot(to.normal) < 0 ? -1 : 1;
    const Vec<Dim> way = to.position - from.position;
    const double rise = flip * to.offset - from.offset;
    const double leaving = from.normal.dot(way) - rise;
    const double arriving = rise - flip * to.normal.dot(way);
    const double slopes = std::abs(leaving) + std::abs(arriving);
    const double at_ends = std::min(band.room(from.offset), band.room(to.offset));
    std::pair<double, double> worst{std::min(at_ends, 0.0) - band.margin / 4 + error_share * slopes, 0};
    if (at_ends - slopes / 4 > worst.first || !is_finite(to.room()) || from.is_at_end(curve) || to.is_at_end(curve))
      return;
    for (int k = 1; k < samples; ++k) {
      const double u = static_cast<double>(k) / samples;
      worst =
          std::min(worst, {band.room(from.offset + u * (rise + (1 - u) * (leaving + u * (arriving - leaving)))), u});
    }
    if (worst.second == 0) return;
    const double step = curve.closed() ? std::remainder(to.t - from.t, curve.period()) : to.t - from.t;
    Post<Dim> added = from;
    added.position += way * worst.second;
    added.t += step * worst.second;
    added.band = band;
    added.watched = false;
    added.measure(curve);
    all[i].next = all.size();
    all.push_back(added);
    divide(curve, all.size() - 1, depth - 1);
    divide(curve, i, depth - 1);
  }

  const Task<Dim>* problem_;
  std::vector<double> radii_;  // Of the points' bands, before any was narrowed.
  std::vector<double> feet_;   // Of the points, put in order.
  std::vector<double> parameters_;
};

}  // namespace batten::detail::drivable
