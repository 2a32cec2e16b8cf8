// The library's one entry: reads requests off the wire, has them answered, and words all that is said in their terms.

#include <batten/request/wire.hpp>

#include "answers.hpp"

namespace batten::detail::request {
namespace {

/// The headers name types where a request has fields.
void name_field(Remark::Wording& wording) {
  constexpr std::pair<std::string_view, std::string_view> fields[]{
      {"Noisy", "auto_tolerance"},        {"Noisy::outliers", "outliers"}, {"Unordered", "unordered"},
      {"LinesAndArcs", "lines_and_arcs"}, {"Compatible", "compatible"},    {"Graph", "GraphRequest"}};
  for (const auto& [type, field] : fields) {
    if (wording.setting == type) wording.setting = field;
  }
  name_method(wording);
}

/// Parts are fitted on any thread. The observer sees those on the caller's, and can stop them all.
Observer on_this_thread(Observer observer, std::atomic<bool>& stopped) {
  static thread_local const char here = 0;
  return [observer = std::move(observer), caller = &here, &stopped](const Iteration& iteration) {
    if (&here == caller && !stopped && !observer(iteration)) stopped = true;
    return !stopped;
  };
}

std::size_t size_of(const CurveRequest& request) {
  return request.points.size() / static_cast<std::size_t>(std::max(request.dimension, 1));
}

std::size_t size_of(const GraphRequest& request) { return request.x.size(); }

template <class R>
concept Named = std::same_as<decltype(R::name), std::string>;

template <Named R>
Answer answer_all(std::vector<R> requests) {
  require(!requests.empty(), "there are no requests");
  std::atomic<bool> stopped = false;
  std::vector<Part> parts;
  std::size_t points = 0;
  for (R& request : requests) {
    const bool needs_name = request.name.empty() && requests.size() > 1;
    parts.push_back({needs_name ? text("request ", parts.size()) : request.name, points});
    // Files that share their settings share a fault in them, so only a request without a name is pointed out.
    const auto pointed_out = [&](const Remark& said) {
      return needs_name ? said_by(parts.back(), said, Counting::within_part) : said;
    };
    complaining_as(pointed_out, [&] { validate(request); });
    Observer& observer = request.options.observer;
    if (observer) observer = on_this_thread(std::move(observer), stopped);
    points += size_of(request);
  }
  const Options shared{.threads = requests[0].options.threads, .time_limit = requests[0].options.time_limit};
  return fit_parts(parts, shared, Counting::within_part, [&](std::size_t k, int threads, double time_limit) {
    requests[k].options.threads = threads;
    requests[k].options.time_limit = time_limit;
    return answer(requests[k]);
  });
}

/// A zero set is asked for alone.
template <std::default_initializable R>
requires(!Named<R>) Answer answer_all(std::vector<R> requests) {
  validate(requests.front());
  Answer one = answer(requests.front());
  one.parts.push_back({one.curves.size(), one.report});
  return one;
}

Answer answer_wire(wire::Reader in) {
  const int kind = in.next<int>();
  if (kind == wire::kind_of<CurveRequest>) return answer_all(in.next<std::vector<CurveRequest>>());
  if (kind == wire::kind_of<GraphRequest>) return answer_all(in.next<std::vector<GraphRequest>>());
  if (kind == wire::kind_of<ImplicitRequest>) return answer_all(in.next<std::vector<ImplicitRequest>>());
  return answer_all(in.next<std::vector<AlgebraicRequest>>());
}

/// The caller has its own `InvalidInput`, or no exceptions at all, so a complaint goes back as an answer.
Answer answer_or_complaint(const char* requests) {
#if BATTEN_HAS_EXCEPTIONS
  try {
    return answer_wire(wire::Reader(requests));
  } catch (const InvalidInput& error) {
    Answer refused;
    fall_short(refused.report, Status::not_reached, error.remark());
    return refused;
  }
#else
  return answer_wire(wire::Reader(requests));
#endif
}

std::string answer_in_bytes(const char* requests) {
  Answer given = answer_or_complaint(requests);
  reword(given.report, name_field);
  for (Answer::Part& part : given.parts) reword(part.report, name_field);
  wire::Writer out;
  out(given);
  return std::move(out).bytes();
}

}  // namespace
}  // namespace batten::detail::request

void batten_request_v1::serve(const char* requests, Reply reply, void* context) {
  reply(context, batten::detail::request::answer_in_bytes(requests).data());
}
