// An `ImplicitRequest` or an `AlgebraicRequest`.

#include <batten/fit_algebraic.hpp>
#include <batten/fit_implicit.hpp>
#include <batten/io/formula.hpp>

#include "answers.hpp"

namespace batten::detail::request {
namespace {

template <int Degree, PlaneFunction F>
Answer fit_zeros(const F& function, const ImplicitRequest& request) {
  const auto [x0, y0, x1, y1] = request.box;
  const ZeroSet<F> zeros{function, {{x0, y0}, {x1, y1}}};
  const ZeroSetResult<Degree> result =
      request.method == "tracing"
          ? fit<Degree>(zeros, request.options, Tracing{})
          : fit<Degree>(zeros, request.options, Evolution{.as_published = request.as_published});
  Answer answer{.report = result.report, .proved = result.proved};
  for (const CurveData curve : result.curves) answer.curves.push_back(curve_of(curve, 2));
  for (const auto& [kind, at] : result.singular_points) answer.singular_points.push_back({kind, at.x(), at.y()});
  for (const auto& [low, high] : result.doubtful) answer.doubtful.push_back({low.x(), low.y(), high.x(), high.y()});
  return answer;
}

using PlanePoints = std::vector<std::array<double, 2>>;

std::vector<PlanePoints> outlines_of(const AlgebraicRequest& request) {
  const std::size_t count = count_points(request.points, 2);
  std::vector<PlanePoints> outlines;
  for (const Indices& points :
       request.outlines.empty() ? std::vector(1, first_indices(count)) : gather_outlines(request.outlines, count)) {
    PlanePoints& outline = outlines.emplace_back(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      outline[i] = {request.points[2 * points[i]], request.points[2 * points[i] + 1]};
  }
  return outlines;
}

/// The curves add little to the field's error, and keep within a tolerance that it meets.
double curve_tolerance(const Box<>& domain, const Report& report, const Options& options) {
  constexpr double error_share = 0.25;  // Of the rms error, which the curves then raise by a few hundredths.
  constexpr double unseen = 1e-5;       // Of the domain: no drawing shows less.
  constexpr double finest = 2e-8;       // Of the domain: a little above what `AlgebraicShape::curves` takes.
  const double size = std::max(domain.max.x() - domain.min.x(), domain.max.y() - domain.min.y());
  const double error = options.norm == Norm::max   ? report.max_error
                       : options.norm == Norm::rms ? report.rms_error
                                                   : report.mean_error;
  const double close = std::max(error_share * report.rms_error, unseen * size);
  return error < options.tolerance ? std::clamp(options.tolerance - error, finest * size, close) : close;
}

Answer::Field field_of(const FieldData& field) {
  return {field.degree, field.knots_x, field.knots_y, by_rows(field.coefficients, field.coefficients.cols())};
}

template <int Degree>
Answer fit_shape(const std::vector<PlanePoints>& outlines, const AlgebraicRequest& request) {
  const Abff strategy{.coefficients = request.coefficients, .seed = request.seed, .as_published = request.as_published};
  const AlgebraicResult<Degree> result = request.unordered
                                             ? fit<Degree>(Unordered{outlines.front()}, request.options, strategy)
                                             : fit<Degree>(outlines, request.options, strategy);
  Answer answer{.report = result.report, .field = field_of(result.shape.field())};
  const double tolerance = curve_tolerance(result.shape.field().domain(), result.report, request.options);
  for (const CurveData curve : result.shape.curves(tolerance)) answer.curves.push_back(curve_of(curve, 2));
  return answer;
}

}  // namespace

void validate(const ImplicitRequest& request) {
  require_within("degree", request.degree, 1, highest_degree);
  require_among(request.method, {"evolution", "tracing"},
                remark(Code::none, Setting{"method"}, " is ", request.method, ": it must be "));
  require(!request.as_published || request.method == "evolution", Setting{"as_published"}, " is for ",
          Setting{"method"}, " evolution: tracing is our own");
  require(request.formula.empty() || !request.function, "formula and function are both set: give one or the other");
}

Answer answer(const ImplicitRequest& request) {
  return with_degree(request.degree, [&]<int Degree> {
    return request.function ? fit_zeros<Degree>(request.function, request)
                            : fit_zeros<Degree>(Formula(request.formula), request);
  });
}

void validate(const AlgebraicRequest& request) {
  require_within("degree", request.degree, 2, highest_degree);
  require(!request.unordered || request.outlines.empty(),
          "outlines is set, but those of unordered points are found by the fit");
}

Answer answer(const AlgebraicRequest& request) {
  const std::vector<PlanePoints> outlines = outlines_of(request);
  return with_degree<2>(request.degree, [&]<int Degree> { return fit_shape<Degree>(outlines, request); });
}

}  // namespace batten::detail::request
