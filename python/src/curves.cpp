// What a Python `Curve` asks of the library. Its degree and its dimension are values.

#include <batten/foot/newton.hpp>
#include <batten/io/validate.hpp>
#include <batten/spline/arc_length.hpp>
#include <batten/spline/frenet.hpp>
#include <numeric>

#include "binding.hpp"

namespace batten::python {
namespace {

using detail::require;
using detail::Vec;

/// Curves with 3 or more coordinates are measured in this many, as a request fits them. The rest are 0.
constexpr int padded_dimension = 8;

/// Calls `use` with a dimension that holds the curve as a template argument.
template <std::destructible Use>
auto with_dimension(const CurveData& curve, const Use& use) {
  require(curve.dimension() <= padded_dimension, "the curve has ", curve.dimension(),
          " coordinates: it can be measured with up to ", padded_dimension);
  return curve.dimension() <= 2 ? use.template operator()<2>() : use.template operator()<padded_dimension>();
}

template <int Dim>
Vec<Dim> padded(std::span<const double> coordinates) {
  Vec<Dim> point{};
  for (std::size_t axis = 0; axis < coordinates.size(); ++axis) point[axis] = coordinates[axis];
  return point;
}

CurveData data_of(const Array<double>& knots, const Array<double>& control_points, int degree, bool closed) {
  return {degree, closed, {knots.data(), knots.data() + knots.size()}, to_matrix(control_points)};
}

class Curve {
 public:
  Curve(const Array<double>& knots, const Array<double>& control_points, int degree, bool closed)
      : data_(data_of(knots, control_points, degree, closed)) {
    detail::io::validate(data_);
  }

  [[nodiscard]] Document document() const { return {.curves = {data_}}; }

  [[nodiscard]] nb::object derivatives(const Array<double>& parameters, std::size_t order) const {
    return to_numpy(without_gil([&] {
      std::vector<double> values(parameters.size() * dimension());
      for (std::size_t i = 0; i < parameters.size(); ++i)
        add_derivative(parameters.data()[i], order, &values[i * dimension()]);
      return values;
    }));
  }

  [[nodiscard]] nb::object curvatures(const Array<double>& parameters) const {
    std::vector<double> values(parameters.size());
    const auto measure = [&]<int Dim> {
      for (std::size_t i = 0; i < values.size(); ++i) {
        Vec<Dim> first{};
        Vec<Dim> second{};
        add_derivative(parameters.data()[i], 1, &first[0]);
        add_derivative(parameters.data()[i], 2, &second[0]);
        values[i] = detail::curvature_of(first, second);
      }
    };
    without_gil([&] { with_dimension(data_, measure); });
    return to_numpy(std::move(values));
  }

  [[nodiscard]] double length() const {
    return with_dimension(data_, [&]<int Dim> { return ArcLength<double, Dim>(data_).total(); });
  }

  [[nodiscard]] nb::object even_parameters(std::size_t count) const {
    return to_numpy(without_gil([&] {
      return with_dimension(data_, [&]<int Dim> { return ArcLength<double, Dim>(data_).even_parameters(count); });
    }));
  }

  /// The parameters of the points' feet, and their distances.
  [[nodiscard]] nb::tuple feet(const Array<double>& points) const {
    std::vector<double> parameters(points.size() / dimension());
    std::vector<double> distances(parameters.size());
    const auto measure = [&]<int Dim> {
      const detail::NewtonLocator<Dim> locator(detail::checked_spline<Dim>(data_));
      for (std::size_t i = 0; i < parameters.size(); ++i) {
        const auto foot = locator.foot(padded<Dim>(span_of(points).subspan(i * dimension(), dimension())));
        parameters[i] = foot.parameter;
        distances[i] = foot.distance;
      }
    };
    without_gil([&] { with_dimension(data_, measure); });
    return nb::make_tuple(to_numpy(std::move(parameters)), to_numpy(std::move(distances)));
  }

 private:
  [[nodiscard]] std::size_t dimension() const { return static_cast<std::size_t>(data_.dimension()); }

  /// Adds the derivative at `t` to the coordinates in `sum`.
  void add_derivative(double t, std::size_t order, double* sum) const {
    const auto p = static_cast<std::size_t>(data_.degree);
    const std::size_t count = data_.knots.size() - p - 1;
    t = detail::into_domain(t, data_.knots[p], data_.knots[count], data_.closed);
    const std::size_t span = detail::find_span(data_.knots, p, t);
    double weights[detail::max_degree + 1];
    detail::basis(&data_.knots[span + 1], p, t, order, weights);
    for (std::size_t axis = 0; axis < dimension(); ++axis)
      sum[axis] =
          std::inner_product(weights, weights + p + 1, data_.control_points.data() + axis * count + span, sum[axis]);
  }

  CurveData data_;
};

/// The same curve with the knots that the library wants at its ends: those of a closed one repeat exactly, and those of
/// an open one are clamped. SciPy takes any.
nb::tuple with_regular_ends(const Array<double>& knots, const Array<double>& control_points, int degree, bool closed) {
  CurveData curve = data_of(knots, control_points, degree, closed);
  const Eigen::Index count = curve.control_points.rows();
  detail::io::require_degree(degree);
  detail::io::require_axis("t", curve.knots, count, degree);
  require(count > degree, "there are ", count, " control points: degree ", degree, " needs at least ", degree + 1);
  const auto p = static_cast<std::size_t>(degree);
  require(curve.knots[p] < curve.knots.begin()[count], "the knots leave the curve no domain");
  if (closed) {
    detail::extend_knots(curve.knots, p, true);
    curve.control_points.bottomRows(degree) = curve.control_points.topRows(degree).eval();
    return to_tuple(curve);
  }
  CurveData clamped{degree};
  for (int axis = 0; axis < curve.dimension(); ++axis) {
    const double* const values = curve.control_points.col(axis).data();
    const detail::Spline<1> whole{p, false, curve.knots, {values, values + count}};
    const CurveData part = detail::to_data(detail::trim(whole, whole.start(), whole.end()));
    clamped.knots = part.knots;
    clamped.control_points.conservativeResize(part.control_points.rows(), axis + 1);
    clamped.control_points.col(axis) = part.control_points;
  }
  return to_tuple(clamped);
}

/// `table` has a row for each move: from, to, centre and sweep.
nb::object points_on_path(const Array<double>& table, bool closed, const Array<double>& parameters) {
  ArcPath path{std::vector<Move>(table.shape(0)), closed};
  for (std::size_t k = 0; k < path.size(); ++k) {
    const double* const row = table.data() + k * table.shape(1);
    path.moves[k] = {{row[0], row[1]}, {row[2], row[3]}, {row[4], row[5]}, row[6]};
  }
  detail::io::validate(path);
  std::vector<double> values;
  values.reserve(2 * parameters.size());
  for (const double t : span_of(parameters)) std::ranges::copy(path(t), std::back_inserter(values));
  return to_numpy(std::move(values));
}

}  // namespace

void bind_curves(nb::module_& module) {
  nb::class_<Curve>(module, "Curve")
      .def(nb::init<const Array<double>&, const Array<double>&, int, bool>())
      .def("document", &Curve::document)
      .def("derivatives", &Curve::derivatives)
      .def("curvatures", &Curve::curvatures)
      .def("length", &Curve::length)
      .def("even_parameters", &Curve::even_parameters)
      .def("feet", &Curve::feet);
  module.def("with_regular_ends", with_regular_ends);
  module.def("points_on_path", points_on_path);
}

}  // namespace batten::python
