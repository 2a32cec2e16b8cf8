#pragma once

#include <batten/io/print.hpp>
#include <batten/io/unicode.hpp>
#include <batten/io/validate.hpp>

namespace batten {
namespace detail::io {

/// The version of the JSON that is written, and the newest that can be read.
inline constexpr int json_version = 1;

inline std::string json_string(std::string_view value) {
  constexpr std::string_view hex = "0123456789abcdef";
  std::string out = "\"";
  while (!value.empty()) {
    const char32_t code = take_character(value);
    if (code == '"' || code == '\\') out += '\\';
    if (is_control(code)) {
      out += text("\\u00", hex[code / 16], hex[code % 16]);
    } else {
      append_utf8(out, code);
    }
  }
  return out + '"';
}

/// JSON has no infinity, and readers take "-0" for the integer 0.
inline std::string json_number(double value) {
  if (!is_finite(value)) return "null";
  return value == 0 && std::signbit(value) ? "-0.0" : text(value);
}

/// An array of `count` numbers that lie `stride` apart.
inline std::string json_array(const double* values, Eigen::Index count, Eigen::Index stride = 1) {
  std::string out = "[";
  for (Eigen::Index i = 0; i < count; ++i) out += (i == 0 ? "" : ", ") + json_number(values[i * stride]);
  return out + ']';
}

inline std::string json_array(const std::vector<double>& values) {
  return json_array(values.data(), std::ssize(values));
}

inline void print_json(std::ostream& out, const Eigen::MatrixXd& rows) {
  print(out, '[');
  for (Eigen::Index i = 0; i < rows.rows(); ++i) {
    print(out, i == 0 ? "" : ",", "\n    ", json_array(rows.data() + i, rows.cols(), rows.rows()));
  }
  print(out, ']');
}

inline void print_json(std::ostream& out, const CurveData& curve) {
  print(out, R"({"degree": )", curve.degree, R"(, "closed": )", curve.closed ? "true" : "false",
        ",\n   \"knots\": ", json_array(curve.knots), ",\n   \"control_points\": ");
  print_json(out, curve.control_points);
  print(out, '}');
}

inline void print_json(std::ostream& out, const ArcPath& path) {
  print(out, R"({"closed": )", path.closed ? "true" : "false", R"(, "moves": [)");
  for (const Move& move : path.moves) {
    print(out, &move == path.moves.data() ? "" : ",", "\n    ", R"({"from": )", json_array(move.from.data(), 2),
          R"(, "to": )", json_array(move.to.data(), 2));
    if (!move.is_line()) print(out, R"(, "centre": )", json_array(move.centre.data(), 2), R"(, "sweep": )", move.sweep);
    print(out, '}');
  }
  print(out, "]}");
}

inline void print_json(std::ostream& out, const SingularPoint& point) {
  print(out, R"({"kind": ")", to_string(point.kind), R"(", "at": )", json_array(point.at.data(), 2), '}');
}

inline void print_json(std::ostream& out, const Box<>& box) {
  print(out, R"({"min": )", json_array(box.min.data(), 2), R"(, "max": )", json_array(box.max.data(), 2), '}');
}

inline void print_json(std::ostream& out, const FieldData& field) {
  print(out, R"({"degree": )", field.degree, ",\n   \"knots_x\": ", json_array(field.knots_x),
        ",\n   \"knots_y\": ", json_array(field.knots_y), ",\n   \"coefficients\": ");
  print_json(out, field.coefficients);
  print(out, '}');
}

inline void print_json(std::ostream& out, const LocalPlane& origin) {
  print(out, R"({"longitude": )", json_number(origin.longitude), R"(, "latitude": )", json_number(origin.latitude),
        '}');
}

inline void print_notes(std::ostream& out, const Report& report) {
  print(out, R"("notes": [)");
  for (std::size_t i = 0; i < report.notes.size(); ++i) print(out, i == 0 ? "" : ", ", json_string(report.notes[i]));
  print(out, ']');
}

inline void print_indices(std::ostream& out, std::string_view key, const std::vector<std::size_t>& indices) {
  print(out, ", \"", key, "\": [");
  for (std::size_t i = 0; i < indices.size(); ++i) print(out, i == 0 ? "" : ", ", indices[i]);
  print(out, ']');
}

/// A caller may have changed a report's texts and not its remarks. A text without a remark has the code `other`.
inline void print_remark(std::ostream& out, const std::string& words, const Remark& remark) {
  const bool matches = remark.text == words;
  print(out, R"({"code": ")", to_string(matches ? remark.code : words.empty() ? Code::none : Code::other), '"');
  print_indices(out, "points", matches ? remark.points : std::vector<std::size_t>());
  print(out, '}');
}

inline void print_remarks(std::ostream& out, const Report& report) {
  print(out, ",\n   \"cause\": ");
  print_remark(out, report.message, report.cause);
  print(out, R"(, "remarks": [)");
  for (std::size_t i = 0; i < report.notes.size(); ++i) {
    print(out, i == 0 ? "" : ", ");
    print_remark(out, report.notes[i], i < report.remarks.size() ? report.remarks[i] : Remark{});
  }
  print(out, ']');
}

inline void print_json(std::ostream& out, const Report& report) {
  print(out, R"({"status": ")", to_string(report.status), R"(", "message": )", json_string(report.message),
        R"(, "promise_kept": )", report.promise_kept ? "true" : "false", R"(, "points": )", report.points,
        ",\n   \"max_error\": ", json_number(report.max_error), R"(, "rms_error": )", json_number(report.rms_error),
        R"(, "mean_error": )", json_number(report.mean_error), ",\n   \"max_bulge\": ", json_number(report.max_bulge),
        R"(, "worst_point": )", report.worst_point, R"(, "seconds": )", json_number(report.seconds), ",\n   ");
  if (report.traced) print(out, R"("traced": )", *report.traced, ", ");
  print_notes(out, report);
  print_indices(out, "noted_points", report.noted_points);
  print(out, ",\n   \"noise\": ", json_number(report.noise));
  print_indices(out, "outliers", report.outliers);
  print_remarks(out, report);
  print(out, '}');
}

template <class Item>
void print_json(std::ostream& out, const std::vector<Item>& items) {
  print(out, '[');
  for (std::size_t i = 0; i < items.size(); ++i) {
    print(out, i == 0 ? "" : ",", "\n  ");
    print_json(out, items[i]);
  }
  print(out, ']');
}

}  // namespace detail::io

/// Writes all of the document but its `sources` as JSON, from which `read_json` gets the same numbers
/// to the last bit. Throws `InvalidInput`, before it writes anything, if a curve or field is malformed.
inline void write_json(std::ostream& out, const Document& document) {
  using namespace detail::io;
  validate(document);
  const auto member = [&](std::string_view key, const auto& value) {
    print(out, ",\n \"", key, "\": ");
    print_json(out, value);
  };
  print(out, R"({"format": "batten", "version": )", json_version, R"(, "title": )", json_string(document.title),
        R"(, "tolerance": )", document.tolerance);
  if (document.unit > 0) print(out, R"(, "unit": )", document.unit);
  if (document.origin) member("origin", *document.origin);
  member("curves", document.curves);
  if (!document.paths.empty()) member("paths", document.paths);
  member("singular_points", document.singular_points);
  if (!document.doubtful.empty()) member("doubtful", document.doubtful);
  if (document.field) member("field", *document.field);
  member("report", document.report);
  print(out, "}\n");
}

}  // namespace batten
