#pragma once

#include <batten/strategy/drivable/knots.hpp>
#include <batten/strategy/drivable/posts.hpp>
#include <batten/strategy/drivable/steering.hpp>

namespace batten::detail::drivable {

/// Finds the gentlest curve on given knots that keeps to the posts and the limits. Each step linearises the problem
/// anew and takes one step of an interior-point method. Few of the posts ever touch the curve, so it watches only the
/// tightest in each part of a span, and looks at all of them now and then.
///
/// The bands are as soft as the worst breach is large, which caps their forces. So where they cannot all hold, the
/// curve stays calm, and it is the curvature that gives way.
template <int Dim>
class Optimiser {
 public:
  /// All must outlive it. It moves the curve's control points.
  Optimiser(const Task<Dim>& problem, Spline<Dim>& curve, Posts<Dim>& posts, const Handling& handling)
      : problem_(problem), curve_(curve), posts_(posts), steering_(curve, handling), pieces_(curve) {}

  /// Steps until the curve has about its last shape, and returns its objective. At first the objective may be above its
  /// optimum by the share `first_gap`.
  double approach(double first_gap) {
    posts_.reset();
    watch_posts();
    energy_ = steering_.measure();
    gap_ = target_ = first_gap * energy_;
    do {
      assemble();
      advance();
    } while (gap_ >= tuned.second_look_gap * energy_ && may_step());
    watch_posts();
    return energy_;
  }

  /// Goes on from there until the bands hold as well as they can, and returns the objective. The posts and the nodes
  /// are left measured.
  double finish() {
    while (may_step()) {
      assemble();
      if (is_close() && solver_.is_settled()) {
        if (!watch_breaches()) return energy_;
        assemble();
      }
      advance();
    }
    posts_.measure(pieces_);
    return steering_.measure();
  }

  /// Moves the curve as little as will put it through the pins, to which `finish` has brought it close.
  void hit_pins() {
    constexpr int steps = 4;       // Newton's method doubles the digits in each.
    constexpr double rigid = 1e8;  // Against the damping, which keeps the move small.
    std::erase_if(watched_, [&](const Watch& watch) { return !posts_.all[watch.post].is_pin(); });
    if (watched_.empty()) return;
    const double stiffness = std::pow(static_cast<double>(curve_.spans()) / curve_.period(), 3);
    for (int step = 0; step < steps; ++step) {
      begin(0);
      for (const Watch& watch : watched_) {
        Post<Dim>& pin = posts_.all[watch.post];
        pin.measure(pieces_);
        const Vec<Dim> way = pin.position - pieces_.jet(pin.t, pin.span).point;
        for (const Vec<Dim>& normal : normals_of(pin.tangent, pin.normal))
          solver_.add_square({pin.span * Dim, slopes_at(pin, normal).values, way.dot(normal)}, rigid * stiffness);
      }
      solver_.solve(stiffness);
      move(1);
    }
    posts_.measure(pieces_);
  }

  [[nodiscard]] const Steering<Dim>& steering() const { return steering_; }

 private:
  struct Watch {
    std::size_t post;
    Multipliers sides[Dim - 1]{};
  };

  [[nodiscard]] bool may_step() const { return steps_ < tuned.max_steps && !problem_.should_stop(); }
  [[nodiscard]] bool is_close() const { return gap_ < tuned.last_gap * energy_; }

  /// Measures all the posts, and watches the tightest of them.
  void watch_posts() {
    posts_.measure(pieces_);
    watch_tightest(-unlimited, 2);
    watch_tightest(-tuned.close_excess, tuned.close_cells);
  }

  /// Looks for breaches that the optimiser does not know of, and returns whether it found any.
  bool watch_breaches() {
    posts_.measure(pieces_);
    const bool narrowed = posts_.make_room_for_order(pieces_);
    posts_.tether_strays(pieces_);
    const bool has_posts = watch_tightest(tuned.max_excess, tuned.close_cells);
    if (has_posts) watch_tightest(-tuned.close_excess, tuned.close_cells);
    const bool has_peaks = steering_.watch_peaks(pieces_);
    if (has_peaks) steering_.measure();
    return narrowed || has_posts || has_peaks;
  }

  /// Cuts each span into cells. It watches the pins, and on each side of each cell the tightest post, if its excess is
  /// above the least. A post that is watched already stands for those that are hardly tighter. Returns whether any is
  /// new.
  bool watch_tightest(double least_excess, std::size_t cells) {
    std::vector<std::pair<double, std::size_t>> tightest(2 * cells * pieces_.size(), {unlimited, no_post});
    const std::size_t before = watched_.size();
    for (std::size_t i = 0; i < posts_.all.size(); ++i) {
      const Post<Dim>& post = posts_.all[i];
      const double room = post.room();
      if (!(post.is_pin() || -room > least_excess * post.band.margin) || post.is_at_end(pieces_)) continue;
      if (post.is_pin()) watch(i);
      const double u = std::clamp(pieces_[post.span].local(pieces_.into_domain(post.t)), 0.0, 1.0);
      const std::size_t cell =
          cells * post.span + std::min(static_cast<std::size_t>(u * static_cast<double>(cells)), cells - 1);
      auto& best = tightest[2 * cell + (post.offset - post.band.low < post.band.high - post.offset ? 1 : 0)];
      best = std::min(best, {room - (post.watched ? post.band.margin / 8 : 0), i});
    }
    for (const auto& [room, i] : tightest) {
      if (i != no_post) watch(i);
    }
    return watched_.size() > before;
  }

  void watch(std::size_t post) {
    if (!std::exchange(posts_.all[post].watched, true)) watched_.push_back({post});
  }

  /// Begins a step's equations, with the conditions at the ends.
  void begin(double mu) {
    const std::size_t held = curve_.closed ? 0 : 1;
    solver_.reset({(curve_.size() - 2 * held) * Dim, curve_.closed, held * Dim}, (curve_.degree + 1) * Dim, mu);
    for (const bool back : {false, true}) {
      const End<Dim> end = end_of(problem_, back);
      const EndView<Dim> view(curve_, end, back);
      const std::size_t span = back ? curve_.spans() - 1 : 0;
      view.for_each_condition([&](const EndSlopes<Dim>& condition) {
        double slopes[Dim * (max_degree + 1)]{};
        for (const std::size_t k : {0U, 1U})
          std::ranges::copy(condition.by_control[k].values, &slopes[(view.control(k + 1) - span) * Dim]);
        solver_.add_square({span * Dim, slopes, 0}, tuned.max_stiffness / std::pow(curve_.width(span), 3));
      });
    }
  }

  /// Sets up the next step.
  void assemble() {
    // About as many inequalities as that share the gap.
    begin(target_ / static_cast<double>(2 * (Dim - 1) * watched_.size() + 2 * Dim * steering_.size()));
    double excess = 1;
    for (const Watch& watch : watched_) {
      Post<Dim>& post = posts_.all[watch.post];
      post.measure(pieces_);
      excess = std::max(excess, post.band.excess(post.offset));
    }
    pressure_.assign(curve_.spans(), 0.0);
    for (Watch& watch : watched_) add_post(watch, excess);
    steering_.add_to(solver_, damping_, pressure_);
  }

  /// The foot slides with the curve, so only a motion along the normal changes the offset.
  [[nodiscard]] Slopes<Dim> slopes_at(const Post<Dim>& post, const Vec<Dim>& normal) const {
    double weights[max_degree + 1];
    basis(&curve_.knots[post.span + 1], curve_.degree, pieces_.into_domain(post.t), 0, weights);
    return {{weights, curve_.degree + 1}, -normal};
  }

  void add_post(Watch& watch, double excess) {
    const Post<Dim>& post = posts_.all[watch.post];
    const double width = curve_.width(post.span);
    const double usual = 1 / (width * width);
    const double stiffness = std::min(tuned.max_post_force / (post.band.margin * excess), tuned.max_stiffness / width);
    pressure_[post.span] += std::abs(watch.sides[0].force[0] - watch.sides[0].force[1]);
    const auto normals = normals_of(post.tangent, post.normal);
    for (std::size_t k = 0; k < normals.size(); ++k) {
      solver_.add_band({post.span * Dim, slopes_at(post, normals[k]).values, k > 0 ? 0 : post.offset},
                       {0, k > 0 ? round_stiffness(watch.sides[0], post.band) : 0}, post.band,
                       {tuned.first_force * usual, stiffness * usual}, watch.sides[k]);
    }
  }

  void advance() {
    solver_.solve();
    std::vector<Vec<Dim>> changes(curve_.control.size());
    for (std::size_t k = 0; k < changes.size() * Dim; ++k) changes[k / Dim][k % Dim] = solver_.change(k);
    const InteriorPoint::Progress progress = solver_.step(steering_.safe_share(changes));
    move(progress.share);
    if (is_close() || steps_ > tuned.calm_steps) damping_ *= tuned.damping_increase;
    ++steps_;
    energy_ = steering_.measure();
    gap_ = progress.gap;
    // A step that was cut short has left the path of the method, and the next must first find it again.
    const double decrease = std::max(tuned.gap_decrease, (1 - progress.share) * (1 - progress.share));
    target_ = std::max(decrease * gap_, tuned.last_gap * energy_ / 3);
  }

  /// Takes this share of the solver's step, if it is one of numbers.
  void move(double share) {
    std::vector<Vec<Dim>> moved = curve_.control;
    for (std::size_t k = 0; k < moved.size() * Dim; ++k) moved[k / Dim][k % Dim] += share * solver_.change(k);
    if (!std::ranges::all_of(moved, &Vec<Dim>::is_finite)) return;
    curve_.control = std::move(moved);
    impose_ends(problem_, curve_);
    pieces_ = Piecewise<Dim>(curve_);
  }

  const Task<Dim>& problem_;
  Spline<Dim>& curve_;
  Posts<Dim>& posts_;
  Steering<Dim> steering_;
  Piecewise<Dim> pieces_;
  InteriorPoint solver_;
  std::vector<Watch> watched_;
  std::vector<double> pressure_;  // For each span, the force of its posts.
  int steps_ = 0;
  double energy_ = 0;
  double gap_ = 0;     // By which the objective may be above its optimum.
  double target_ = 0;  // The gap that the next step aims at.
  double damping_ = 1;
};

}  // namespace batten::detail::drivable
