#pragma once

#include <batten/core/graph.hpp>
#include <batten/knots/form.hpp>
#include <batten/ordering/sites.hpp>
#include <batten/spline/knots.hpp>

// What is asked of a function everywhere. A spline has the form if the polyline through its coefficients, at their
// Greville abscissae, has it. With enough knots, such splines come as close to the data as any function of the form.

namespace batten::detail::graph {

/// The vertices of the greatest convex function below the values, or with a sign of -1 of the least concave one above.
inline std::vector<std::size_t> hull_vertices(const std::vector<double>& x, const std::vector<double>& y, double sign) {
  std::vector<std::size_t> hull;
  const auto is_inside = [&](std::size_t a, std::size_t i, std::size_t b) {
    return sign * (y[i] - std::lerp(y[a], y[b], (x[i] - x[a]) / (x[b] - x[a]))) >= 0;
  };
  for (std::size_t i = 0; i < y.size(); hull.push_back(i++)) {
    while (hull.size() > 1 && is_inside(hull.end()[-2], hull.back(), i)) hull.pop_back();
  }
  return hull;
}

/// Puts the values between the vertices on the lines that join those.
inline void join_vertices(const std::vector<double>& x, std::vector<double>& y,
                          const std::vector<std::size_t>& vertices) {
  for (std::size_t k = 1; k < vertices.size(); ++k) {
    const std::size_t a = vertices[k - 1];
    const std::size_t b = vertices[k];
    for (std::size_t i = a + 1; i < b; ++i) y[i] = std::lerp(y[a], y[b], (x[i] - x[a]) / (x[b] - x[a]));
  }
}

inline void take_hull(const std::vector<double>& x, std::vector<double>& y, double sign) {
  join_vertices(x, y, hull_vertices(x, y, sign));
}

struct Form {
  double way = 0;   // 1 if it must rise, and -1 if it must fall.
  double bend = 0;  // 1 if it must be convex, and -1 if concave.
  double low = -unlimited;
  double high = unlimited;

  static Form of(const Graph& data) {
    const auto sign = [](bool up, bool down) { return up ? 1.0 : down ? -1.0 : 0.0; };
    return {sign(data.monotone == Monotone::increasing, data.monotone == Monotone::decreasing),
            sign(data.convexity == Convexity::convex, data.convexity == Convexity::concave),
            data.at_least.value_or(-unlimited), data.at_most.value_or(unlimited)};
  }

  [[nodiscard]] bool asks_anything() const { return way != 0 || bend != 0 || is_finite(low) || is_finite(high); }

  /// For the values (y - centre) / scale.
  [[nodiscard]] Form in_frame(double centre, double scale) const {
    const auto moved = [&](double bound) { return is_finite(bound) ? (bound - centre) / scale : bound; };
    return {way, bend, moved(low), moved(high)};
  }

  /// Calls `visit(first, slopes, room)` for each inequality that starts at the vertex `first`, of a polyline that ends
  /// before `end`. The room is negative if it is broken.
  template <std::invocable<std::size_t> X, std::invocable<std::size_t> Y,
            std::invocable<std::size_t, std::span<const double>, double> Visit>
  void for_each_bound(std::size_t first, std::size_t end, const X& x, const Y& y, const Visit& visit) const {
    if (is_finite(low)) visit(first, std::array{1.0}, y(first) - low);
    if (is_finite(high)) visit(first, std::array{-1.0}, high - y(first));
    if (way != 0 && first + 1 < end) visit(first, std::array{-way, way}, way * (y(first + 1) - y(first)));
    if (bend == 0 || first + 2 >= end) return;
    // How far the middle vertex is below the line through its neighbours.
    const double share = (x(first + 1) - x(first)) / (x(first + 2) - x(first));
    const double sag = (1 - share) * (y(first) - y(first + 1)) + share * (y(first + 2) - y(first + 1));
    visit(first, std::array{bend * (1 - share), -bend, bend * share}, bend * sag);
  }

  /// Removes what rounding leaves of a breach.
  void repair(const std::vector<double>& x, std::vector<double>& y) const {
    if (bend != 0) take_hull(x, y, bend);
    for (std::size_t i = 0; i < y.size(); ++i) {
      y[i] = std::clamp(i > 0 && way * (y[i] - y[i - 1]) < 0 ? y[i - 1] : y[i], low, high);
    }
  }
};

/// Holds the engine to a form. It fits the graph as a plane curve, with x for its parameter.
/// It is a template so that a compiler which sees no graph sees no rule either, and does not compile this one on a
/// guess.
template <int Dim>
requires(Dim == 2) class FormRule final : public SpanRule<Dim> {
 public:
  explicit FormRule(const Form& form) : form_(form) {}

  [[nodiscard]] bool holds(const SplineModel<Dim>& model, std::size_t span) const override {
    bool kept = true;
    for (std::size_t first = span; first <= span + model.degree; ++first) {
      for_each_bound(model, first,
                     [&](std::size_t, std::span<const double>, double room) { kept = kept && room >= -slack(model); });
    }
    return kept;
  }

  void enforce(SplineModel<Dim>& model) const override {
    const double unit = model.problem->options.tolerance;
    qp::Rows bounds(form_width(model.degree));
    bool kept = true;
    for (std::size_t first = 0; first < model.size(); ++first) {
      for_each_bound(model, first, [&](std::size_t at, std::span<const double> slopes, double room) {
        kept = kept && room >= -slack(model);
        const bool is_free = at + slopes.size() > model.front.fixed() && at + model.back.fixed() < model.size();
        if (is_free) bounds.add(at, slopes, room / unit - margin);
      });
    }
    if (kept) return;
    const std::vector<double> moves = least_moves(model, bounds, margin);
    for (std::size_t i = 0; i < moves.size(); ++i) model.control[i][1] += unit * moves[i];
    model.repeat_control();
    model.update_pieces();
  }

 private:
  /// In tolerances. The solver aims at so much room, and may miss by half of it. Along a straight part the margins add
  /// up to a bow, which grows as the square of its spans.
  static constexpr double margin = 1e-6;

  static double slack(const SplineModel<Dim>& model) { return model.problem->rounding / 16; }

  template <std::invocable<std::size_t, std::span<const double>, double> Visit>
  void for_each_bound(const SplineModel<Dim>& model, std::size_t first, const Visit& visit) const {
    const UnitFrame<Dim>& frame = model.problem->frame;
    const auto x = [&](std::size_t i) { return greville(model.knots, model.degree, i); };
    const auto y = [&](std::size_t i) { return model.control[i].y(); };
    form_.in_frame(frame.centre.y(), frame.scale).for_each_bound(first, model.control.size(), x, y, visit);
  }

  Form form_;
};

/// The values of the form that are nearest in least squares, to within `accuracy`.
inline std::vector<double> solve_for_form(const Form& form, const std::vector<double>& x, std::vector<double> y,
                                          const std::vector<double>& weights, double accuracy) {
  qp::Rows metric(form_width(1));
  qp::Rows bounds(form_width(1));
  for (std::size_t i = 0; i < y.size(); ++i) {
    metric.add(i, std::array{1.0}, weights[i]);
    form.for_each_bound(
        i, y.size(), [&](std::size_t k) { return x[k]; }, [&](std::size_t k) { return y[k]; },
        [&](std::size_t first, std::span<const double> slopes, double room) { bounds.add(first, slopes, room); });
  }
  const std::vector<double> changes = qp::least_change({y.size()}, metric, bounds, accuracy);
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += changes[i];
  form.repair(x, y);
  return y;
}

/// The same for any number of values. The weights may be empty. The solver cannot keep thousands of second differences
/// in a row at 0, so many values are first merged into the vertices of a polyline: those of their hull, which has their
/// sharp bends, and some that are evenly spread.
inline std::vector<double> conformed(const Form& form, const std::vector<double>& x, std::vector<double> y,
                                     std::vector<double> weights, double accuracy) {
  constexpr std::size_t spread = 256;
  weights.resize(y.size(), 1);
  const std::size_t stride = y.size() / spread;
  if (form.bend == 0 || stride < 2) return solve_for_form(form, x, std::move(y), weights, accuracy);
  std::vector<std::size_t> vertices = hull_vertices(x, y, form.bend);
  for (std::size_t i = stride; i < y.size(); i += stride) vertices.push_back(i);
  std::ranges::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  std::vector<double> polyline = y;
  join_vertices(x, polyline, vertices);
  // Each vertex moves by the mean of the residuals around it, weighted by its hat function.
  std::vector<double> masses(vertices.size());
  std::vector<double> values(vertices.size());
  for (std::size_t i = 0, k = 0; i < y.size(); ++i) {
    if (i > vertices[k + 1]) ++k;
    const double share = (x[i] - x[vertices[k]]) / (x[vertices[k + 1]] - x[vertices[k]]);
    for (const auto& [own, hat] : {std::pair{k, 1 - share}, {k + 1, share}}) {
      masses[own] += hat * weights[i] / static_cast<double>(stride);
      values[own] += hat * weights[i] / static_cast<double>(stride) * (y[i] - polyline[i]);
    }
  }
  for (std::size_t k = 0; k < vertices.size(); ++k) values[k] = y[vertices[k]] + values[k] / masses[k];
  values = solve_for_form(form, order::pick(x, vertices), std::move(values), masses, accuracy);
  for (std::size_t k = 0; k < vertices.size(); ++k) y[vertices[k]] = values[k];
  join_vertices(x, y, vertices);
  return y;
}

/// Gives a function the form. It moves by no more than rounding if it had that.
inline void conform(Spline<1>& function, const Form& form, double accuracy) {
  std::vector<double> x(function.size());
  std::vector<double> y(function.size());
  bool kept = true;
  for (std::size_t i = 0; i < x.size(); ++i)
    std::tie(x[i], y[i]) = std::pair(greville(function.knots, function.degree, i), function.control[i][0]);
  std::vector<double> repaired = y;
  form.repair(x, repaired);
  for (std::size_t i = 0; i < x.size(); ++i) kept = kept && std::abs(repaired[i] - y[i]) <= accuracy;
  if (!kept) repaired = conformed(form, x, y, {}, accuracy);
  for (std::size_t i = 0; i < x.size(); ++i) function.control[i] = repaired[i];
  function.repeat_control();
}

}  // namespace batten::detail::graph
