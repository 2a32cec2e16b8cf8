#pragma once

#include <batten/graph/envelope.hpp>
#include <batten/graph/in_plane.hpp>

// Fits a function that must be monotone, convex or bounded. It has the form whatever its status.

namespace batten::detail::graph {

/// What rounding may hide of the values.
inline double rounding_of(const Series& series) {
  constexpr double share = 1e-14;
  const UnitFrame<1> frame = frame_of(series.y);
  return share * (frame.scale + frame.centre.max_norm()) + std::numeric_limits<double>::min();
}

/// The series with the values of the form that are nearest in least squares.
inline Series nearest_of_form(Series series, const Form& form) {
  constexpr double accuracy = 1e-9;  // Of the values' range.
  UnitFrame<1> frame = frame_of(series.y);
  frame.scale = frame.scale > 0 ? frame.scale : 1;
  std::vector<double> y(series.size());
  for (std::size_t i = 0; i < y.size(); ++i) y[i] = frame.to_unit(series.y[i])[0];
  y = conformed(form.in_frame(frame.centre[0], frame.scale), series.x(), std::move(y), series.weights(), accuracy);
  for (std::size_t i = 0; i < y.size(); ++i) series.y[i] = frame.from_unit(y[i]);
  return series;
}

/// Widens the tolerances if no function of the form can keep them, and then returns the point that is most to blame.
inline std::optional<std::size_t> make_room(Series& series, const Form& form) {
  constexpr double room = 1.1;     // Over the least error that is possible. Less takes many more knots.
  constexpr double barely = 0.99;  // A function that needs more of the tolerance than this needs them too.
  const double slack = rounding_of(series);
  if (series.options.norm != Norm::max) {
    const Series nearest = nearest_of_form(series, form);
    std::vector<double> errors(series.size());
    for (std::size_t i = 0; i < errors.size(); ++i)
      errors[i] = std::max((nearest.y[i] - series.y[i]).max_norm() - slack, 0.0);
    const noise::Excess least = series.excess(errors);
    if (least.value() <= barely || !is_finite(least.value())) return std::nullopt;
    const std::size_t worst = least.worst();
    scale_tolerances(series.options, room * least.value());
    return worst;
  }
  const double level = least_level(series, form, barely, slack);
  const std::size_t worst = Envelope(series, form, 1, slack).worst();
  const bool interpolates =
      level <= barely && series.options.tolerance <= slack && series.options.constraints.tolerances.empty();
  if (!interpolates && !limits_count(series.options.constraints)) {
    Envelope envelope(series, form, level > 1 ? room * level : 1, slack);
    envelope.narrow(series.x(), form.bend);
    envelope.centre(series);
  }
  return level > 1 ? std::optional(worst) : std::nullopt;
}

inline std::string describe(const Form& form) {
  std::vector<std::string> words;
  if (form.way != 0) words.emplace_back(form.way > 0 ? "increasing" : "decreasing");
  if (form.bend != 0) words.emplace_back(form.bend > 0 ? "convex" : "concave");
  if (is_finite(form.low)) words.push_back(text("at least ", form.low));
  if (is_finite(form.high)) words.push_back(text("at most ", form.high));
  for (std::size_t k = 1; k < words.size(); ++k) words[0] += (k + 1 < words.size() ? ", " : " and ") + words[k];
  return words[0];
}

inline Remark lacks_form(const Form& form, std::size_t point) {
  if (form.bend != 0 || is_finite(form.low) || is_finite(form.high)) {
    return remark(Code::form_missed, "no function that is ", describe(form),
                  " is within the tolerance, least of all near point ", PointIndex{point});
  }
  return remark(Code::not_monotone, "the values ", form.way < 0 ? "rise" : "fall",
                " by more than the tolerance allows, most of all near point ", PointIndex{point});
}

/// `denoised` values are only an estimate, which may as well be one of the form.
template <int Dim>
requires(Dim == 1) Outcome<Dim> fit_with_form(Series series, const Form& form, bool denoised, PlaneFit fit_plane) {
  constexpr double leeway = 2;  // An estimate's tolerance is below its own error, and not worth more knots.
  if (denoised) {
    series = nearest_of_form(std::move(series), form);
    scale_tolerances(series.options, leeway);
  }
  const bool bounded = bounds_error(series.options);
  Series eased = series;
  const std::optional<std::size_t> obstacle = bounded ? make_room(eased, form) : std::nullopt;
  const FormRule<Dim + 1> rule(form);
  Outcome<1> result = fit_in_plane(std::move(eased), fit_plane, &rule);
  const double slack = rounding_of(series);
  constexpr double negligible = 1e-4;  // Of the tolerance.
  conform(result.curve, form, std::max(slack, negligible * series.options.tolerance));
  if (!bounded) return result;
  std::vector<double> errors = series.errors(result.curve);
  for (double& error : errors) error = std::max(error - slack, 0.0);
  const double reached = series.excess(errors).value();
  // The tolerances that the engine was given are ours, and narrower than the caller's.
  if (reached <= 1 && result.report.cause.code == Code::tolerance_missed) result.report = {};
  if (reached <= 1) return result;
  fall_short(result.report, Status::not_reached,
             obstacle ? lacks_form(form, *obstacle)
                      : remark(Code::tolerance_missed, "the error is ", rounded(reached), " times the tolerance"));
  return result;
}

}  // namespace batten::detail::graph
