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

template <int Degree = 3>
double mean_count(const std::vector<support::Points2>& shapes, const std::vector<double>& tolerances) {
  double logarithms = 0;
  for (const support::Points2& points : shapes) {
    for (const double tolerance : tolerances)
      logarithms += std::log(static_cast<double>(batten::fit<Degree>(points, {.tolerance = tolerance}).curve.size()));
  }
  return std::exp(logarithms / static_cast<double>(shapes.size() * tolerances.size()));
}

/// A sine wave of each number of periods and each height.
std::vector<support::Points2> waves(const std::vector<int>& periods, const std::vector<double>& heights) {
  std::vector<support::Points2> all;
  for (const int count : periods) {
    for (const double height : heights) {
      all.push_back(support::trace(
          400, false, [=](double s) { return Eigen::Vector2d(s, height * std::sin(support::tau * count * s)); }));
    }
  }
  return all;
}

/// For a wave whose height swells and fades, so that no two periods are alike.
double count_per_period(int periods, double height, double tolerance) {
  const support::Points2 points = support::trace(100 * periods, false, [=](double s) {
    const double x = periods * s;
    return Eigen::Vector2d(x, height * (1 + 0.2 * std::sin(0.37 * x)) * std::sin(support::tau * x));
  });
  return mean_count({points}, {tolerance}) / periods;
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

// Without the trials of the final pass, the mean is a tenth higher.
TEST_CASE("Waves at fine tolerances keep their mean number of control points") {
  CHECK_THAT(mean_count(waves({4, 5}, {0.05, 0.1, 0.2}), {2e-4, 1e-4, 5e-5, 2e-5, 1e-5, 5e-6}),
             WithinRel(23.1, 2 * margin));
}

// Without the second try of the paced start, the mean is a sixth higher.
TEST_CASE("Steep waves of degree 4 keep their mean number of control points") {
  CHECK_THAT(mean_count<4>(waves({4, 5, 6, 7}, {0.15, 0.2, 0.25}), {5e-5, 2e-5, 1e-5, 5e-6}),
             WithinRel(56.2, 3 * margin));
}

// If equal knots are moved apart under the old control points, the mean is a tenth higher.
TEST_CASE("Waves of degree 5 at very fine tolerances keep their mean number of control points") {
  CHECK_THAT(mean_count<5>(waves({2, 3, 4}, {0.05, 0.1, 0.2}), {3e-7, 1e-7, 3e-8}), WithinRel(32.6, 3 * margin));
}

// One knot that cannot be separated would cost the whole curve its paced start, and double the count.
TEST_CASE("A long wave takes no more control points for each period than a short one") {
  const double height = GENERATE(0.6, 1.2);
  CHECK(count_per_period(256, height, 3e-5) < 1.2 * count_per_period(4, height, 3e-5));
}

// With the usual early exit of the optimiser, the mean is a tenth higher.
TEST_CASE("Airfoils at coarse tolerances keep their mean number of control points") {
  std::vector<support::Points2> airfoils;
  for (const double thickness : {0.08, 0.12, 0.18}) {
    for (const double camber : {0.0, 0.02, 0.04}) airfoils.push_back(airfoil(thickness, camber));
  }
  CHECK_THAT(mean_count(airfoils, {1e-3, 5e-4}), WithinRel(5.83, 3 * margin));
}
