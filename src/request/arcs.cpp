// A `CurveRequest` for lines and arcs.

#include <batten/arcs/drawing.hpp>

#include "fitter.hpp"

namespace batten::detail::request {
namespace {

std::vector<Vec<2>> plane_points(const CurveRequest& request, const Indices& points) {
  std::vector<Vec<2>> picked;
  picked.reserve(points.size());
  for (const std::size_t i : points) picked.push_back({request.points[2 * i], request.points[2 * i + 1]});
  return picked;
}

Answer::Curve curve_for(ArcPath path, const Options& options, const Indices& points, std::vector<double> parameters) {
  constexpr double stand_in_share = 1e-3;
  const std::vector<double>& tolerances = options.constraints.tolerances;
  const double tolerance = tolerances.empty() ? options.tolerance : std::ranges::max(tolerances);
  Answer::Curve curve = curve_of(to_data(stand_in_for(path, stand_in_share * tolerance)), 2);
  curve.points = points;
  curve.parameters = std::move(parameters);
  curve.moves = std::move(path.moves);
  return curve;
}

}  // namespace

void validate_arcs(const CurveRequest& request) {
  const CurveRequest usual;
  const std::pair<bool, std::string_view> others[]{{request.degree != usual.degree, "degree"},
                                                   {request.method != usual.method, "method"},
                                                   {!request.foot.empty(), "foot"},
                                                   {request.as_published, "as_published"},
                                                   {request.start.has_value(), "start"},
                                                   {request.unordered, "unordered"},
                                                   {request.auto_tolerance, "auto_tolerance"},
                                                   {request.outliers != 0, "outliers"},
                                                   {request.min_radius != 0, "min_radius"},
                                                   {!request.obstacles.empty(), "obstacles"},
                                                   {request.clearance != 0, "clearance"},
                                                   {request.even_speed, "even_speed"},
                                                   {request.extrema, "extrema"},
                                                   {request.grid != 0, "grid"},
                                                   {request.convex, "convex"},
                                                   {request.compatible, "compatible"}};
  for (const auto& [is_set, field] : others)
    require(!is_set, Setting{field}, " is for a spline, not for lines and arcs");
  arcs::validate_for_arcs(request.options);
}

Answer fit_arcs(const CurveRequest& request, const std::vector<Stroke>& strokes, const std::vector<Options>& options) {
  require(request.dimension == 2, "the points have ", request.dimension, " coordinates: lines and arcs take 2");
  Answer answer;
  if (strokes.size() == 1) {
    ArcResult one = arcs::run(plane_points(request, strokes[0].points), options[0], *request.lines_and_arcs);
    answer.curves.push_back(curve_for(std::move(one.path), options[0], strokes[0].points, std::move(one.parameters)));
    answer.report = std::move(one.report);
    return answer;
  }
  std::vector<arcs::Stroke> outlines;
  outlines.reserve(strokes.size());
  for (std::size_t k = 0; k < strokes.size(); ++k)
    outlines.push_back({plane_points(request, strokes[k].points), options[k]});
  ArcsResult all = arcs::fit_drawing<2>(std::move(outlines), request.options, *request.lines_and_arcs);
  for (std::size_t k = 0; k < strokes.size(); ++k)
    answer.curves.push_back(
        curve_for(std::move(all.paths[k]), options[k], strokes[k].points, std::move(all.parameters[k])));
  answer.report = std::move(all.report);
  return answer;
}

}  // namespace batten::detail::request
