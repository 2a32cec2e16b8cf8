#pragma once

#include <batten/core/function_ref.hpp>
#include <batten/core/obstacles.hpp>
#include <batten/core/options.hpp>
#include <batten/core/parts.hpp>
#include <batten/request/answer.hpp>
#include <batten/request/requests.hpp>

// What the sources of batten::request share. Each kind of request has `validate`, for the rules that do not depend on
// its data, and `answer`. Both throw `InvalidInput`.

namespace batten::detail::request {

using Indices = std::vector<std::size_t>;

void validate(const CurveRequest& request);
void validate(const GraphRequest& request);
void validate(const ImplicitRequest& request);
void validate(const AlgebraicRequest& request);

Answer answer(const CurveRequest& request);
Answer answer(const GraphRequest& request);
Answer answer(const ImplicitRequest& request);
Answer answer(const AlgebraicRequest& request);

inline constexpr int highest_degree = 5;

/// Calls `use` with the degree as a template argument. It must be from `Degree` to the highest.
template <int Degree = 1, std::destructible Use>
auto with_degree(int degree, const Use& use) {
  if constexpr (Degree < highest_degree) {
    if (degree > Degree) return with_degree<Degree + 1>(degree, use);
  }
  return use.template operator()<Degree>();
}

// curves.cpp

/// Puts the method of a request in place of the name of its strategy.
void name_method(Remark::Wording& wording);

// common.cpp

/// 0, 1, 2 and so on.
Indices first_indices(std::size_t count);

/// The first so many columns of a matrix, row after row.
std::vector<double> by_rows(const Eigen::MatrixXd& matrix, Eigen::Index columns);

/// The first so many coordinates of a curve.
Answer::Curve curve_of(const CurveData& curve, int dimension);

/// A caller's curve, with zeros for the coordinates that it lacks. Its control points must be whole.
CurveData padded_curve(const Answer::Curve& curve, int dimension);

/// The number of points. Throws unless they are whole and finite.
std::size_t count_points(std::span<const double> coordinates, int dimension);

/// The points of each outline, from the outline of each of so many points.
std::vector<Indices> gather_outlines(std::span<const std::size_t> outlines, std::size_t count);

/// Throws the rule, followed by the choices as in "a, b or c", unless the value is among them.
void require_among(const std::string& value, const std::vector<std::string>& choices, const Remark& rule);

void validate_noise(const Options& options, bool auto_tolerance, double outliers);

/// Whether points are fitted as `Noisy`.
bool is_noisy(const Options& options, bool auto_tolerance, double outliers);

// parts.cpp

/// Fits the part with this index, on so many threads and within so many seconds.
using PartFit = FunctionRef<Answer(std::size_t, int threads, double time_limit)>;

/// Fits the parts side by side, sharing the threads and the time limit, and merges their curves and reports.
Answer fit_parts(const std::vector<Part>& parts, const Options& options, Counting counting, PartFit fit);

}  // namespace batten::detail::request
