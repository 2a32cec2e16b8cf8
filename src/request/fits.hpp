#pragma once

#include <batten/noise/fit_readings.hpp>
#include <batten/ordering/gaps.hpp>
#include <batten/sections/fit_sections.hpp>
#include <batten/together/fit_clouds.hpp>

#include "fitter.hpp"
#include "methods.hpp"

// What `fit()` does for points, `Noisy`, `Unordered`, `Together` and `Compatible`, with the strategy and the degree as
// values.

namespace batten::detail::request {

template <int Dim>
std::vector<Vec<Dim>> pick_points(const CurveRequest& request, const Indices& points) {
  const auto each = static_cast<std::size_t>(request.dimension);
  std::vector<Vec<Dim>> picked(points.size(), Vec<Dim>{});
  for (std::size_t i = 0; i < points.size(); ++i)
    std::copy_n(&request.points[points[i] * each], each, picked[i].values);
  return picked;
}

template <int Dim>
void add_curve(Answer& answer, const CurveRequest& request, const Spline<Dim>& spline, const Indices& points,
               std::vector<double> parameters) {
  Answer::Curve& curve = answer.curves.emplace_back(curve_of(to_data(spline), request.dimension));
  curve.points = points;
  curve.parameters = std::move(parameters);
}

template <int Dim>
Answer fit_alone(const CurveRequest& request, const Indices& points, const Options& options) {
  Monitor monitor(options);
  const Offer<Dim> offer = offer_for<Dim>(request);
  require(offer.recipe != nullptr, "the points have ", request.dimension, " coordinates: ",
          !offer.is_published    ? remark(Code::none, Setting{"method"}, ' ', offer.method)
          : request.foot.empty() ? remark(Code::none, Setting{"method"}, " sdm with ", Setting{"as_published"})
                                 : remark(Code::none, Setting{"foot"}, ' ', request.foot),
          " takes 2", offer.highest_dimension > 2 ? " or 3" : "");
  const std::shared_ptr<const void> strategy = offer.configure(request);
  // A constraint that the strategy would ignore is refused before any other.
  const Recipe<Dim> recipe = offer.recipe(strategy.get(), request.degree, options).advising();
  const noise::Provenance provenance{.noisy = is_noisy(options, request.auto_tolerance, request.outliers),
                                     .unordered = request.unordered,
                                     .outliers = request.outliers,
                                     .degree = recipe.degree,
                                     .takes_count = offer.takes_count};
  const auto fit_ordered = [&](const std::vector<Vec<Dim>>& own, const Options& ordered, Indices& /*chosen*/) {
    return run_pipeline(own, ordered, offer.recipe(strategy.get(), request.degree, ordered).advising(), monitor);
  };
  std::vector<Vec<Dim>> picked = pick_points<Dim>(request, points);
  Outcome<Dim> outcome = provenance.noisy || provenance.unordered
                             ? noise::fit_readings<Dim>(picked, options, provenance, monitor, fit_ordered).result
                             : run_pipeline(std::move(picked), options, recipe, monitor);
  monitor.conclude(outcome.report);
  Answer answer{.report = std::move(outcome.report)};
  add_curve(answer, request, outcome.curve, points, std::move(outcome.parameters));
  return answer;
}

template <int Dim>
Answer answer_of(const CurveRequest& request, const std::vector<Stroke>& strokes, together::Outcomes<Dim> found) {
  Answer answer{.report = std::move(found.report)};
  for (std::size_t k = 0; k < strokes.size(); ++k)
    add_curve(answer, request, found.curves[k], strokes[k].points, std::move(found.parameters[k]));
  return answer;
}

template <int Dim>
Answer fit_together(const CurveRequest& request, const std::vector<Stroke>& strokes, const Options& options) {
  std::vector<together::Given<Dim>> outlines;
  outlines.reserve(strokes.size());
  for (const Stroke& stroke : strokes)
    outlines.push_back({pick_points<Dim>(request, stroke.points), stroke.closed, stroke.corners});
  const Offer<Dim> offer = offer_for<Dim>(request);
  const std::shared_ptr<const void> strategy = offer.configure(request);
  const Recipe<Dim> recipe = offer.recipe(strategy.get(), request.degree, options);
  return answer_of(request, strokes,
                   request.unordered ? together::fit_clouds(outlines, options, recipe)
                                     : together::fit_outlines(outlines, options, recipe));
}

template <int Dim>
Answer fit_compatible(const CurveRequest& request, const std::vector<Stroke>& strokes,
                      const std::vector<Options>& options) {
  std::vector<sections::Given<Dim>> given(strokes.size());
  for (std::size_t k = 0; k < given.size(); ++k)
    given[k] = {pick_points<Dim>(request, strokes[k].points), options[k], strokes[k].landmarks};
  const Kernels<Dim>* const kernels =
      with_degree(request.degree, []<int Degree> { return &kernels_for<Dim, Degree>(); });
  return answer_of(request, strokes,
                   sections::fit_sections(std::move(given), static_cast<std::size_t>(request.degree), *kernels));
}

template <int Dim>
Indices find_gaps(const CurveRequest& request) {
  const std::size_t count = request.points.size() / static_cast<std::size_t>(request.dimension);
  const std::vector<Vec<Dim>> points = pick_points<Dim>(request, first_indices(count));
  return request.unordered ? order::groups_between_gaps(points, request.options) : order::runs_between_gaps(points);
}

template <int Dim>
Fitter fitter_for() {
  return {fit_alone<Dim>, fit_together<Dim>, fit_compatible<Dim>, find_gaps<Dim>};
}

}  // namespace batten::detail::request
