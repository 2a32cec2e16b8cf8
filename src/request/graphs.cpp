// A `GraphRequest`.

#include <batten/fit_graph.hpp>

#include "answers.hpp"

namespace batten::detail::request {

void validate(const GraphRequest& request) {
  detail::validate(request.options);
  validate_noise(request.options, request.auto_tolerance, request.outliers);
  require_within("degree", request.degree, 1, highest_degree);
}

Answer answer(const GraphRequest& request) {
  const noise::Provenance provenance{.noisy = is_noisy(request.options, request.auto_tolerance, request.outliers),
                                     .outliers = request.outliers};
  GraphResult result = with_degree(request.degree, [&]<int Degree> {
    return run_on_graph<Degree>(
        {request.x, request.y, request.monotone, request.convexity, request.at_least, request.at_most, request.period},
        request.options, provenance);
  });
  Answer::Curve curve = curve_of(result.function, 1);
  curve.points = first_indices(request.x.size());
  curve.parameters = graph::folded(request.x, request.period);
  Answer answer{.report = std::move(result.report)};
  answer.curves.push_back(std::move(curve));
  return answer;
}

}  // namespace batten::detail::request
