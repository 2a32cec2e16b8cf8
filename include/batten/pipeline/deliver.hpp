#pragma once

#include <batten/verify/crossings.hpp>

// From the unit frame to the caller's coordinates and scalar type.

namespace batten::detail {

/// The numbers of the result.
struct Precision {
  bool in_float;
  double grid = 0;  // If it is not 0, coordinates are multiples of this.

  [[nodiscard]] double epsilon() const {
    return in_float ? std::numeric_limits<float>::epsilon() : std::numeric_limits<double>::epsilon();
  }

  [[nodiscard]] double round(double value) const {
    // Through memory, so that no optimiser drops the conversion to float and back.
    const volatile auto narrow = static_cast<float>(in_float ? value : 0);
    return in_float ? narrow : value;
  }

  [[nodiscard]] double on_grid(double value) const { return grid > 0 ? std::round(value / grid) * grid + 0 : value; }

  BATTEN_NOINLINE void round(std::vector<double>& values) const {
    for (std::size_t i = 0; in_float && i < values.size(); ++i) values[i] = round(values[i]);
  }
};

/// Checks what a strategy's own settings ask of the delivered curve, which is in the unit frame and has its points at
/// `t`. Returns the fault, if any.
template <int Dim>
using OwnCheck = Remark (*)(const void* settings, const Task<Dim>& problem, const Spline<Dim>& curve,
                            const std::vector<double>& t);

/// What is needed of the call once the problem has taken over its points.
template <int Dim>
struct Request {
  const Options& options;
  std::size_t count;
  Vec<Dim> first;
  Vec<Dim> last;
  Precision precision;
  bool promises_shape;
  OwnCheck<Dim> check = nullptr;
  const void* settings = nullptr;
};

/// Moves an open curve's outermost inner knots by a few units in the last place, so that the usual form of de Boor's
/// recurrence, which multiplies by a span's reciprocal width, gives exactly the end points.
BATTEN_COLD inline void sharpen_ends(std::vector<double>& knots, std::size_t degree) {
  constexpr int most_steps = 16;  // Six widths in seven need none.
  for (const bool front : {true, false}) {
    const double old = knots[front ? degree + 1 : knots.size() - degree - 2];
    const double end = front ? knots.front() : knots.back();
    if (old == knots.front() || old == knots.back()) continue;
    double knot = old;
    for (int step = 0; step < most_steps && 1 / (knot - end) * (knot - end) != 1; ++step)
      knot = std::nextafter(knot, end);
    if ((knot - end) / (old - end) > 0.5) std::replace(knots.begin(), knots.end(), old, knot);
  }
}

template <int Dim>
void round_knots(Spline<Dim>& curve, const Precision& precision) {
  if (precision.in_float) {
    const std::vector<float> knots = cast_knots<float>(curve.knots, curve.degree, curve.closed);
    curve.knots.assign(knots.begin(), knots.end());
  } else {
    curve.knots = cast_knots<double>(curve.knots, curve.degree, curve.closed);
  }
}

/// The curve as the caller gets it. Control points that are on the end points stay on them to the bit, so that a
/// motion from rest has no velocity at all.
template <int Dim>
BATTEN_COLD Spline<Dim> deliver(const Task<Dim>& problem, const Request<Dim>& request, Spline<Dim> curve) {
  for (std::size_t i = 0; i < curve.control.size(); ++i) {
    Vec<Dim>& point = curve.control[i];
    const bool in_back = 2 * i >= curve.control.size();
    const bool on_end = !curve.closed && point == (in_back ? problem.points.back() : problem.points.front());
    point = !on_end ? problem.frame.from_unit(point) : in_back ? request.last : request.first;
    for (double& coordinate : point.values) coordinate = request.precision.round(request.precision.on_grid(coordinate));
    require(point.is_finite(), "control point ", i, " is not finite");
  }
  round_knots(curve, request.precision);
  if (request.precision.in_float) return curve;
  // Ends that meet at a sharp tail would cross, in another program, if either were off by its last digit.
  if (!curve.closed && is_ring(problem) && problem.options.constraints.knots.empty())
    sharpen_ends(curve.knots, curve.degree);
  return curve;
}

}  // namespace batten::detail
