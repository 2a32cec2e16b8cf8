// Evaluates a plane cubic at evenly spaced parameters. Answers with the times of batten and of Eigen's Spline
// module, each into a new vector, then of batten into memory that is already there, then their largest difference.

#include <batten/spline/bspline.hpp>
#include <unsupported/Eigen/Splines>

#include "wire.hpp"

int main() {
  const batten::CurveData data = wire::read_curve();
  std::vector<double> parameters = batten::detail::uniform_breaks(static_cast<std::size_t>(wire::read_integer() - 1));

  const batten::BSpline<double, 2> curve(data);
  std::vector<Eigen::Vector2d> ours;
  const double fresh = wire::time([&] { ours = curve(parameters); });
  const double in_place = wire::time([&] { curve.evaluate(parameters, ours); });

  const Eigen::Map<const Eigen::RowVectorXd> knots(data.knots.data(), static_cast<Eigen::Index>(data.knots.size()));
  const Eigen::Spline<double, 2, 3> peer(knots.array(), data.control_points.transpose().array());
  std::vector<Eigen::Vector2d> theirs;
  const double eigen = wire::time([&] {
    theirs = std::vector<Eigen::Vector2d>(parameters.size());
    for (std::size_t i = 0; i < parameters.size(); ++i) theirs[i] = peer(parameters[i]);
  });

  double difference = 0;
  for (std::size_t i = 0; i < ours.size(); ++i) difference = std::max(difference, (ours[i] - theirs[i]).norm());
  wire::write({fresh, eigen, in_place, difference});
}
