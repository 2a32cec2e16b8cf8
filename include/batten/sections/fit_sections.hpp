#pragma once

#include <batten/core/parts.hpp>
#include <batten/sections/common_knots.hpp>
#include <batten/sections/match.hpp>
#include <batten/together/outcomes.hpp>

// Compatible curves, from the caller's sections to their curves and the report.

namespace batten::detail::sections {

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

/// A model on the section's common parameters. Its feet stay at its landmarks, or without any at the ties.
template <int Dim>
ModelPointer<Dim> model_of(const Section<Dim>& section, const std::vector<double>& ties) {
  using S = Samples<Dim>;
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
  Indices held = section.landmarks;
  for (std::size_t k = 0; k < ties.size() && section.landmarks.empty(); ++k)
    held.push_back(nearest_foot(t, ties[k]) % section.problem.points.size());
  const double* const sites = model->samples[S::site];
  for (const std::size_t point : held)
    model->samples[S::mobility]
                  [std::lower_bound(sites, sites + model->samples.size(), static_cast<double>(point)) - sites] = 0;
  return model;
}

/// Both are in order. A value stands as often as it does in the one that has it more often.
inline std::vector<double> united(const std::vector<double>& a, const std::vector<double>& b) {
  std::vector<double> both;
  std::ranges::set_union(a, b, std::back_inserter(both));
  return both;
}

/// Each model in turn adds the breaks that it needs, until none needs more. Those that fail are dropped.
template <int Dim>
std::vector<double> refine_all(std::vector<ModelPointer<Dim>>& models, std::vector<double> breaks) {
  constexpr std::size_t most_rounds = 20;
  for (std::size_t turn = 0, content = 0; content < models.size(); ++turn, ++content) {
    ModelPointer<Dim>& model = models[turn % models.size()];
    if (!model) continue;
    lay_out(*model, breaks);
    if (turn >= most_rounds * models.size() || !refine(*model, 0)) model.reset();
    if (!model) continue;
    std::vector<double> more = united(breaks, breaks_of(model->knots, model->degree));
    more.erase(std::unique(more.begin(), more.end()), more.end());
    if (more.size() > breaks.size()) content = 0;
    breaks = std::move(more);
  }
  return breaks;
}

/// Gives each section its parameters, and returns the first breaks and the ties.
template <int Dim>
std::pair<std::vector<double>, std::vector<double>> match(std::vector<Section<Dim>>& sections) {
  const auto leader = std::ranges::max_element(sections, {}, [](const Section<Dim>& own) { return own.profile.size; });
  const std::vector<double> breaks = lead(*leader);
  std::vector<double> knots = leader->corner_knots;
  for (auto own = leader + 1; own != sections.end(); ++own) follow(*own, own[-1], knots);
  for (auto own = leader; own != sections.begin(); --own) follow(own[-1], *own, knots);
  std::vector<double> all = united(united(breaks, knots), {0, 1});
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return {all, ties_of(*leader)};
}

/// Curves on the same distinct breaks. One for which no smooth curve is found is its polyline.
template <int Dim>
std::vector<Solution<Dim>> solve(std::vector<Section<Dim>>& sections) {
  const auto [first_breaks, ties] = match(sections);
  std::vector<ModelPointer<Dim>> models(sections.size());
  for (std::size_t k = 0; k < models.size(); ++k) models[k] = model_of(sections[k], ties);
  const std::vector<double> breaks = refine_all(models, first_breaks);
  const Options& options = sections.front().problem.options;
  bool prunes = options.effort != Effort::fast;
  std::vector<Solution<Dim>> solutions(models.size());
  for (std::size_t k = 0; k < models.size(); ++k) {
    solutions[k] = models[k] ? solution_of(*models[k]) : trace_polyline(sections[k].problem, sections[k].t);
    prunes = prunes && models[k] && !sections[k].problem.interpolates();
  }
  if (!prunes) return solutions;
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
  std::vector<Solution<Dim>> solutions = solve(sections);
  share_knots(solutions);
  together::Outcomes<Dim> all;
  for (std::size_t k = 0; k < sections.size(); ++k) {
    Outcome<Dim> own = sections[k].conclude(std::move(solutions[k]));
    add_report(all.report, own.report, parts[k]);
    all.curves.push_back(std::move(own.curve));
    all.parameters.push_back(std::move(own.parameters));
  }
  monitor.conclude(all.report);
  return all;
}

BATTEN_COMPILED_ONCE(fit_sections<2>);
BATTEN_COMPILED_ONCE(fit_sections<3>);

}  // namespace batten::detail::sections
