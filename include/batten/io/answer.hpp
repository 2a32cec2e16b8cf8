#pragma once

#include <batten/io/document.hpp>
#include <batten/request/answer.hpp>

namespace batten {
namespace detail::io {

inline Eigen::MatrixXd matrix_of(const std::vector<double>& by_rows, std::size_t columns) {
  const std::size_t rows = by_rows.size() / columns;
  Eigen::MatrixXd matrix(rows, columns);
  for (std::size_t k = 0; k < rows * columns; ++k) matrix.data()[k] = by_rows[k % rows * columns + k / rows];
  return matrix;
}

}  // namespace detail::io

/// What a request got, as the writers take it: `save("out.dxf", to_document(answer))`. It has no `sources`.
[[nodiscard]] inline Document to_document(const Answer& answer) {
  Document document{.report = answer.report};
  document.curves.reserve(answer.curves.size());
  for (const Answer::Curve& curve : answer.curves) {
    if (!curve.moves.empty()) {
      document.paths.push_back({curve.moves, curve.closed});
      continue;
    }
    document.curves.push_back({curve.degree, curve.closed, curve.knots,
                               detail::io::matrix_of(curve.control_points, static_cast<std::size_t>(curve.dimension))});
  }
  for (const auto& [kind, x, y] : answer.singular_points) document.singular_points.push_back({kind, {x, y}});
  for (const auto& [x0, y0, x1, y1] : answer.doubtful) document.doubtful.push_back({{x0, y0}, {x1, y1}});
  if (const std::optional<Answer::Field>& field = answer.field) {
    const std::size_t columns = field->knots_y.size() - static_cast<std::size_t>(field->degree) - 1;
    document.field = {field->degree, field->knots_x, field->knots_y,
                      detail::io::matrix_of(field->coefficients, columns)};
  }
  return document;
}

}  // namespace batten
