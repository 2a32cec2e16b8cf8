#pragma once

#include <batten/ordering/spine_search.hpp>
#include <batten/pipeline/prepare.hpp>

// From a cloud and its options to ordered points and theirs.

namespace batten::detail::order {

/// A cloud as a fit of ordered points takes it.
template <int Dim>
struct Arrangement {
  /// The caller's points in order. An open band has one more at each end, in the band's middle.
  std::vector<Vec<Dim>> points{};
  /// The caller's index of each. An added end repeats that of its neighbour.
  Indices sources{};
  bool added_ends = false;
  /// Whether the points are a band in the plane that does not cross itself.
  bool simple_band = false;
  /// Whether the band's middle line misses the tolerance, by little enough that a curve may yet meet it.
  bool marginal = false;
  Options options{};
  UnitFrame<Dim> frame{};
  /// What already stands in the way of `ok`.
  Status status = Status::ok;
  Remark fault{};
};

inline void validate_for_cloud(const Options& options, const InputShape& shape, Require require = {}) {
  validate(options, require);
  require(shape.points > 0, "there are no points");
  for (const auto& [kind, field] : requested(options.constraints)) {
    require(kind != Constraint::parameters, field, " is set, which gives the points an order: sort them by it");
    require(!is_at_end(kind), field, " is set, but unordered points have no first or last");
  }
  validate_constraints(options, shape, false, require);
}

/// One tolerance for the whole cloud: the typical one.
inline Demand demand_of(const Options& options, std::size_t count, double scale) {
  if (!bounds_error(options)) return {unlimited, Norm::rms, options.closed, options.threads};
  std::vector<double> tolerances(count);
  for (std::size_t i = 0; i < count; ++i) tolerances[i] = asked_tolerance(options, i);
  return {median(std::move(tolerances)) / scale, options.norm, options.closed, options.threads};
}

/// A closed line runs anticlockwise in its first two coordinates, and an open one from its left end.
template <int Dim>
void orient(Spine<Dim>& spine) {
  const Line<Dim>& line = spine.line;
  if (line.closed ? line.area(0, 1) >= 0 : line.nodes.front()[0] <= line.nodes.back()[0]) return;
  std::ranges::reverse(spine.line.nodes);
  std::ranges::reverse(spine.tour);
}

/// Points that go all the way round leave the ends of an open curve undecided. They belong at the
/// sharpest corner, such as a wing's trailing edge, if it turns by more than a right angle.
/// Returns whether the line now starts at such a corner.
template <int Dim>
bool open_at_corner(Spine<Dim>& spine, const std::vector<Vec<Dim>>& sites, Monitor& monitor) {
  constexpr double obtuse = -0.1;       // The cosine of the least turn that counts: just over a right angle.
  constexpr double closing_link = 1.2;  // A loop that needs a longer link than the open line had is no loop.
  const double longest = spine.line.longest_link();
  if (sites.size() < 8 || (spine.line.nodes.front() - spine.line.nodes.back()).norm() > 4 * longest) return false;
  Indices tour = find_tour(KdTree<Dim>(sites), true, &monitor);
  const Line<Dim> loop{pick(sites, tour), true};
  std::pair<double, std::ptrdiff_t> sharpest{0, 0};
  for (std::size_t k = 0; k < loop.links(); ++k) {
    // The turn across the link before k finds a blunt edge too. The turn at k itself breaks the tie at a sharp one.
    const std::size_t before = loop.ahead(k, -1);
    const Vec<Dim> out = loop.link(k).normalized();
    const double cosine =
        loop.link(loop.ahead(before, -1)).normalized().dot(out) + loop.link(before).normalized().dot(out) / 16;
    sharpest = std::min(sharpest, {cosine, static_cast<std::ptrdiff_t>(k)});
  }
  if (sharpest.first >= obtuse || loop.longest_link() > closing_link * longest) return false;
  std::rotate(tour.begin(), tour.begin() + sharpest.second, tour.end());
  spine.line.nodes = pick(sites, tour);
  spine.tour = std::move(tour);
  return true;
}

/// A corner that the caller gave twice serves as both ends.
template <int Dim>
void share_corner(Indices& sources, const std::vector<Vec<Dim>>& cloud) {
  if (cloud[sources[0]] == cloud[sources[1]]) {
    std::rotate(sources.begin(), sources.begin() + 1, sources.end());
  } else if (cloud[sources.back()] == cloud[sources[sources.size() - 2]]) {
    std::rotate(sources.begin(), sources.end() - 1, sources.end());
  }
}

/// Restates the constraints that name points, for those of `count` in all that `sources` lists. So many at each end
/// were `added`, and only borrow a neighbour's index.
inline void restate(Constraints& c, const Indices& sources, std::size_t count, std::size_t added) {
  if (!c.weights.empty()) c.weights = pick(c.weights, sources);
  if (!c.tolerances.empty()) c.tolerances = pick(c.tolerances, sources);
  Indices places(count);
  for (std::size_t k = added; k + added < sources.size(); ++k) places[sources[k]] = k;
  c.through = pick(places, c.through);
  c.corners = pick(places, c.corners);
}

/// The added ends have no error, and must not make a mean look better than it is.
inline void discount_ends(Options& options, std::size_t count) {
  if (options.norm == Norm::max) return;
  const std::vector<double>& weights = options.constraints.weights;
  const double ends = weights.empty() ? 2 : weights.front() + weights.back();
  const double all =
      weights.empty() ? static_cast<double>(count) : std::accumulate(weights.begin(), weights.end(), 0.0);
  const double share = is_finite(all) ? 1 - ends / all : 1.0;
  scale_tolerances(options, options.norm == Norm::rms ? std::sqrt(share) : share);
}

template <int Dim>
void add_ends(Arrangement<Dim>& arranged, const Line<Dim>& line) {
  arranged.added_ends = true;
  arranged.points.insert(arranged.points.begin(), arranged.frame.from_unit(line.nodes.front()));
  arranged.points.push_back(arranged.frame.from_unit(line.nodes.back()));
  arranged.sources.insert(arranged.sources.begin(), std::size_t{arranged.sources.front()});
  arranged.sources.push_back(std::size_t{arranged.sources.back()});
}

/// Whether a line lies in the plane, and crosses itself only by small loops through the noise.
template <int Dim>
bool is_simple(Line<Dim> line) {
  undo_small_loops(line);
  return Dim == 2 && !crosses_itself(line);
}

inline Remark too_thick(double tolerance_that_suits) {
  return remark(Code::too_thick,
                "the points form a band that is too thick for the tolerance: a curve down its middle needs about ",
                rounded(tolerance_that_suits));
}

/// Why a cloud is not one curve, seen at the scale of `slack`; empty if it is.
template <int Dim>
Remark fault_in_spine(const Spine<Dim>& spine, double slack, const UnitFrame<Dim>& frame, Monitor& monitor) {
  if (spine.blob) return {Code::fills_area, "the points fill an area: they do not lie along a curve"};
  if (spine.between_rows)
    return {Code::several_curves,
            "the points lie in several rows, and no single curve was found that follows them all"};
  return fault_in_line(spine.line, slack, frame, &monitor);
}

/// Notes why the cloud is not one curve within the tolerance. If it is too thick for that, the
/// tolerance widens: the curve down the middle is of more use than a zigzag through the noise.
template <int Dim>
void note_faults(Arrangement<Dim>& arranged, const Spine<Dim>& spine, const Demand& demand, Monitor& monitor) {
  const double slack = is_finite(demand.tolerance) ? demand.tolerance : spine.rms;
  arranged.fault = fault_in_spine(spine, slack, arranged.frame, monitor);
  if (!arranged.fault.empty()) arranged.status = Status::not_one_curve;
  if (spine.between_rows || near_enough(spine, demand)) {
    arranged.marginal = arranged.status == Status::ok && spine.error > demand.tolerance;
    return;
  }
  constexpr double room = 1.1;  // With none, the curve would have to follow the noise that is left in the line.
  arranged.options.tolerance = room * spine.error * arranged.frame.scale;
  arranged.options.constraints.tolerances.clear();
  if (demand.norm == Norm::max) arranged.options.constraints.weights.clear();
  if (arranged.status != Status::ok) return;
  arranged.status = Status::not_reached;
  arranged.fault = too_thick(arranged.options.tolerance);
}

/// Applies the rules for a cloud, and returns its distinct points.
template <int Dim>
Sites<Dim> admit_cloud(const std::vector<Vec<Dim>>& cloud, const Options& options, std::size_t degree,
                       Require require = {}) {
  validate_for_cloud(options, {cloud.size(), Dim, degree}, require);
  Sites<Dim> sites(cloud, require);
  const std::size_t needed = options.closed ? 3 : 2;
  require(sites.points.size() >= needed, options.closed ? "a closed curve" : "a curve", " needs at least ", needed,
          " distinct points, and got ", sites.points.size());
  return sites;
}

/// Puts a cloud in order. Throws `InvalidInput` for input that breaks a rule. `zoom` is `SpineSearch`'s.
template <int Dim>
Arrangement<Dim> arrange(const std::vector<Vec<Dim>>& cloud, const Options& options, std::size_t degree, double zoom,
                         Monitor& monitor) {
  const Sites<Dim> sites = admit_cloud(cloud, options, degree);
  const Demand demand = demand_of(options, cloud.size(), sites.frame.scale);
  Spine<Dim> spine = SpineSearch<Dim>(sites.points, demand, monitor, zoom).run();
  const bool thinned = spine.tour.empty();
  const bool at_corner = !thinned && !options.closed && open_at_corner(spine, sites.points, monitor);
  orient(spine);

  Arrangement<Dim> arranged{.options = options, .frame = sites.frame};
  for (const std::size_t site : thinned ? sort_along(spine.line, sites.points, options.threads) : spine.tour) {
    for (const std::size_t source : sites.sources_of(site)) arranged.sources.push_back(source);
  }
  if (at_corner) share_corner(arranged.sources, cloud);
  arranged.points = pick(cloud, arranged.sources);
  if (thinned && !options.closed) add_ends(arranged, spine.line);
  arranged.simple_band = (thinned || demand.norm != Norm::max) && is_simple(spine.line);
  restate(arranged.options.constraints, arranged.sources, cloud.size(), arranged.added_ends ? 1 : 0);
  if (arranged.added_ends) discount_ends(arranged.options, arranged.points.size());
  note_faults(arranged, spine, demand, monitor);
  return arranged;
}

}  // namespace batten::detail::order
