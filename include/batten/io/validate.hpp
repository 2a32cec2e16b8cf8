#pragma once

#include <batten/io/document.hpp>
#include <batten/spline/blossom.hpp>

namespace batten::detail::io {

/// The highest degree that files may hold.
inline constexpr int highest_degree = 25;

inline void require_degree(int degree) {
  require(degree >= 1 && degree <= highest_degree, "degree is ", degree, ": it must be from 1 to ", highest_degree);
}

inline void require_axis(std::string_view field, const std::vector<double>& knots, Eigen::Index count, int degree) {
  require(std::ssize(knots) == count + degree + 1, field, " has ", knots.size(), " values: ", count,
          " coefficients of degree ", degree, " need ", count + degree + 1);
  require(all_finite(knots.data(), std::ssize(knots)) && std::is_sorted(knots.begin(), knots.end()), field,
          " must be finite and must not decrease");
}

inline void validate(const CurveData& curve) {
  const Eigen::MatrixXd& control = curve.control_points;
  require_degree(curve.degree);
  checked_spline<3>(curve);
  require(control.cols() >= 1, "control points have no coordinates");
  for (Eigen::Index i = 0; curve.closed && i < curve.degree; ++i) {
    const Eigen::Index repeat = control.rows() - curve.degree + i;
    for (Eigen::Index d = 0; d < control.cols(); ++d) {
      require(control(i, d) == control(repeat, d), "control point ", repeat,
              " is not a repeat: a closed curve ends with its first ", curve.degree, " control points");
    }
  }
}

inline void validate(const ArcPath& path) {
  constexpr double slack = 1e-6;  // Of an arc's length and its distance from the origin: far more than rounding.
  require(!path.moves.empty(), "it has no moves");
  for (std::size_t k = 0; k < path.size(); ++k) {
    const Move& move = path.moves[k];
    require(all_finite(move.from.data(), 2) && all_finite(move.to.data(), 2) && all_finite(move.centre.data(), 2) &&
                is_finite(move.length()),
            "move ", k, " is not finite");
    require(std::abs(move.sweep) <= 2 * std::numbers::pi, "move ", k, " turns by more than a whole circle");
    require((k == 0 && !path.closed) || move.from == path.moves[(k + path.size() - 1) % path.size()].to, "move ", k,
            " does not start where the one before it ends");
    const Move::Place end = move(std::nextafter(1.0, 0.0));
    require(
        std::hypot(end[0] - move.to[0], end[1] - move.to[1]) <= slack * (move.length() + std::hypot(end[0], end[1])),
        "move ", k, " does not end where its centre and its sweep take it");
  }
}

inline void validate(const FieldData& field) {
  require_degree(field.degree);
  require_axis("knots_x", field.knots_x, field.coefficients.rows(), field.degree);
  require_axis("knots_y", field.knots_y, field.coefficients.cols(), field.degree);
  require(all_finite(field.coefficients.data(), field.coefficients.size()), "a coefficient of the field is not finite");
}

inline void validate(const Source& source, bool has_curve) {
  const Eigen::MatrixXd& points = source.points;
  require(points.rows() == 0 || points.cols() >= 2, "a source's points need at least 2 coordinates");
  require(all_finite(points.data(), points.size()), "a source's points must be finite");
  require(source.parameters.empty() || (has_curve && std::ssize(source.parameters) == points.rows() &&
                                        all_finite(source.parameters.data(), points.rows())),
          "a source's parameters must be finite, one for each point, on the curve with the source's index");
}

/// Throws unless the document can be written, and read again.
inline void validate(const Document& document) {
  for (std::size_t i = 0; i < document.curves.size(); ++i) {
    about(text("curve ", i), [&] { validate(document.curves[i]); });
  }
  for (std::size_t i = 0; i < document.paths.size(); ++i) about(text("path ", i), [&] { validate(document.paths[i]); });
  require(is_finite(document.unit) && document.unit >= 0, "unit is ", document.unit,
          ": it must be finite and not negative");
  for (const SingularPoint& point : document.singular_points) {
    require(all_finite(point.at.data(), 2), "a singular point is not finite");
  }
  for (const Box<>& box : document.doubtful) {
    require(all_finite(box.min.data(), 2) && all_finite(box.max.data(), 2), "a doubtful box is not finite");
  }
  for (std::size_t i = 0; i < document.sources.size(); ++i)
    validate(document.sources[i], i < document.curves.size() + document.paths.size());
  if (document.field) validate(*document.field);
  require(
      !document.origin || (std::abs(document.origin->longitude) <= 360 && std::abs(document.origin->latitude) <= 90),
      "the origin is no place on Earth");
  require(is_finite(document.tolerance) && document.tolerance >= 0, "tolerance is ", document.tolerance,
          ": it must be finite and not negative");
}

}  // namespace batten::detail::io
