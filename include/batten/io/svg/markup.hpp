#pragma once

#include <batten/io/print.hpp>
#include <batten/io/unicode.hpp>
#include <batten/spline/flatten.hpp>

namespace batten::detail::svg {

using io::print;

/// Any bytes as text that XML allows.
inline std::string escaped(std::string_view words, std::size_t most = std::string::npos) {
  std::string out;
  for (const char c : io::printable(words, most)) {
    const bool special = std::string_view("<>&\"'").find(c) != std::string_view::npos;
    out += special ? text("&#", static_cast<int>(c), ';') : std::string(1, c);
  }
  return out;
}

/// A coordinate, rounded to so many decimals.
inline std::string number(double value, int decimals = 2) {
  const double steps = std::pow(10.0, decimals);
  return text(std::round(value * steps) / steps + 0.0);  // Adding 0 turns -0 into 0.
}

/// The data of a path element, from the first two coordinates of points.
class Path {
 public:
  explicit Path(int decimals = 2) : decimals_(decimals) {}

  Path& move(const Vec<3>& to) { return add('M', {&to, 1}); }
  Path& line(const Vec<3>& to) { return add('L', {&to, 1}); }

  /// A dot, if the stroke has round caps.
  Path& dot(const Vec<3>& at) {
    move(at).data_ += "h0";
    return *this;
  }

  /// A square that stands on a corner.
  Path& diamond(const Vec<3>& centre, double radius) {
    const Vec<3> right(radius, 0, 0);
    const Vec<3> down(0, radius, 0);
    move(centre + right).line(centre + down).line(centre - right).line(centre - down).data_ += 'Z';
    return *this;
  }

  /// An X.
  Path& cross(const Vec<3>& centre, double radius) {
    for (const Vec<3>& arm : {Vec<3>(radius, radius, 0), Vec<3>(radius, -radius, 0)})
      move(centre - arm).line(centre + arm);
    return *this;
  }

  /// Lines, quadratics and cubics are exact; higher degrees become cubics within the tolerance. Arcs that
  /// stay within the tolerance of the pen are passed over if `thinned`.
  void curve(const std::vector<Arc<3>>& arcs, bool closed, double tolerance, bool thinned = false) {
    move(arcs.front().points.front());
    const auto take = [&](const Arc<3>& part) {
      const auto at_pen = [&](const Vec<3>& point) { return (point - pen_).norm() < tolerance; };
      if (thinned && std::all_of(part.points.begin(), part.points.end(), at_pen)) return;
      // Editors, and above all those for fonts, show a straight side without handles.
      if (!keeps_handles_ && chord_deviation(part) <= arc_rounding * largest_coordinate(part))
        return void(line(part.points.back()));
      const Arc<3> piece = part.degree() > 3 ? hermite_cubic(part) : part;
      add("LQC"[piece.degree() - 1], std::span(piece.points).subspan(1));
    };
    Divider<3, decltype(take)>{cubic_deviation<3>, 4, tolerance, take}.divide(arcs);
    if (closed) data_ += 'Z';
  }

  /// Writes even the straight pieces of a curve with their handles.
  void keep_handles() { keeps_handles_ = true; }

  [[nodiscard]] const std::string& data() const { return data_; }

  /// The letters of its commands.
  [[nodiscard]] std::string commands() const {
    std::string letters = data_;
    std::erase_if(letters, [](char letter) { return letter < 'A' || letter > 'Z'; });
    return letters;
  }

  /// A circular arc of less than half a turn, clockwise as it is seen or not.
  Path& arc(const Vec<3>& to, double radius, bool clockwise) {
    const std::string size = number(radius, decimals_);
    data_ += text('A', size, ',', size, " 0 0,", clockwise ? 1 : 0);
    return add(' ', {&to, 1});
  }

  void close() { data_ += 'Z'; }

  /// Writes the element, unless the path is empty.
  void draw(std::ostream& out, std::string_view attributes) const {
    if (!data_.empty()) print(out, "<path ", attributes, " d=\"", data_, "\"/>\n");
  }

 private:
  Path& add(char command, std::span<const Vec<3>> points) {
    data_ += command;
    for (const Vec<3>& point : points) {
      data_ +=
          text(&point == points.data() ? "" : " ", number(point.x(), decimals_), ',', number(point.y(), decimals_));
    }
    pen_ = points.back();
    return *this;
  }

  int decimals_;
  std::string data_;
  bool keeps_handles_ = false;
  Vec<3> pen_{};
};

inline void circle(std::ostream& out, const Vec<3>& centre, double radius, std::string_view attributes,
                   int decimals = 2) {
  print(out, "<circle cx=\"", number(centre.x(), decimals), "\" cy=\"", number(centre.y(), decimals), "\" r=\"",
        number(radius), "\" ", attributes, "/>\n");
}

inline void label(std::ostream& out, double x, double y, std::string_view words, std::string_view attributes = "") {
  print(out, "<text x=\"", number(x), "\" y=\"", number(y), '"', attributes.empty() ? "" : " ", attributes, '>',
        escaped(words), "</text>\n");
}

/// Opens the document. One unit is so many millimetres, or with 0 one pixel.
inline void begin(std::ostream& out, const Vec<2>& corner, const Vec<2>& size, std::string_view title,
                  double unit = 0) {
  constexpr int fine = 8;  // Decimals. With a physical size, the ratio to the viewBox must be exact.
  const auto side = [&](double length) {
    return unit > 0 ? number(std::round(100 * length) / 100 * unit, fine) + "mm" : number(length);
  };
  print(out, R"(<?xml version="1.0" encoding="UTF-8"?>)", '\n', R"(<svg xmlns="http://www.w3.org/2000/svg" width=")",
        side(size.x()), "\" height=\"", side(size.y()), "\" viewBox=\"", number(corner.x()), ' ', number(corner.y()),
        ' ', number(size.x()), ' ', number(size.y()), "\">\n");
  if (!title.empty()) print(out, "<title>", escaped(title), "</title>\n");
}

}  // namespace batten::detail::svg
