#pragma once

// The templated fits, behind plain functions. Each file in methods/ enrols one strategy.

#include <batten/core/options.hpp>
#include <batten/core/report.hpp>
#include <string_view>
#include <vector>

namespace cli {

/// A `batten::Result` whose degree and dimension are known only at run time.
struct Fitted {
  batten::CurveData curve{};
  std::vector<double> parameters{};
  batten::Report report{};
};

/// Fits ordered points, a row for each.
using OrderedFit = Fitted (*)(const Eigen::MatrixXd& points, const batten::Options& options);

/// What tells one compiled fit from another.
struct Method {
  std::string_view name{};  ///< As --method spells it.
  std::string_view foot{};  ///< As --foot spells it; empty if the method has no provider to choose.
  int dimension = 2;
  int degree = 3;
};

/// Makes a fit known to `find_fit`.
void add_fit(const Method& method, OrderedFit fit);

/// Throws, as `find_fit` would, unless the method suits points of some dimension.
void require_method(const Method& wanted);

/// The fit for a method; an empty `foot` means Newton's. Throws `InvalidInput`, listing the choices, if
/// there is none.
OrderedFit find_fit(const Method& wanted);

}  // namespace cli
