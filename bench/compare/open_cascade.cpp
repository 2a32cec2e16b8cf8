// Open CASCADE's approximation, at degree 3 with two continuous derivatives.

#include <GeomAPI_PointsToBSpline.hxx>
#include <Geom_BSplineCurve.hxx>
#include <TColgp_Array1OfPnt.hxx>

#include "wire.hpp"

int main() {
  const wire::Request request;
  // The result depends on the units, so the tolerance is made the unit.
  const Eigen::MatrixXd scaled = request.points / request.tolerance;
  const auto count = static_cast<int>(scaled.rows());
  TColgp_Array1OfPnt points(1, count + (request.closed ? 1 : 0));
  for (int i = 0; i < points.Length(); ++i) {
    for (int d = 0; d < scaled.cols(); ++d) points(i + 1).SetCoord(d + 1, scaled(i % count, d));
  }

  opencascade::handle<Geom_BSplineCurve> spline;
  const double seconds = wire::time([&] { spline = GeomAPI_PointsToBSpline(points, 3, 3, GeomAbs_C2, 1.0).Curve(); });

  const TColStd_Array1OfReal& knots = spline->KnotSequence();
  batten::CurveData curve{spline->Degree(), false, {knots.begin(), knots.end()}};
  curve.control_points.resize(spline->NbPoles(), scaled.cols());
  for (int i = 0; i < spline->NbPoles(); ++i) {
    for (int d = 0; d < scaled.cols(); ++d) {
      curve.control_points(i, d) = spline->Pole(i + 1).Coord(d + 1) * request.tolerance;
    }
  }
  wire::reply(seconds, curve);
}
