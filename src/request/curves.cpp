// A `CurveRequest`: parts its points into outlines, closes the loops, and fits them together or each alone.

#include <batten/together/fit_outlines.hpp>

#include "fitter.hpp"
#include "methods.hpp"

namespace batten::detail::request {
namespace {

Fitter fitter_of(const CurveRequest& request) {
  if (request.dimension == 2) return fitter_for<2>();
  return request.dimension == 3 ? fitter_for<3>() : fitter_for<most_coordinates>();
}

void validate_method(const CurveRequest& request) {
  const std::string method = method_of(request);
  std::vector<std::string> methods;
  std::vector<std::string> feet;
  for (const Offer<2>& offer : offers<2>()) {
    if (methods.empty() || methods.back() != offer.method) methods.emplace_back(offer.method);
    if (offer.method == method) feet.emplace_back(offer.foot);
  }
  const Remark takes = remark(Code::none, ": ", Setting{"method"}, ' ', method, " takes ");
  require_among(request.method, methods,
                remark(Code::none, Setting{"method"}, " is ", request.method, ": it must be "));
  require_among(foot_of(request), feet, remark(Code::none, Setting{"foot"}, " is ", request.foot, takes));
  const Offer<2> offer = offer_for<2>(request);
  const int lowest = offer.lowest_degree;
  require(request.degree >= lowest && request.degree <= highest_degree, Setting{"degree"}, " is ", request.degree,
          takes, lowest, " to ", highest_degree);
  require(!request.as_published || offer.is_published, Setting{"as_published"}, " is for a published ",
          Setting{"method"}, ": ", method, " is our own");
  require(!request.as_published || request.method != "sdm" || offer.foot == "fast-marching", Setting{"method"},
          " sdm with ", Setting{"as_published"}, " reads the target off grids: leave out ", Setting{"foot"});
  const auto require_kept = [&](bool kept, std::string_view setting) {
    require(kept, Setting{"method"}, ' ', method, " cannot keep ", Setting{setting},
            request.method == method ? remark(Code::none, ": leave out ", Setting{"method"}) : Remark{});
  };
  require_kept(!asks_to_drive(request) || method == "drivable", request.min_radius != 0 ? "min_radius" : "clearance");
  require_kept(!request.even_speed || method == "drivable" || method == "even-speed", "even_speed");
  require_kept((!request.extrema && request.grid == 0) || method == "font-outline",
               request.extrema ? "extrema" : "grid");
  require_kept(!request.convex || method == "convex", "convex");
  require_kept(!request.compatible || method == CurveRequest().method, "compatible");
  require(!request.start || offer.takes_start, Setting{"start"}, " is for ", Setting{"method"}, " sdm or lu-milios");
}

void validate_compatible(const CurveRequest& request) {
  require(request.compatible || request.landmarks.empty(), Setting{"landmarks"}, " is for ", Setting{"compatible"},
          " sections");
  const std::string_view other = request.unordered        ? "unordered"
                                 : request.auto_tolerance ? "auto_tolerance"
                                 : request.outliers > 0   ? "outliers"
                                                          : "";
  require(!request.compatible || other.empty(), Setting{"compatible"},
          " takes points in order, with a tolerance: leave out ", Setting{other});
}

void validate_start(const CurveRequest& request) {
  if (!request.start) return;
  const Answer::Curve& start = *request.start;
  require(start.degree == request.degree, Setting{"start"}, " has degree ", start.degree, ", but ", Setting{"degree"},
          " is ", request.degree);
  require(start.dimension == request.dimension, Setting{"start"}, " has ", start.dimension,
          " coordinates: the points have ", request.dimension);
  require(std::ssize(start.control_points) % start.dimension == 0, Setting{"start"}, " has ",
          start.control_points.size(), " numbers in its control points: that is not a multiple of its dimension, ",
          start.dimension);
}

/// The options with their vectors padded as the points will be.
Options padded_options(const CurveRequest& request) {
  Options options = request.options;
  Constraints& c = options.constraints;
  const InputShape shape{0, request.dimension, static_cast<std::size_t>(request.degree)};
  for (const bool back : {false, true}) require_end(end_settings(c, back), options, shape);
  for (Tangent* const vector : {&c.start_tangent, &c.end_tangent, &c.start_velocity, &c.end_velocity,
                                &c.start_acceleration, &c.end_acceleration}) {
    if (!vector->empty() && request.dimension > 3) vector->resize(most_coordinates);
  }
  return options;
}

/// Contours come as lines and loops in one table, and a loop ends on its first point. Some constraints need the ends,
/// and among airfoils only some have a sharp tail.
bool returns_to_start(const CurveRequest& request, const Indices& points) {
  const Constraints& c = request.options.constraints;
  const bool has_tangent = !c.start_tangent.empty() || !c.end_tangent.empty();
  if (request.unordered || request.compatible || has_tangent || c.free_ends || !c.knots.empty() ||
      !c.parameters.empty())
    return false;
  const auto each = static_cast<std::size_t>(request.dimension);
  const auto point = [&](std::size_t i) { return request.points.subspan(i * each, each); };
  return points.size() > 3 && std::ranges::equal(point(points.front()), point(points.back()));
}

/// Whether the points are too few for a curve, as a stray reading between two gaps is.
bool is_lone(const CurveRequest& request, const Indices& points) {
  const auto each = static_cast<std::size_t>(request.dimension);
  const auto differ = [&](std::size_t a, std::size_t b) {
    return !std::ranges::equal(request.points.subspan(a * each, each), request.points.subspan(b * each, each));
  };
  const auto second = std::ranges::find_if(points, [&](std::size_t i) { return differ(i, points.front()); });
  const auto is_third = [&](std::size_t i) { return differ(i, points.front()) && differ(i, *second); };
  return second == points.end() || (request.options.closed && std::none_of(second, points.end(), is_third));
}

/// The constraints that have a value for each point.
constexpr std::pair<std::vector<double> Constraints::*, std::string_view> per_point[]{
    {&Constraints::weights, "weights"},
    {&Constraints::tolerances, "tolerances"},
    {&Constraints::parameters, "parameters"}};

/// Several outlines of one request.
class Drawing {
 public:
  /// `outlines` has the number of each point's outline. The request must outlive the drawing.
  Drawing(const CurveRequest& request, Options options, std::span<const std::size_t> outlines, std::size_t count)
      : request_(request), common_(std::move(options)), place_(count) {
    for (Indices& points : gather_outlines(outlines, count)) {
      if (request.split_at_gaps && points.size() < count && is_lone(request, points)) {
        lone_.insert(lone_.end(), points.begin(), points.end());
        continue;
      }
      for (std::size_t i = 0; i < points.size(); ++i) place_[points[i]] = {strokes_.size(), i};
      parts_.push_back({text("outline ", parts_.size()), order_.size()});
      order_.insert(order_.end(), points.begin(), points.end());
      const bool closed = common_.closed || (!request.loops && returns_to_start(request, points));
      strokes_.push_back({std::move(points), closed});
    }
    require(!strokes_.empty(), Setting{"split_at_gaps"}, " leaves only lone points");
    require(!request.start || strokes_.size() == 1, Setting{"start"}, " is one curve, but the points are ",
            strokes_.size(), " outlines");
    close_loops();
    share_constraints();
  }

  /// The report counts points through the outlines. A complaint counts them as the request does, whose fault it is.
  [[nodiscard]] Answer fit() const {
    const auto as_given = [&](const Remark& said) {
      return renumbered(said, [&](std::size_t i) { return order_[i]; });
    };
    Answer answer = complaining_as(as_given, [&] {
      if (request_.lines_and_arcs) return fit_arcs(request_, strokes_, options_of_each());
      if (request_.compatible) return fitter_of(request_).compatible(request_, strokes_, options_of_each());
      const Remark hindrance = find_hindrance();
      return hindrance.empty() ? fit_together() : fit_each(hindrance);
    });
    if (lone_.empty()) return answer;
    // The report has no number for a point without a curve.
    add_note(answer.report, remark(Code::strays, "points that lie alone between gaps are left out: ", lone_.size(),
                                   " in all, of which the first is point ", lone_.front(), " of the input"));
    return answer;
  }

 private:
  struct Place {
    std::size_t stroke = 0;
    std::size_t index = 0;
  };

  /// Of a point that a constraint names.
  [[nodiscard]] const Place& place_of(std::size_t point) const {
    const Place& place = place_[point];
    require(strokes_[place.stroke].points[place.index] == point, "a constraint names point ", PointIndex{point},
            ", which lies alone between gaps and is left out");
    return place;
  }

  void close_loops() {
    require(!request_.loops || !request_.unordered, "loops is set, but clouds are all open or all ", Setting{"closed"});
    for (const std::size_t k : request_.loops.value_or(Indices{})) {
      require(k < strokes_.size(), "loops names outline ", k, ": the outlines are 0 to ", strokes_.size() - 1);
      strokes_[k].closed = true;
    }
  }

  /// Leaves in the common options only what is the same for each outline.
  void share_constraints() {
    Constraints& c = common_.constraints;
    require_indices({"corners"}, c.corners, place_.size(), {});
    require_indices({"through"}, c.through, place_.size(), {});
    for (const auto& [field, name] : per_point) require_size({name}, std::exchange(c.*field, {}), place_.size(), {});
    through_.resize(strokes_.size());
    for (const std::size_t i : std::exchange(c.through, {})) through_[place_of(i).stroke].push_back(place_[i].index);
    for (const std::size_t i : std::exchange(c.corners, {}))
      strokes_[place_of(i).stroke].corners.push_back(place_[i].index);
    require_indices({"landmarks"}, request_.landmarks, place_.size(), {});
    for (const std::size_t i : request_.landmarks) strokes_[place_of(i).stroke].landmarks.push_back(place_[i].index);
  }

  /// The common options, with the values for these points.
  [[nodiscard]] Options options_for(const Indices& points) const {
    Options own = common_;
    for (const auto& [field, name] : per_point) {
      const std::vector<double>& values = request_.options.constraints.*field;
      if (!values.empty()) own.constraints.*field = order::pick(values, points);
    }
    return own;
  }

  /// Those of one outline.
  [[nodiscard]] Options options_of(std::size_t k) const {
    Options own = options_for(strokes_[k].points);
    own.closed = strokes_[k].closed;
    own.constraints.corners = strokes_[k].corners;
    own.constraints.through = through_[k];
    return own;
  }

  [[nodiscard]] std::vector<Options> options_of_each() const {
    std::vector<Options> all(strokes_.size());
    for (std::size_t k = 0; k < all.size(); ++k) all[k] = options_of(k);
    return all;
  }

  /// The setting that stands in the way of fitting together, if any.
  [[nodiscard]] Remark find_hindrance() const {
    const Constraints& c = request_.options.constraints;
    if (request_.auto_tolerance) return remark(Code::none, Setting{"auto_tolerance"});
    if (request_.outliers > 0) return remark(Code::none, Setting{"outliers"});
    for (const auto& [kind, field] : requested(c)) {
      if (!together::honours(kind)) return remark(Code::none, field);
    }
    if (request_.unordered && !c.corners.empty()) return remark(Code::none, Setting{"corners"});
    if (method_of(request_) == CurveRequest().method) return {};
    return remark(Code::none, Setting{"method"}, ' ', method_of(request_));
  }

  [[nodiscard]] Answer fit_together() const {
    return fitter_of(request_).together(request_, strokes_, options_for(order_));
  }

  [[nodiscard]] Answer fit_each(const Remark& hindrance) const {
    const auto fit_one = [&](std::size_t k, int threads, double time_limit) {
      Options own = options_of(k);
      own.threads = threads;
      own.time_limit = time_limit;
      return fitter_of(request_).alone(request_, strokes_[k].points, own);
    };
    Answer answer = fit_parts(parts_, common_, Counting::through_all, fit_one);
    if (strokes_.size() == 1) return answer;
    add_note(answer.report,
             remark(Code::fitted_alone, "with ", hindrance, " each outline is fitted alone: curves may cross or part"));
    return answer;
  }

  const CurveRequest& request_;
  Options common_;
  std::vector<Place> place_;  // Of each of the request's points.
  Indices lone_;              // Those that are left out, and so have none.
  Indices order_;             // The request's points, outline after outline.
  std::vector<Stroke> strokes_;
  std::vector<Part> parts_;
  std::vector<Indices> through_;  // For each outline.
};

}  // namespace

void validate(const CurveRequest& request) {
  detail::validate(request.options);
  if (request.lines_and_arcs) return validate_arcs(request);
  validate_noise(request.options, request.auto_tolerance, request.outliers);
  validate_method(request);
  validate_compatible(request);
}

Answer answer(const CurveRequest& request) {
  require(request.dimension >= 2 && request.dimension <= most_coordinates, "the points have ", request.dimension,
          " coordinates: a fit takes 2 to ", most_coordinates);
  const std::size_t count = count_points(request.points, request.dimension);
  validate_start(request);
  Options options = padded_options(request);
  const Fitter fitter = fitter_of(request);
  if (request.split_at_gaps) return Drawing(request, std::move(options), fitter.split_at_gaps(request), count).fit();
  if (!request.outlines.empty()) return Drawing(request, std::move(options), request.outlines, count).fit();
  require(!request.loops, "loops is set, but there are no outlines: for one curve, set ", Setting{"closed"});
  if (request.compatible) return Drawing(request, std::move(options), Indices(count), count).fit();
  if (request.lines_and_arcs) return fit_arcs(request, {{first_indices(count)}}, {options});
  Answer one = fitter.alone(request, first_indices(count), options);
  if (one.report.status == Status::not_one_curve) {
    add_note(one.report, remark(Code::looks_like_outlines, "if the points are separate loops or lines, ",
                                Setting{"split_at_gaps"}, " fits a curve to each"));
  }
  return one;
}

void name_method(Remark::Wording& wording) {
  for (const Offer<2>& offer : offers<2>()) {
    if (wording.setting == offer.strategy) wording = {"method", text(' ', offer.method), wording.point};
  }
}

}  // namespace batten::detail::request
