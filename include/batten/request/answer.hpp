#pragma once

#include <algorithm>
#include <array>
#include <batten/core/arc_path.hpp>
#include <batten/core/error.hpp>
#include <batten/core/report.hpp>
#include <batten/core/singularity.hpp>
#include <batten/spline/basis.hpp>
#include <optional>
#include <vector>

namespace batten {

/// What a request gets: the best that was found, whatever the status.
struct Answer {
  /// A B-spline, laid out as `CurveData` is.
  struct Curve {
    int degree = 3;
    int dimension = 2;
    bool closed = false;
    /// `degree + 1` more than the control points that are stored.
    std::vector<double> knots{};
    /// Point after point. A closed curve repeats its first `degree` control points at the end.
    std::vector<double> control_points{};
    /// The points that it was fitted to, as indices into those of its request. A zero set's curves have none.
    std::vector<std::size_t> points{};
    /// For each of those, the parameter of its foot.
    std::vector<double> parameters{};
    /// If lines and arcs were asked for, these are the result. The B-spline then only stands in for them: it has their
    /// parameter, and is within a thousandth of the tolerance.
    std::vector<Move> moves{};

    /// The number of control points, without a closed curve's repeats.
    [[nodiscard]] std::size_t size() const { return knots.size() - 1 - unsigned_degree() * (closed ? 2 : 1); }
    /// Where its domain starts.
    [[nodiscard]] double start() const { return knots[unsigned_degree()]; }
    /// Where its domain ends.
    [[nodiscard]] double end() const { return knots[knots.size() - 1 - unsigned_degree()]; }
    /// The point at `t`, or a derivative there. Outside its domain a closed curve repeats, and an open one stays at its
    /// end.
    [[nodiscard]] std::vector<double> operator()(double t, std::size_t derivative = 0) const;

   private:
    [[nodiscard]] std::size_t unsigned_degree() const { return static_cast<std::size_t>(degree); }
  };

  /// A point of a zero set at which the gradient vanishes.
  struct SingularPoint {
    Singularity kind = Singularity::higher;
    double x = 0;
    double y = 0;
  };

  /// A tensor-product B-spline function of x and y, as `FieldData` is.
  struct Field {
    int degree = 2;
    std::vector<double> knots_x{};
    std::vector<double> knots_y{};
    std::vector<double> coefficients{};  ///< With n of them along y, number i n + j weighs N_i(x) N_j(y).
  };

  /// What one of several requests got.
  struct Part {
    std::size_t curves = 0;  ///< How many of the curves are its own.
    Report report{};         ///< Over those alone.
  };

  /// In the order of the requests and of their outlines.
  std::vector<Curve> curves{};
  /// Over all the curves. It counts points through the `points` of each curve in turn.
  Report report{};
  /// One for each request.
  std::vector<Part> parts{};
  /// Of a zero set, in order of x.
  std::vector<SingularPoint> singular_points{};
  /// The boxes in which a zero set could not be decided, each as `ImplicitRequest::box`.
  std::vector<std::array<double, 4>> doubtful{};
  /// Whether it was proved that no branch of an `ImplicitRequest` is missing.
  bool proved = false;
  /// The function that an `AlgebraicRequest` asked for. It is negative inside.
  std::optional<Field> field{};

  /// Whether the status is `Status::ok`.
  [[nodiscard]] bool ok() const { return report.status == Status::ok; }
};

inline std::vector<double> Answer::Curve::operator()(double t, std::size_t derivative) const {
  detail::require(detail::is_finite(t), "the parameter is ", t, ": it must be finite");
  const std::size_t p = unsigned_degree();
  if (closed) t -= std::floor((t - start()) / (end() - start())) * (end() - start());
  t = std::clamp(t, start(), end());
  // The end of the domain belongs to the last span that is not empty.
  const double* const first = knots.data() + p + 1;
  const double* const last = std::lower_bound(first, knots.data() + knots.size(), end());
  const auto span = static_cast<std::size_t>(std::upper_bound(first, last, t) - first);
  std::vector<double> weights(p + 1);
  detail::basis(knots.data() + span + 1, p, t, derivative, weights.data());
  std::vector<double> point(static_cast<std::size_t>(dimension));
  for (std::size_t k = 0; k < weights.size() * point.size(); ++k)
    point[k % point.size()] += weights[k / point.size()] * control_points[span * point.size() + k];
  return point;
}

}  // namespace batten
