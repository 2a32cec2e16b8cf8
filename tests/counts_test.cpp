// Guards the number of control points. A single count moves by a few with any change of rounding, so each test takes
// the geometric mean of many fits. If a change lowers a mean, lower its figure here.

#include <batten/fit.hpp>
#include <batten/io/read_points.hpp>

#include "support/catch.hpp"
#include "support/shapes.hpp"

namespace {

using batten::Effort;
using batten::Options;

struct DataSet {
  const char* name;
  bool closed;
};

struct Survey {
  std::vector<DataSet> sets;
  std::vector<double> tolerances;  // As shares of the size of each set.
  Eigen::Index first_points;
};

const Survey smooth{{{"circle", true},
                     {"flower", true},
                     {"heart", true},
                     {"peanut", true},
                     {"superellipse", true},
                     {"lissajous", true},
                     {"tight-spiral", false},
                     {"helix", false}},
                    {3e-3, 1e-3, 3e-4, 1e-4, 1e-5},
                    6};

const Survey traced{
    {{"africa", true}, {"madagascar", true}, {"serif-S", true}, {"serif-ampersand", true}}, {1e-2, 6e-3, 3e-3}, 4};

/// A loop that starts elsewhere, or an open curve without its first few points.
Eigen::MatrixXd starting_at(const Eigen::MatrixXd& points, bool closed, Eigen::Index choice) {
  if (!closed) return points.bottomRows(points.rows() - 3 * choice);
  const Eigen::Index first = points.rows() * choice / 13;
  Eigen::MatrixXd turned(points.rows(), points.cols());
  for (Eigen::Index i = 0; i < points.rows(); ++i) turned.row(i) = points.row((first + i) % points.rows());
  return turned;
}

template <int Dim>
double count_of(const Eigen::MatrixXd& points, const Options& options) {
  const auto result = batten::fit(points.leftCols<Dim>(), options);
  CHECK(result.ok());
  return static_cast<double>(result.curve.size());
}

double mean_count(const Survey& survey, Options options) {
  double logarithms = 0;
  double fits = 0;
  for (const DataSet& set : survey.sets) {
    const Eigen::MatrixXd all = batten::read_points(BATTEN_DATA_DIR "/" + std::string(set.name) + ".csv").points;
    const double size = (all.colwise().maxCoeff() - all.colwise().minCoeff()).maxCoeff();
    options.closed = set.closed;
    for (Eigen::Index choice = 0; choice < survey.first_points; ++choice) {
      const Eigen::MatrixXd points = starting_at(all, set.closed, choice);
      for (const double share : survey.tolerances) {
        options.tolerance = share * size;
        logarithms += std::log(points.cols() == 2 ? count_of<2>(points, options) : count_of<3>(points, options));
        ++fits;
      }
    }
  }
  return std::exp(logarithms / fits);
}

double mean_count(const std::vector<support::Points2>& shapes, const std::vector<double>& tolerances) {
  double logarithms = 0;
  for (const support::Points2& points : shapes) {
    for (const double tolerance : tolerances)
      logarithms += std::log(static_cast<double>(batten::fit(points, {.tolerance = tolerance}).curve.size()));
  }
  return std::exp(logarithms / static_cast<double>(shapes.size() * tolerances.size()));
}

support::Points2 sine(int periods, double height) {
  return support::trace(400, false,
                        [=](double s) { return Eigen::Vector2d(s, height * std::sin(support::tau * periods * s)); });
}

/// From the tail over the nose and back, with the thickness of NACA's four-digit series.
support::Points2 airfoil(double thickness, double camber) {
  return support::trace(400, false, [=](double s) {
    const double root = std::cos(support::tau / 2 * s);
    const double x = root * root;
    const double half = 0.2969 * std::abs(root) + x * (-0.126 + x * (-0.3516 + x * (0.2843 - 0.1015 * x)));
    return Eigen::Vector2d(x, std::copysign(5 * thickness * half, root) + 4 * camber * x * (1 - x));
  });
}

constexpr double margin = 0.02;

}  // namespace

TEST_CASE("Smooth shapes keep their mean number of control points") {
  CHECK_THAT(mean_count(smooth, {}), WithinRel(14.57, margin));
  CHECK_THAT(mean_count(smooth, {.effort = Effort::fast}), WithinRel(31.8, margin));
}

TEST_CASE("Traced outlines keep their mean number of control points") {
  CHECK_THAT(mean_count(traced, {}), WithinRel(36.65, margin));
  CHECK_THAT(mean_count(traced, {.effort = Effort::fast}), WithinRel(68.1, margin));
  CHECK_THAT(mean_count(traced, {.fewest = batten::Fewest::segments}), WithinRel(46.0, margin));
}

// Without the trials of the final pass, or the second try of the paced start, the mean is 7% higher.
TEST_CASE("Waves at fine tolerances keep their mean number of control points") {
  std::vector<support::Points2> waves;
  for (const int periods : {4, 5}) {
    for (const double height : {0.05, 0.1, 0.2}) waves.push_back(sine(periods, height));
  }
  CHECK_THAT(mean_count(waves, {2e-4, 1e-4, 5e-5, 2e-5, 1e-5, 5e-6}), WithinRel(23.1, 2 * margin));
}

// With the usual early exit of the optimiser, the mean is a tenth higher.
TEST_CASE("Airfoils at coarse tolerances keep their mean number of control points") {
  std::vector<support::Points2> airfoils;
  for (const double thickness : {0.08, 0.12, 0.18}) {
    for (const double camber : {0.0, 0.02, 0.04}) airfoils.push_back(airfoil(thickness, camber));
  }
  CHECK_THAT(mean_count(airfoils, {1e-3, 5e-4}), WithinRel(5.83, 3 * margin));
}
