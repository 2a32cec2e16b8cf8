#pragma once

#include <batten/fit_together.hpp>
#include <batten/sections/fit_sections.hpp>

namespace batten {

/// Marks sets of points as the sections of one surface, in their order along it: `fit(Compatible{sections}, options)`.
/// They are a range of `Points` or of `Outline`s. It refers to a named range, which must outlive it, and takes over a
/// temporary one.
template <std::ranges::forward_range R>
struct Compatible {
  R sections;  ///< The range, or a reference to it.
  /// For each section, the indices of points that correspond, and so get one parameter. Without any, like places are
  /// found from corners and curvature.
  std::vector<std::vector<std::size_t>> landmarks{};
};

template <class R>
Compatible(R&&, std::vector<std::vector<std::size_t>> = {})
    -> Compatible<std::conditional_t<std::is_lvalue_reference_v<R>, const std::remove_reference_t<R>&, R>>;

namespace detail::sections {

/// Deals out the constraints that count points through all the sections.
template <int Dim>
BATTEN_COLD void deal_constraints(const Constraints& all, std::vector<Given<Dim>>& given) {
  std::size_t count = 0;
  for (const Given<Dim>& own : given) count += own.points.size();
  require_size({"weights"}, all.weights, count, {});
  require_size({"tolerances"}, all.tolerances, count, {});
  require_indices({"corners"}, all.corners, count, {});
  require_indices({"through"}, all.through, count, {});
  for (std::size_t first = 0; Given<Dim> & own : given) {
    const std::size_t end = first + own.points.size();
    for (const auto field : {&Constraints::weights, &Constraints::tolerances}) {
      if (!(all.*field).empty())
        (own.options.constraints.*field).assign((all.*field).data() + first, (all.*field).data() + end);
    }
    for (const auto field : {&Constraints::corners, &Constraints::through}) {
      for (const std::size_t i : all.*field) {
        if (i >= first && i < end) (own.options.constraints.*field).push_back(i - first);
      }
    }
    first = end;
  }
}

template <int Degree, int Dim, std::ranges::forward_range R>
TogetherResult<Dim, Degree> fit_range(const Compatible<R>& asked, const Options& options) {
  static_assert(Degree >= 1 && Degree <= max_degree, "the degree of a fit must be from 1 to 31");
  const auto count = static_cast<std::size_t>(std::ranges::distance(asked.sections));
  require(asked.landmarks.empty() || asked.landmarks.size() == count, "landmarks has ", asked.landmarks.size(),
          " lists: there are ", count, " sections");
  Options common = options;
  common.constraints.weights = common.constraints.tolerances = {};
  common.constraints.corners = common.constraints.through = {};
  if (options.observer) common.observer = std::cref(options.observer);
  std::vector<Given<Dim>> given(count);
  for (std::size_t k = 0; const auto& section : asked.sections) {
    together::Given<Dim> own = together::given_of<Dim>(section, k, options.closed);
    given[k] = {std::move(own.points), common, asked.landmarks.empty() ? Indices{} : asked.landmarks[k]};
    given[k].options.closed = own.closed;
    given[k++].options.constraints.corners = std::move(own.corners);
  }
  deal_constraints(options.constraints, given);
  return together::to_result<Degree>(fit_sections(std::move(given), Degree, kernels_for<Dim, Degree>()));
}

}  // namespace detail::sections

/// Fits curves that share one knot vector and have like places at like parameters, so that they can be lofted or
/// blended. With `Status::ok` each keeps the promise of `fit()`. Closed sections may start anywhere, and one that runs
/// the other way is turned round, with a note.
///
/// Of the constraints it takes `corner_angle` and the end tangents for all sections, and `corners`, `through`,
/// `weights` and `tolerances`, which count the points through all of them.
template <int Degree = 3, class R>
requires Points<std::ranges::range_value_t<R>>
[[nodiscard]] auto fit(const Compatible<R>& sections, const Options& options) {
  return detail::sections::fit_range<Degree, detail::dimension_of<std::ranges::range_value_t<R>>>(sections, options);
}

/// The same for `Outline`s, which have `Dim` coordinates and their own corners.
template <int Degree = 3, int Dim = 2, class R>
requires std::same_as<std::ranges::range_value_t<R>, Outline>
[[nodiscard]] TogetherResult<Dim, Degree> fit(const Compatible<R>& sections, const Options& options) {
  return detail::sections::fit_range<Degree, Dim>(sections, options);
}

}  // namespace batten
