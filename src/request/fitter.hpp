#pragma once

#include "answers.hpp"

// The fits of points in one dimension, behind an interface that does not name it.

namespace batten::detail::request {

/// A line or loop among a request's points.
struct Stroke {
  Indices points;
  bool closed = false;
  Indices corners{};    // Counted within it.
  Indices landmarks{};  // Likewise.
};

/// Each takes the points and the method from the request, and all else from the options.
struct Fitter {
  /// One curve through some of the points, which the options count in this order.
  Answer (*alone)(const CurveRequest& request, const Indices& points, const Options& options);
  /// Curves that fit together. The options count points through the strokes.
  Answer (*together)(const CurveRequest& request, const std::vector<Stroke>& strokes, const Options& options);
  /// Curves on one knot vector. Each stroke has its own options.
  Answer (*compatible)(const CurveRequest& request, const std::vector<Stroke>& strokes,
                       const std::vector<Options>& options);
  /// The outline of each point.
  Indices (*split_at_gaps)(const CurveRequest& request);
};

/// Points with fewer coordinates than `Dim` are padded with zeros, which change no distance.
template <int Dim>
Fitter fitter_for();

/// The rules for a request for lines and arcs that do not depend on its points.
void validate_arcs(const CurveRequest& request);

/// Lines and arcs for each stroke, which has its own options.
Answer fit_arcs(const CurveRequest& request, const std::vector<Stroke>& strokes, const std::vector<Options>& options);

/// Each dimension takes long to compile, so all from 4 up share the fits of this one.
inline constexpr int most_coordinates = 8;

}  // namespace batten::detail::request
