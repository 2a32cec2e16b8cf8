#pragma once

#include <batten/core/options.hpp>
#include <batten/core/result.hpp>
#include <batten/spline/bspline.hpp>
#include <limits>

#include "support/brute_force.hpp"

namespace support {

/// A result of any scalar, dimension and degree.
struct Outcome {
  batten::CurveData curve;
  std::vector<double> parameters;
  batten::Report report;
  double epsilon;
};

template <class Scalar, int Dim, int Degree>
Outcome outcome(const batten::Result<Scalar, Dim, Degree>& result) {
  return {result.curve,
          {result.parameters.begin(), result.parameters.end()},
          result.report,
          std::numeric_limits<Scalar>::epsilon()};
}

/// Whether any note holds these words.
bool has_note(const batten::Report& report, std::string_view words);

/// What is wrong with a result that claims the promise, by brute force; empty if nothing is.
std::string breach(const Cloud& points, const batten::Options& options, const Outcome& result);

}  // namespace support
