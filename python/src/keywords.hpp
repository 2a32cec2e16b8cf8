#pragma once

// Reads a dictionary of keyword arguments into the fields of a request.

#include <batten/request/requests.hpp>

#include "binding.hpp"

namespace batten::python {

class Keywords {
 public:
  /// It empties the dictionary. It must outlive the spans that it fills.
  explicit Keywords(nb::dict given) : given_(std::move(given)) {}

  /// Leaves the field as it is if there is no such keyword.
  template <std::movable T>
  void operator()(const char* name, T& field) {
    if (const nb::object value = take(name); !value.is_none()) read(value, field);
  }

  /// Is `None` if there is no such keyword.
  nb::object take(const char* name) {
    if (!given_.contains(name)) return nb::none();
    nb::object value = given_[name];
    nb::del(given_[name]);
    return value;
  }

  /// For one of an enumeration's values, by the names of all in their order.
  template <class Enum>
  requires std::is_enum_v<Enum>
  void operator()(const char* name, Enum& field, std::initializer_list<std::string_view> names) {
    std::string word;
    (*this)(name, word);
    if (const auto found = std::ranges::find(names, word); found != names.end())
      field = static_cast<Enum>(found - names.begin());
  }

  /// A keyword that was not read would be ignored in silence.
  void require_all_read() const {
    if (!given_.empty())
      throw std::logic_error(std::string("batten has left unread: ") + nb::repr(given_.keys()).c_str());
  }

 private:
  template <std::movable T>
  void read(nb::handle value, T& field) {
    field = nb::cast<T>(value);
  }

  template <std::movable T>
  void read(nb::handle value, std::optional<T>& field) {
    read(value, field.emplace());
  }

  template <std::movable T>
  void read(nb::handle value, std::span<const T>& field) {
    arrays_.append(value);
    field = span_of(nb::cast<Array<T>>(value, false));
  }

  template <std::movable T>
  void read(nb::handle value, std::vector<T>& field) {
    std::span<const T> values;
    read(value, values);
    field.assign(values.begin(), values.end());
  }

  void read(nb::handle value, Tangent& field) { read(value, static_cast<std::vector<double>&>(field)); }

  void read(nb::handle value, std::array<double, 4>& field) {
    for (std::size_t k = 0; k < field.size(); ++k) field[k] = nb::cast<double>(value[k]);
  }

  void read(nb::handle value, Answer::Curve& field) {
    read(value.attr("degree"), field.degree);
    read(value.attr("dimension"), field.dimension);
    read(value.attr("closed"), field.closed);
    read(value.attr("knots"), field.knots);
    read(value.attr("control_points"), field.control_points);
  }

  nb::dict given_;
  nb::list arrays_;
};

/// Reads the keyword that has the name of a field.
#define BATTEN_READ(owner, field, ...) in(#field, (owner).field __VA_OPT__(, ) __VA_ARGS__)

inline void read_fields(Keywords& in, Constraints& c) {
  BATTEN_READ(c, start_tangent);
  BATTEN_READ(c, end_tangent);
  BATTEN_READ(c, free_ends);
  BATTEN_READ(c, through);
  BATTEN_READ(c, corners);
  BATTEN_READ(c, corner_angle);
  BATTEN_READ(c, weights);
  BATTEN_READ(c, tolerances);
  BATTEN_READ(c, control_points);
  BATTEN_READ(c, max_control_points);
  BATTEN_READ(c, knots);
  BATTEN_READ(c, parameters);
  BATTEN_READ(c, fair);
  BATTEN_READ(c, start_velocity);
  BATTEN_READ(c, end_velocity);
  BATTEN_READ(c, start_acceleration);
  BATTEN_READ(c, end_acceleration);
  BATTEN_READ(c, start_curvature);
  BATTEN_READ(c, end_curvature);
}

inline void read_fields(Keywords& in, Options& options) {
  BATTEN_READ(options, tolerance);
  BATTEN_READ(options, closed);
  BATTEN_READ(options, norm, {"max", "rms", "mean"});
  BATTEN_READ(options, bulge);
  BATTEN_READ(options, effort, {"fast", "normal", "best"});
  BATTEN_READ(options, threads);
  BATTEN_READ(options, time_limit);
  BATTEN_READ(options, keep_shape);
  BATTEN_READ(options, fewest, {"control-points", "segments"});
  read_fields(in, options.constraints);
}

inline void read_fields(Keywords& in, CurveRequest& request) {
  BATTEN_READ(request, points);
  BATTEN_READ(request, dimension);
  BATTEN_READ(request, method);
  BATTEN_READ(request, foot);
  BATTEN_READ(request, as_published);
  BATTEN_READ(request, start);
  BATTEN_READ(request, unordered);
  BATTEN_READ(request, auto_tolerance);
  BATTEN_READ(request, outliers);
  BATTEN_READ(request, outlines);
  BATTEN_READ(request, split_at_gaps);
  BATTEN_READ(request, loops);
  BATTEN_READ(request, min_radius);
  BATTEN_READ(request, obstacles);
  BATTEN_READ(request, obstacle_lines);
  BATTEN_READ(request, clearance);
  BATTEN_READ(request, even_speed);
  BATTEN_READ(request, extrema);
  BATTEN_READ(request, grid);
  BATTEN_READ(request, convex);
  BATTEN_READ(request, compatible);
  BATTEN_READ(request, landmarks);
  if (const nb::object smooth = in.take("smooth"); !smooth.is_none()) request.lines_and_arcs = {nb::cast<bool>(smooth)};
}

inline void read_fields(Keywords& in, GraphRequest& request) {
  BATTEN_READ(request, x);
  BATTEN_READ(request, y);
  BATTEN_READ(request, monotone, {"no", "increasing", "decreasing"});
  BATTEN_READ(request, auto_tolerance);
  BATTEN_READ(request, outliers);
  BATTEN_READ(request, convexity, {"no", "convex", "concave"});
  BATTEN_READ(request, at_least);
  BATTEN_READ(request, at_most);
  BATTEN_READ(request, period);
}

inline void read_fields(Keywords& in, ImplicitRequest& request) {
  BATTEN_READ(request, formula);
  BATTEN_READ(request, box);
  BATTEN_READ(request, method);
  BATTEN_READ(request, as_published);
  if (nb::object function = in.take("function"); !function.is_none()) {
    request.function = [function = std::move(function)](double x, double y) { return value_at(function, x, y); };
  }
}

inline void read_fields(Keywords& in, AlgebraicRequest& request) {
  BATTEN_READ(request, points);
  BATTEN_READ(request, unordered);
  BATTEN_READ(request, outlines);
  BATTEN_READ(request, coefficients);
  BATTEN_READ(request, seed);
  BATTEN_READ(request, as_published);
}

#undef BATTEN_READ

}  // namespace batten::python
