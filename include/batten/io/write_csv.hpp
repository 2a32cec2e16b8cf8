#pragma once

#include <batten/io/geometry.hpp>
#include <batten/io/print.hpp>
#include <batten/io/validate.hpp>
#include <batten/spline/arc_length.hpp>
#include <batten/spline/flatten.hpp>

namespace batten {
namespace detail::io {

inline constexpr std::size_t most_samples = 10'000'000;

inline void require_samples(std::size_t samples) {
  require(samples != 1 && samples <= most_samples, Setting{"samples"}, " is ", samples, ": it must be from 2 to ",
          most_samples);
}

/// The parameters of a polyline's vertices. Every knot is among them.
inline std::vector<double> vertex_parameters(const std::vector<Arc<3>>& arcs, double chord_error) {
  std::vector<double> parameters{arcs.front().start};
  const auto take = [&](const Arc<3>& part) { parameters.push_back(part.end); };
  Divider<3, decltype(take)>{chord_deviation<3>, 2, chord_error, take}.divide(arcs);
  return parameters;
}

/// Even steps of the parameter: `samples` in all, or with 0 enough in each span to draw it.
inline std::vector<double> even_steps(const std::vector<Arc<3>>& arcs, std::size_t samples) {
  constexpr std::size_t per_span = 32;
  std::vector<double> parameters{arcs.front().start};
  const auto step_to = [&](double end, std::size_t steps) {
    const double start = parameters.back();
    for (std::size_t k = 1; k <= steps; ++k)
      parameters.push_back(std::lerp(start, end, static_cast<double>(k) / static_cast<double>(steps)));
  };
  if (samples > 0) step_to(arcs.back().end, samples - 1);
  for (std::size_t i = 0; i < arcs.size() && samples == 0; ++i) step_to(arcs[i].end, per_span);
  return parameters;
}

/// Curves with more than three coordinates, such as an arm's joints. They are evaluated three coordinates at a time.
inline void write_wide_csv(std::ostream& out, const std::vector<CurveData>& curves, int dimension,
                           std::size_t samples) {
  print(out, curves.size() > 1 ? "curve,t" : "t");
  for (int d = 1; d <= dimension; ++d) print(out, ",x", d);
  print(out, '\n');
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const auto& [degree, closed, knots, control] = curves[i];
    std::vector<std::vector<Arc<3>>> triples;
    for (int d = 0; d < curves[i].dimension(); d += 3)
      triples.push_back(
          arcs_of<3>({degree, closed, knots, control.middleCols(d, std::min(3, curves[i].dimension() - d))}));
    for (const double t : even_steps(triples.front(), samples)) {
      print(out, curves.size() > 1 ? text(i, ',') : "", t);
      for (int d = 0; d < dimension; ++d)
        print(out, ',', d < curves[i].dimension() ? point_at(triples[static_cast<std::size_t>(d / 3)], t)[d % 3] : 0.0);
      print(out, '\n');
    }
  }
}

}  // namespace detail::io

/// Writes points of the curves as `t,x,y[,z]`, after a column `curve` if there are several. Each curve
/// gets `samples` points at equal distances along it. With 0 it gets the vertices of a polyline within a
/// twentieth of the document's tolerance, so that corners stay sharp and a closed curve ends where it starts.
/// A function y(x) gets even steps of x, which is also its t. With over three coordinates, the columns are
/// `t,x1,x2,...`, at even steps of t.
inline void write_csv(std::ostream& out, const Document& document, std::size_t samples = 0) {
  using namespace detail;
  io::validate(document);
  if (!document.paths.empty()) return write_csv(out, io::with_paths_as_curves(document), samples);
  io::require_samples(samples);
  const int dimension = io::dimension_of(document);
  if (dimension > 3) return io::write_wide_csv(out, document.curves, dimension, samples);
  const bool spatial = dimension == 3;
  const bool several = document.curves.size() > 1;
  const double chord_error = io::negligible(document, io::extent_of(document));
  io::print(out, several ? "curve," : "", "t,x,y", spatial ? ",z\n" : "\n");
  for (std::size_t i = 0; i < document.curves.size(); ++i) {
    const CurveData& curve = document.curves[i];
    const std::vector<Arc<3>> arcs = arcs_of<3>(curve);
    const bool graph = curve.dimension() == 1;
    for (const double t : graph         ? io::even_steps(arcs, samples)
                          : samples > 0 ? ArcLength<double, 3>(curve).even_parameters(samples)
                                        : io::vertex_parameters(arcs, chord_error)) {
      const Vec<3> value = io::point_at(arcs, t);
      const Vec<3> point = graph ? Vec<3>(t, value.x(), 0) : value;
      io::print(out, several ? text(i, ',') : "", t, ',', point.x(), ',', point.y(),
                spatial ? text(',', point.z()) : "", '\n');
    }
  }
}

}  // namespace batten
