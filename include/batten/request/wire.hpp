#pragma once

#include <batten/request/answer.hpp>
#include <batten/request/requests.hpp>
#include <cstring>
#include <type_traits>

// Requests and answers pass between the caller and the library batten::request as bytes. Flags such as _GLIBCXX_DEBUG
// change the layout of the standard's containers, so no object is shared: each side compiles this code for itself.
// Spans and functions are passed as pointers, and are not copied. Each caller compiles this, so it is marked as cold.

/// It is outside `batten`, which has another name in the library's build, and its signature has only built-in types.
namespace batten_request_v1 {

using Reply = void (*)(void* context, const char* answer);

/// Reads the kind of request and a vector of them, fits, and calls `reply` with the answer.
void serve(const char* requests, Reply reply, void* context);

}  // namespace batten_request_v1

namespace batten::detail::wire {

/// The number by which the library knows a kind of request; 0 for any other type.
template <class R>
inline constexpr int kind_of = 0;
template <>
inline constexpr int kind_of<CurveRequest> = 1;
template <>
inline constexpr int kind_of<GraphRequest> = 2;
template <>
inline constexpr int kind_of<ImplicitRequest> = 3;
template <>
inline constexpr int kind_of<AlgebraicRequest> = 4;

/// What has the same bytes on both sides.
template <class T>
concept Plain = std::is_scalar_v<T> || std::same_as<T, std::array<double, 4>> || std::same_as<T, Move>;

/// A string, a vector or a `Tangent`.
template <class T>
concept Sequence = requires(T& values) {
  values.resize(0);
};

template <class T>
concept PlainSequence = Sequence<T> && Plain<typename T::value_type>;

template <class T>
concept Optional = std::same_as<T, std::optional<typename T::value_type>>;

using PlaneCallback = std::function<double(double, double)>;
using CallFunction = double (*)(const void* function, double x, double y);
using CallObserver = bool (*)(const void* observer, std::size_t index, const char* stage, std::size_t stage_size,
                              double error, std::size_t control_points);

class Writer {
 public:
  template <std::destructible... T>
  void operator()(const T&... values) {
    (put(values), ...);
  }

  [[nodiscard]] std::string bytes() && { return std::move(bytes_); }

 private:
  BATTEN_COLD void put_bytes(const void* first, std::size_t size) {
    if (size > 0) bytes_.append(static_cast<const char*>(first), size);
  }

  template <std::destructible T>
  BATTEN_COLD void put(const T& value) {
    if constexpr (Plain<T>) {
      put_bytes(&value, sizeof(T));  // NOLINT(bugprone-sizeof-expression): a pointer is passed as it is.
    } else if constexpr (Optional<T>) {
      put(value.has_value());
      if (value) put(*value);
    } else if constexpr (PlainSequence<T>) {
      put(value.size());
      put_bytes(value.data(), value.size() * sizeof(value[0]));
    } else if constexpr (Sequence<T>) {
      put(value.size());
      for (const auto& item : value) put(item);
    } else {
      fields(*this, value);
    }
  }

  template <Plain T>
  void put(const std::span<const T>& values) {
    (*this)(values.data(), values.size());
  }

  void put(const PlaneCallback& function) {
    const CallFunction call = [](const void* own, double x, double y) {
      return (*static_cast<const PlaneCallback*>(own))(x, y);
    };
    (*this)(static_cast<const void*>(function ? &function : nullptr), call);
  }

  void put(const Observer& observer) {
    const CallObserver call = [](const void* own, std::size_t index, const char* stage, std::size_t stage_size,
                                 double error, std::size_t control_points) {
      return (*static_cast<const Observer*>(own))({index, {stage, stage_size}, {}, error, control_points});
    };
    (*this)(static_cast<const void*>(observer ? &observer : nullptr), call);
  }

  std::string bytes_;
};

/// Reads what a `Writer` wrote, in the same order.
class Reader {
 public:
  explicit Reader(const char* bytes) : next_(bytes) {}

  template <std::destructible... T>
  void operator()(T&... values) {
    (get(values), ...);
  }

  template <std::movable T>
  [[nodiscard]] T next() {
    T value{};
    get(value);
    return value;
  }

 private:
  BATTEN_COLD void get_bytes(void* first, std::size_t size) {
    if (size > 0) std::memcpy(first, next_, size);
    next_ += size;
  }

  template <std::destructible T>
  BATTEN_COLD void get(T& value) {
    if constexpr (Plain<T>) {
      get_bytes(&value, sizeof(T));  // NOLINT(bugprone-sizeof-expression)
    } else if constexpr (Optional<T>) {
      if (next<bool>()) value = next<typename T::value_type>();
    } else if constexpr (PlainSequence<T>) {
      value = T(next<std::size_t>(), typename T::value_type{});
      get_bytes(value.data(), value.size() * sizeof(value[0]));
    } else if constexpr (Sequence<T>) {
      value = T(next<std::size_t>());
      for (auto& item : value) get(item);
    } else {
      fields(*this, value);
    }
  }

  template <Plain T>
  void get(std::span<const T>& values) {
    values = {next<const T*>(), next<std::size_t>()};
  }

  void get(PlaneCallback& function) {
    const void* const own = next<const void*>();
    const auto call = next<CallFunction>();
    if (own != nullptr) function = [=](double x, double y) { return call(own, x, y); };
  }

  void get(Observer& observer) {
    const void* const own = next<const void*>();
    const auto call = next<CallObserver>();
    if (own == nullptr) return;
    observer = [=](const Iteration& step) {
      return call(own, step.index, step.stage.data(), step.stage.size(), step.error, step.control_points);
    };
  }

  const char* next_;
};

template <class T, class Struct>
concept Is = std::same_as<std::remove_const_t<T>, Struct>;

/// Lists all of a struct's fields. They are bound by position, so a field that is missing here does not compile.
#define BATTEN_FIELDS(Struct, ...)                    \
  template <std::destructible Wire, Is<Struct> Value> \
  void fields(Wire& wire, Value& value) {             \
    auto& [__VA_ARGS__] = value;                      \
    wire(__VA_ARGS__);                                \
  }                                                   \
  static_assert(true)

BATTEN_FIELDS(Constraints, start_tangent, end_tangent, free_ends, through, corners, corner_angle, weights, tolerances,
              control_points, max_control_points, knots, parameters, fair, start_velocity, end_velocity,
              start_acceleration, end_acceleration, start_curvature, end_curvature);
BATTEN_FIELDS(Options, tolerance, closed, norm, bulge, effort, constraints, threads, time_limit, cancel, observer,
              keep_shape, fewest);
BATTEN_FIELDS(LinesAndArcs, smooth);
BATTEN_FIELDS(CurveRequest, points, dimension, options, degree, method, foot, as_published, start, unordered,
              auto_tolerance, outliers, outlines, split_at_gaps, loops, name, min_radius, obstacles, obstacle_lines,
              clearance, even_speed, lines_and_arcs, extrema, grid, convex, compatible, landmarks);
BATTEN_FIELDS(GraphRequest, x, y, options, degree, monotone, auto_tolerance, outliers, name, convexity, at_least,
              at_most, period);
BATTEN_FIELDS(ImplicitRequest, formula, function, box, options, degree, method, as_published);
BATTEN_FIELDS(AlgebraicRequest, points, options, degree, unordered, outlines, coefficients, seed, as_published);
BATTEN_FIELDS(Remark::Mention, begin, size, setting_size, point);
BATTEN_FIELDS(Remark, code, text, points, mentions);
BATTEN_FIELDS(Report, status, message, promise_kept, points, max_error, rms_error, mean_error, worst_point, seconds,
              notes, noted_points, traced, noise, outliers, max_bulge, cause, remarks);
BATTEN_FIELDS(Answer::Curve, degree, dimension, closed, knots, control_points, points, parameters, moves);
BATTEN_FIELDS(Answer::SingularPoint, kind, x, y);
BATTEN_FIELDS(Answer::Field, degree, knots_x, knots_y, coefficients);
BATTEN_FIELDS(Answer::Part, curves, report);
BATTEN_FIELDS(Answer, curves, report, parts, singular_points, doubtful, proved, field);

#undef BATTEN_FIELDS

}  // namespace batten::detail::wire
