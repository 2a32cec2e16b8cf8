// Guards the number of control points. A single count moves by a few with any change of rounding, so each test takes
// the geometric mean of many fits. If a change lowers a mean, lower its figure here.

#include <batten/fit.hpp>
#include <batten/io/read_points.hpp>

#include "support/catch.hpp"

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
