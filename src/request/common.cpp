// Rules and choices that several kinds of request share.

#include <batten/core/point_view.hpp>
#include <batten/noise/fit_readings.hpp>
#include <numeric>

#include "answers.hpp"

namespace batten::detail::request {

Indices first_indices(std::size_t count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), std::size_t{0});
  return indices;
}

std::vector<double> by_rows(const Eigen::MatrixXd& matrix, Eigen::Index columns) {
  std::vector<double> values;
  values.reserve(static_cast<std::size_t>(matrix.rows() * columns));
  for (Eigen::Index k = 0; k < matrix.rows() * columns; ++k) values.push_back(matrix(k / columns, k % columns));
  return values;
}

Answer::Curve curve_of(const CurveData& curve, int dimension) {
  return {curve.degree, dimension, curve.closed, curve.knots, by_rows(curve.control_points, dimension)};
}

CurveData padded_curve(const Answer::Curve& curve, int dimension) {
  const Eigen::Index rows = std::ssize(curve.control_points) / curve.dimension;
  CurveData data{curve.degree, curve.closed, curve.knots, Eigen::MatrixXd::Zero(rows, dimension)};
  for (Eigen::Index k = 0; k < rows * curve.dimension; ++k)
    data.control_points(k / curve.dimension, k % curve.dimension) = curve.control_points.begin()[k];
  return data;
}

std::size_t count_points(std::span<const double> coordinates, int dimension) {
  const auto each = static_cast<std::size_t>(dimension);
  require(!coordinates.empty(), "there are no points");
  require(coordinates.size() % each == 0, "there are ", coordinates.size(),
          " coordinates, which is no multiple of the ", each, " of each point");
  for (std::size_t k = 0; k < coordinates.size(); ++k) {
    if (!is_finite(coordinates[k])) require_coordinate(k / each, coordinates[k]);
  }
  return coordinates.size() / each;
}

std::vector<Indices> gather_outlines(std::span<const std::size_t> outlines, std::size_t count) {
  require(outlines.size() == count, "outlines has ", outlines.size(), " values: there are ", count, " points");
  std::vector<Indices> gathered;
  for (std::size_t i = 0; i < count; ++i) {
    require(outlines[i] < count, "point ", PointIndex{i}, " is on outline ", outlines[i],
            ": outlines are numbered from 0, and none is left out");
    gathered.resize(std::max(gathered.size(), outlines[i] + 1));
    gathered[outlines[i]].push_back(i);
  }
  for (std::size_t k = 0; k < gathered.size(); ++k) require(!gathered[k].empty(), "outline ", k, " has no points");
  return gathered;
}

void require_among(const std::string& value, const std::vector<std::string>& choices, const Remark& rule) {
  std::string list;
  for (const std::string& choice : choices)
    list += text(list.empty() ? "" : choice == choices.back() ? " or " : ", ", choice);
  require(std::ranges::count(choices, value) > 0, rule, choices.size() == 1 ? "only " : "", list);
}

namespace {

bool fixes_count(const Constraints& c) { return c.control_points > 0 || !c.knots.empty(); }

}  // namespace

void validate_noise(const Options& options, bool auto_tolerance, double outliers) {
  const Setting automatic{"auto_tolerance"};
  const Setting given{options.tolerance > 0 ? "tolerance" : "tolerances"};
  require(!auto_tolerance || !noise::has_tolerance(options), automatic, " leaves no use for ", given,
          ": give one or the other");
  require(outliers >= 0 && outliers <= noise::most_outliers, Setting{"outliers"}, " is ", outliers,
          ": it must be a share from 0 to ", noise::most_outliers);
  require(outliers == 0 || auto_tolerance || noise::has_tolerance(options) || fixes_count(options.constraints),
          Setting{"tolerance"}, " 0 leaves no outliers: give a larger one, or ", automatic);
}

/// With a tolerance, `Noisy` changes the fit only where there are strays, noise along the curve or repeated time
/// stamps.
bool is_noisy(const Options& options, bool auto_tolerance, double outliers) {
  if (auto_tolerance || outliers > 0) return true;
  const Constraints& c = options.constraints;
  const bool repeats = std::ranges::adjacent_find(c.parameters) != c.parameters.end();
  return noise::has_tolerance(options) ? repeats || options.norm != Norm::max : repeats && fixes_count(c);
}

}  // namespace batten::detail::request
