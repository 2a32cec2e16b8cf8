// Makes a request while other Python threads run, and stops it on Ctrl-C.

#include <batten/request.hpp>
#include <future>

#include "keywords.hpp"

namespace batten::python {
namespace {

/// Python runs the handler of a signal only when the main thread asks it to. So the fit gets a thread of its own, and
/// the caller's keeps asking.
template <detail::wire::Request R>
Answer fit_until_interrupted(R& request) {
  constexpr std::chrono::milliseconds patience(20);
  if constexpr (std::same_as<R, ImplicitRequest>) {
    // The caller's function belongs on the caller's thread, and the interpreter looks for signals while it runs.
    if (request.function) return without_gil([&] { return fit(request); });
  }
  std::atomic<bool> cancel = false;
  request.options.cancel = &cancel;
  std::future<Answer> answer = std::async(std::launch::async, [&] { return fit(request); });
  while (without_gil([&] { return answer.wait_for(patience) != std::future_status::ready; })) {
    if (PyErr_CheckSignals() == 0) continue;
    cancel = true;
    without_gil([&] { answer.wait(); });
    throw nb::python_error();
  }
  return answer.get();
}

/// An answer's report counts the points through its curves. This one counts them as the caller gave them.
Report as_given(const Answer& answer) {
  std::vector<std::size_t> order;
  for (const Answer::Curve& curve : answer.curves) order.insert(order.end(), curve.points.begin(), curve.points.end());
  const auto given = [&](std::size_t i) { return i < order.size() ? order[i] : i; };
  Report report = answer.report;
  detail::change_remarks(report, [&](const Remark& said) { return detail::renumbered(said, given); });
  report.worst_point = given(report.worst_point);
  std::ranges::transform(report.outliers, report.outliers.begin(), given);
  std::ranges::sort(report.outliers);
  return report;
}

/// The document, the report, each curve's points with their parameters, and whether no branch is missing.
template <detail::wire::Request R>
nb::tuple fit_by_keywords(nb::dict given) {
  Keywords in(std::move(given));
  R request;
  double unit = 0;
  in("unit", unit);
  in("degree", request.degree);
  read_fields(in, request.options);
  read_fields(in, request);
  in.require_all_read();

  Answer answer = fit_until_interrupted(request);
  reword(answer.report, as_keyword);
  Document document = to_document(answer);
  document.tolerance = request.options.tolerance;
  document.unit = unit;
  if constexpr (std::same_as<R, CurveRequest>)
    document.obstacles = detail::obstacles_of(request.obstacles, request.obstacle_lines);
  const nb::dict report = to_dict(as_given(answer));
  nb::list feet;
  for (Answer::Curve& curve : answer.curves)
    feet.append(nb::make_tuple(to_numpy(std::move(curve.points)), to_numpy(std::move(curve.parameters))));
  return nb::make_tuple(std::move(document), report, feet, answer.proved);
}

}  // namespace

void bind_fits(nb::module_& module) {
  module.def("fit_curves", fit_by_keywords<CurveRequest>);
  module.def("fit_graph", fit_by_keywords<GraphRequest>);
  module.def("fit_implicit", fit_by_keywords<ImplicitRequest>);
  module.def("fit_algebraic", fit_by_keywords<AlgebraicRequest>);
}

}  // namespace batten::python
