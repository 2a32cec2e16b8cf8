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
  require(samples != 1 && samples <= most_samples, "samples is ", samples, ": it must be from 2 to ", most_samples);
}

/// The parameters of a polyline's vertices. Every knot is among them.
inline std::vector<double> vertex_parameters(const std::vector<Arc<3>>& arcs, double chord_error) {
  std::vector<double> parameters{arcs.front().start};
  const auto take = [&](const Arc<3>& part) { parameters.push_back(part.end); };
  Divider<3, decltype(take)>{chord_deviation<3>, 2, chord_error, take}.divide(arcs);
  return parameters;
}

}  // namespace detail::io

/// Writes points of the curves as `t,x,y[,z]`, after a column `curve` if there are several. Each curve
/// gets `samples` points at equal distances along it. With 0 it gets the vertices of a polyline within a
/// twentieth of the document's tolerance, so that corners stay sharp and a closed curve ends where it starts.
inline void write_csv(std::ostream& out, const Document& document, std::size_t samples = 0) {
  using namespace detail;
  io::validate(document);
  io::require_samples(samples);
  const bool spatial = io::dimension_of(document, "CSV") == 3;
  const bool several = document.curves.size() > 1;
  const double chord_error = io::negligible(document, io::extent_of(document));
  io::print(out, several ? "curve," : "", "t,x,y", spatial ? ",z\n" : "\n");
  for (std::size_t i = 0; i < document.curves.size(); ++i) {
    const CurveData& curve = document.curves[i];
    const std::vector<Arc<3>> arcs = arcs_of<3>(curve);
    for (const double t : samples > 0 ? ArcLength<double, 3>(curve).even_parameters(samples)
                                      : io::vertex_parameters(arcs, chord_error)) {
      const Vec<3> point = io::point_at(arcs, t);
      io::print(out, several ? text(i, ',') : "", t, ',', point.x(), ',', point.y(),
                spatial ? text(',', point.z()) : "", '\n');
    }
  }
}

}  // namespace batten
