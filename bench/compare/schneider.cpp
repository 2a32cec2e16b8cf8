// Schneider's algorithm in lib2geom. Its pieces are joined into one spline with triple knots.

#include <2geom/bezier-utils.h>
#include <2geom/point.h>

#include "wire.hpp"

int main() {
  const wire::Request request;
  // The result depends on the units, so the tolerance is made the unit.
  const Eigen::MatrixXd scaled = request.points / request.tolerance;
  std::vector<Geom::Point> points;
  for (Eigen::Index i = 0; i < scaled.rows(); ++i) points.emplace_back(scaled(i, 0), scaled(i, 1));
  if (request.closed) points.push_back(points.front());

  std::vector<Geom::Point> beziers(4 * points.size());
  int pieces = 0;
  const double seconds = wire::time([&] {
    pieces = Geom::bezier_fit_cubic_r(beziers.data(), points.data(), static_cast<int>(points.size()), 1.0,
                                      static_cast<unsigned>(points.size()));
  });
  if (pieces <= 0) return 1;

  batten::CurveData curve{3, false, {0}, Eigen::MatrixXd(3 * pieces + 1, 2)};
  for (int i = 0; i <= pieces; ++i) curve.knots.insert(curve.knots.end(), 3, i);
  curve.knots.push_back(pieces);
  for (int i = 0; i < 4 * pieces; ++i) {
    const Geom::Point point = beziers[static_cast<std::size_t>(i)] * request.tolerance;
    curve.control_points.row(i - i / 4) << point.x(), point.y();
  }
  wire::reply(seconds, curve);
}
