// What a Python `Function` and `Field` ask of the library.

#include <batten/spline/spline_function.hpp>
#include <batten/spline/tensor_spline.hpp>

#include "binding.hpp"

namespace batten::python {
namespace {

nb::object function_values(const SplineFunction& function, const Array<double>& x, int order) {
  return to_numpy(without_gil([&] {
    std::vector<double> values(x.size());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = function.derivative(x.data()[i], order);
    return values;
  }));
}

/// The values at x0, y0, x1, y1 and so on, of a field whose degree is `Degree` or more.
template <int Degree = 2>
std::vector<double> field_values(const FieldData& data, std::span<const double> points) {
  if constexpr (Degree < detail::shared_field_degree) {
    if (data.degree > Degree) return field_values<Degree + 1>(data, points);
  }
  const TensorSpline<Degree> field(data);
  std::vector<double> values(points.size() / 2);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = field({points[2 * i], points[2 * i + 1]});
  return values;
}

}  // namespace

void bind_functions(nb::module_& module) {
  const auto of_document = [](SplineFunction* function, const Document& document) {
    new (function) SplineFunction(document.curves.at(0));
  };
  nb::class_<SplineFunction>(module, "Function")
      .def("__init__", of_document)
      .def("derivatives", function_values)
      .def("integral", &SplineFunction::integral);
  module.def("field_values", [](std::vector<double> knots_x, std::vector<double> knots_y,
                                const Array<double>& coefficients, int degree, const Array<double>& points) {
    const FieldData data{degree, std::move(knots_x), std::move(knots_y), to_matrix(coefficients)};
    return to_numpy(without_gil([&] { return field_values(data, span_of(points)); }));
  });
}

}  // namespace batten::python
