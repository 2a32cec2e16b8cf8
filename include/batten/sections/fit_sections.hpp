#pragma once

#include <batten/core/parts.hpp>
#include <batten/sections/blends.hpp>
#include <batten/sections/common_knots.hpp>
#include <batten/sections/match.hpp>
#include <batten/together/outcomes.hpp>

// Compatible curves, from the caller's sections to their curves and the report.

namespace batten::detail::sections {

/// How closely the sections are held to each other. Each way takes more control points than the one before it.
enum class Hold {
  by_form,    // Like places are found from bends and positions.
  by_length,  // Between the sharpest bends, they are at equal shares of the length.
  closely,    // Feet also stay at those places all along.
};

constexpr bool honours(Constraint kind) {
  return kind == Constraint::corners || kind == Constraint::through || kind == Constraint::weights ||
         kind == Constraint::tolerances || kind == Constraint::end_tangents;
}

template <int Dim>
BATTEN_COLD void validate_sections(const std::vector<Given<Dim>>& given) {
  require(!given.empty(), "there are no sections");
  const Given<Dim>& first = given.front();
  validate(first.options);
  require_honoured(first.options.constraints, "Compatible", honours);
  require(first.options.norm == Norm::max, Setting{"Compatible"}, " bounds the largest error: leave out ",
          Setting{"norm"});
  require(first.options.tolerance > 0 || !first.options.constraints.tolerances.empty(), Setting{"Compatible"},
          " needs a ", Setting{"tolerance"}, " above 0");
  for (std::size_t k = 0, point = 0; k < given.size(); ++k) {
    require(given[k].options.closed == first.options.closed, "section ", k, " is ",
            first.options.closed ? "open" : "closed", " and section 0 is not: one knot vector cannot serve both");
    require(given[k].landmarks.size() == first.landmarks.size(), Setting{"landmarks"}, " has ",
            given[k].landmarks.size(), " points of section ", k, " and ", first.landmarks.size(),
            " of section 0: each needs the same number");
    for (const Vec<Dim>& own : given[k].points)
      require(own.is_finite(), "section ", k, ": point ", PointIndex{point++}, " has a coordinate that is not finite");
  }
}

template <int Dim>
void hold_foot(Samples<Dim>& samples, std::size_t point) {
  const double* const sites = samples[Samples<Dim>::site];
  samples[Samples<Dim>::mobility][std::lower_bound(sites, sites + samples.size(), static_cast<double>(point)) - sites] =
      0;
}

/// A model on the section's common parameters.
template <int Dim>
ModelPointer<Dim> model_of(const Section<Dim>& section) {
  const std::vector<double>& t = section.t;
  std::vector<Corner<Dim>> corners = section.corners;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const std::size_t i = corners[k].point;
    if (corners[k].along > 0 && t[i + 1] > t[i])
      corners[k].along = (section.corner_knots[k] - t[i]) / (t[i + 1] - t[i]);
  }
  ModelPointer<Dim> model = empty_model(section.problem, section.kernels(), t, corners);
  for (Joint<Dim>& joint : model->joints)
    joint.knot = section.corner_knots[nearest_foot(section.corner_knots, joint.knot)];
  return model;
}

/// Both are in order. A value stands as often as it does in the one that has it more often.
inline std::vector<double> united(const std::vector<double>& a, const std::vector<double>& b) {
  std::vector<double> both;
  std::ranges::set_union(a, b, std::back_inserter(both));
  return both;
}

/// Gives a model more breaks, and keeps its curve.
template <int Dim>
void insert_breaks(SplineModel<Dim>& model, const std::vector<double>& distinct) {
  static_cast<Spline<Dim>&>(model) =
      with_breaks<Dim>(model, united(repeated(model, distinct), breaks_of(model.knots, model.degree)));
  model.find_spans();
  add_pseudo_samples(model);
  model.update_pieces();
  measure(model);
}

/// Feet that are far from their first parameters may bunch up, so that refinement fails. It is then done with them
/// held.
template <int Dim>
bool refine_from(SplineModel<Dim>& model, const std::vector<double>& breaks) {
  using S = Samples<Dim>;
  lay_out(model, united(breaks, seed_breaks(model)));
  if (refine(model, 0)) return true;
  constexpr double held = 1e-30;  // Not 0, so that it can be told from the feet that are held for good.
  const auto change_mobility = [&](double from, double to) {
    std::replace(model.samples[S::mobility], model.samples[S::mobility] + model.samples.size(), from, to);
  };
  carry_over(model, true);
  change_mobility(1, held);
  lay_out(model, breaks);
  const bool holds = refine(model, 0);
  change_mobility(held, 1);
  return holds;
}

/// Each model in turn adds the breaks that it needs, and then all get all. Those that fail are dropped.
template <int Dim>
std::vector<double> refine_all(std::vector<ModelPointer<Dim>>& models, std::vector<double> breaks) {
  for (ModelPointer<Dim>& model : models) {
    if (!refine_from(*model, breaks)) model.reset();
    if (!model) continue;
    breaks = united(breaks, breaks_of(model->knots, model->degree));
    breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  }
  for (const ModelPointer<Dim>& model : models) {
    if (model) insert_breaks(*model, breaks);
  }
  return breaks;
}

/// Gives each section its parameters, and returns the first breaks and the ties.
template <int Dim>
std::pair<std::vector<double>, std::vector<double>> match(std::vector<Section<Dim>>& sections, Hold hold) {
  const auto leader = std::ranges::max_element(sections, {}, [](const Section<Dim>& own) { return own.profile.size; });
  const std::vector<double> breaks = lead(*leader);
  std::vector<double> knots = leader->corner_knots;
  std::vector<double> ties = leader->landmarks.empty() ? ties_of(*leader) : std::vector<double>();
  const auto lead_on = [&](const Section<Dim>& other, Section<Dim>& own) {
    follow(own, other, hold == Hold::by_form ? by_form(own, other) : by_length(own, other, ties), ties, knots);
  };
  for (auto own = leader; own + 1 != sections.end(); ++own) lead_on(*own, own[1]);
  for (auto own = leader; own != sections.begin(); --own) lead_on(*own, own[-1]);
  constexpr std::size_t close_ties = 32;
  if (hold == Hold::closely) std::ranges::copy(uniform_breaks(close_ties), std::back_inserter(ties));
  std::vector<double> all = united(united(breaks, knots), {0, 1});
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return {all, ties};
}

/// Curves on the same distinct breaks. One for which no smooth curve is found is its polyline.
template <int Dim>
std::vector<Solution<Dim>> solve(std::vector<Section<Dim>>& sections, Hold hold) {
  const auto [first_breaks, ties] = match(sections, hold);
  std::vector<ModelPointer<Dim>> models(sections.size());
  for (std::size_t k = 0; k < models.size(); ++k) models[k] = model_of(sections[k]);
  const std::vector<double> breaks = refine_all(models, first_breaks);
  const Options& options = sections.front().problem.options;
  bool prunes = options.effort != Effort::fast;
  std::vector<Solution<Dim>> solutions(models.size());
  for (std::size_t k = 0; k < models.size(); ++k) {
    solutions[k] = models[k] ? solution_of(*models[k]) : trace_polyline(sections[k].problem, sections[k].t);
    prunes = prunes && models[k] && !sections[k].problem.interpolates();
  }
  if (!prunes) return solutions;
  // Not before now: least squares would slide past a held foot, and knots would gather around it.
  for (std::size_t k = 0; k < models.size(); ++k) {
    for (const double tie : ties) hold_foot(models[k]->samples, nearest_foot(solutions[k].parameters, tie));
  }
  const auto& tuned = tuning.removal;
  CommonKnots<Dim> common(std::move(models), breaks);
  common.prune(options.fewest == Fewest::segments ? tuned.segment_pass : tuned.main_pass);
  constexpr std::size_t final_pass_max_size = 64;
  if (common.size() <= final_pass_max_size || options.effort == Effort::best) common.prune(tuned.final_pass);
  for (std::size_t k = 0; k < solutions.size(); ++k) solutions[k] = common.solution(k);
  return solutions;
}

/// Where one section has a corner, the others get its repeated knot too. That does not change their shapes.
template <int Dim>
void share_knots(std::vector<Solution<Dim>>& solutions) {
  std::vector<double> breaks;
  for (const Solution<Dim>& own : solutions) breaks = united(breaks, breaks_of(own.curve.knots, own.curve.degree));
  for (Solution<Dim>& own : solutions) {
    if (own.curve.spans() + 1 < breaks.size()) own.curve = with_breaks(own.curve, breaks);
    if (!own.curve.closed) sharpen_ends(own.curve.knots, own.curve.degree);  // Or else only some would be.
  }
}

template <int Dim>
together::Outcomes<Dim> fit_held(std::vector<Section<Dim>>& sections, const std::vector<Part>& parts, Hold hold) {
  std::vector<Solution<Dim>> solutions = solve(sections, hold);
  share_knots(solutions);
  together::Outcomes<Dim> all;
  for (std::size_t k = 0; k < sections.size(); ++k) {
    Outcome<Dim> own = sections[k].conclude(std::move(solutions[k]));
    add_report(all.report, own.report, parts[k]);
    all.curves.push_back(std::move(own.curve));
    all.parameters.push_back(std::move(own.parameters));
  }
  if (all.report.status != Status::ok || !sections.front().problem.options.keep_shape) return all;
  if (const std::optional<CrossedBlend> crossed = crossed_blend(all.curves, 1)) {
    const auto [k, at] = *crossed;
    const std::vector<double>& feet = all.parameters[k];
    const auto off = [at = at, closed = all.curves[k].closed](double t) {
      return std::abs(closed ? std::remainder(t - at, 1.0) : t - at);
    };
    const auto point = static_cast<std::size_t>(std::ranges::min_element(feet, {}, off) - feet.begin());
    fall_short(all.report, Status::not_reached,
               remark(Code::crosses_itself, "the surface between sections ", k, " and ", k + 1,
                      " crosses itself near point ", PointIndex{parts[k].first + point}, ": give ",
                      Setting{"landmarks"}, " there, or a section between them"));
  }
  return all;
}

/// Holds the sections more closely while blends cross themselves. A smooth loft also blends a section with the next but
/// one, so that is worth a try too.
template <int Dim>
together::Outcomes<Dim> fit_loftable(std::vector<Section<Dim>>& sections, const std::vector<Part>& parts) {
  const Task<Dim>& problem = sections.front().problem;
  together::Outcomes<Dim> best = fit_held(sections, parts, Hold::by_form);
  const auto faults = [](const together::Outcomes<Dim>& own) {
    return own.report.status != Status::ok ? 2 : crossed_blend(own.curves, 2) ? 1 : 0;
  };
  for (const Hold hold : {Hold::by_length, Hold::closely}) {
    if (!problem.options.keep_shape || problem.should_stop() || faults(best) == 0) break;
    together::Outcomes<Dim> other = fit_held(sections, parts, hold);
    if (faults(other) < faults(best)) best = std::move(other);
  }
  return best;
}

/// The first section's options have the threads, the time limit and the observer.
template <int Dim>
together::Outcomes<Dim> fit_sections(std::vector<Given<Dim>> given, std::size_t degree, const Kernels<Dim>& kernels) {
  validate_sections(given);
  const Options options = given.front().options;
  Monitor monitor(options);
  std::vector<Part> parts(given.size());
  std::vector<Section<Dim>> sections;
  sections.reserve(given.size());
  bool seam_at_corner = true;
  for (std::size_t k = 0, first = 0; k < given.size(); ++k) {
    parts[k] = {text("section ", k), std::exchange(first, first + given[k].points.size())};
    as_part(parts[k], [&] { sections.emplace_back(std::move(given[k]), degree, kernels, monitor); });
    for (const Corner<Dim>& corner : sections[k].corners) seam_at_corner = seam_at_corner && corner.along == 0;
  }
  seam_at_corner = seam_at_corner && !sections.front().corners.empty();
  for (std::size_t k = 0; k < sections.size(); ++k)
    as_part(parts[k], [&] { orient(sections[k], k > 0 ? &sections[k - 1] : nullptr, seam_at_corner); });
  together::Outcomes<Dim> all = fit_loftable(sections, parts);
  monitor.conclude(all.report);
  return all;
}

BATTEN_COMPILED_ONCE(fit_sections<2>);
BATTEN_COMPILED_ONCE(fit_sections<3>);

}  // namespace batten::detail::sections
