#pragma once

#include <batten/request/wire.hpp>

// Every kind of fit, from the compiled library batten::request. This header needs neither Eigen nor nanoflann, and the
// file that includes it may be compiled with any flags.

namespace batten {
namespace detail::wire {

template <class R>
concept Request = (kind_of<R> > 0);

template <Request R>
Answer ask(std::span<const R> requests) {
  Writer out;
  out(kind_of<R>, requests.size());
  for (const R& request : requests) out(request);
  Answer answer;
  const auto take = [](void* own, const char* bytes) { Reader{bytes}(*static_cast<Answer*>(own)); };
  batten_request_v1::serve(std::move(out).bytes().data(), take, &answer);
#if BATTEN_HAS_EXCEPTIONS
  if (answer.report.cause.code == Code::invalid_input) throw InvalidInput(answer.report.cause);
#endif
  return answer;
}

}  // namespace detail::wire

/// Makes the fit that a `CurveRequest`, `GraphRequest`, `ImplicitRequest` or `AlgebraicRequest` asks for. An observer
/// is shown each iteration without its curves.
///
/// Throws `InvalidInput` for input that breaks a rule. A caller without exceptions gets an answer with no curves
/// instead, whose report has the complaint as its cause, with the code `invalid_input`.
template <detail::wire::Request R>
[[nodiscard]] Answer fit(const R& request) {
  return detail::wire::ask<R>({&request, 1});
}

/// Fits several requests side by side, each apart from the others. The threads and the time limit of the first hold
/// for the whole call. The status is that of the first that fell short.
template <detail::wire::Request R>
requires std::same_as<R, CurveRequest> || std::same_as<R, GraphRequest>
[[nodiscard]] Answer fit_many(const std::vector<R>& requests) { return detail::wire::ask<R>(requests); }

}  // namespace batten
