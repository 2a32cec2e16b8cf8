#pragma once

// What explains the diagnostic picture: its remarks, its key, its scale and, in space, its axes.

#include <batten/io/svg/scene.hpp>

namespace batten::detail::svg {

inline constexpr double line_height = 18;

/// A line of text below the caption.
struct Remark {
  std::string words;
  std::string_view style;
};

/// Why the status is not `ok`, and the first notes, each cut to the width of the page.
inline std::vector<Remark> remarks_on(const Report& report) {
  constexpr std::size_t longest_line = 140;
  constexpr std::size_t most_notes = 8;
  std::vector<Remark> remarks;
  const auto say = [&](const std::string& words, std::string_view look) {
    remarks.push_back({io::printable(words, longest_line), look});
  };
  if (report.status != Status::ok) say(text(to_string(report.status), ": ", report.message), style::alarm);
  const std::size_t shown = std::min(report.notes.size(), most_notes);
  for (std::size_t i = 0; i < shown; ++i) say("note: " + report.notes[i], style::note);
  if (shown < report.notes.size()) say("and " + io::counted(report.notes.size() - shown, "more note"), style::note);
  return remarks;
}

/// A row of marks, each with its name.
inline void draw_key(std::ostream& out, const Document& document, const Scene& scene, double y) {
  double x = margin;
  const auto at = [&](double right, double down = 0) { return Vec<3>(x + right, y - 4 + down, 0); };
  const auto name = [&](std::string_view words) {
    label(out, x + 22, y, words);
    x += 38 + 6.2 * static_cast<double>(words.size());
  };
  if (!document.sources.empty()) {
    Path().dot(at(2)).dot(at(8)).dot(at(14)).draw(out, style::points);
    name("points");
  }
  if (!document.obstacles.empty()) {
    Path().move(at(0)).line(at(16)).draw(out, style::obstacles);
    name("obstacles");
  }
  Path().move(at(0)).line(at(16)).draw(out, style::curve);
  name(scene.shows_moves() ? "arc" : "curve");
  if (scene.shows_moves()) {
    Path().move(at(0)).line(at(16)).draw(out, style::line);
    name("line");
    circle(out, at(8), 2.6, style::control);
    name("joint");
  }
  if (scene.detailed()) {
    Path().move(at(0)).line(at(16)).draw(out, style::polygon);
    circle(out, at(8), 2.6, style::control);
    name("control polygon");
    Path teeth;
    for (const double right : {1.0, 4.5, 8.0, 11.5, 15.0}) teeth.move(at(right, 5)).line(at(right, 1 - right / 2));
    teeth.draw(out, style::comb);
    name("curvature");
  }
  if (scene.worst()) {
    circle(out, at(9), 5.5, style::worst);
    name("worst point");
  }
  if (!document.report.outliers.empty() && !document.sources.empty()) {
    Path().cross(at(9), 3.5).draw(out, style::outlier);
    name("outlier");
  }
  if (!scene.noted().empty()) {
    Path().diamond(at(9), 6.5).draw(out, style::noted);
    name("noted point");
  }
  if (!document.singular_points.empty()) {
    circle(out, at(9), 4.5, style::singular);
    name("singular point");
  }
  if (!document.doubtful.empty()) {
    Path().move(at(4, 5)).line(at(14, 5)).line(at(14, -5)).line(at(4, -5)).line(at(4, 5)).draw(out, style::doubtful);
    name("undecided");
  }
}

/// A bar of 1, 2 or 5 times a power of ten, in the data's units.
inline void draw_scale(std::ostream& out, const View& view, double y) {
  const double most = 100 / view.scale;
  const double power = std::pow(10.0, std::floor(std::log10(most)));
  const double length = power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
  const double right = page_width - margin;
  const double left = right - length * view.scale;
  Path()
      .move({left, y - 7, 0.0})
      .line({left, y - 2, 0.0})
      .line({right, y - 2, 0.0})
      .line({right, y - 7, 0.0})
      .draw(out, style::rule);
  label(out, left - 6, y, rounded(length), style::right);
}

/// What a function covers, with enough digits to tell the two ends apart.
inline void draw_ranges(std::ostream& out, const Bounds<3>& box, double y) {
  const auto range = [&](int d) {
    const double size = std::max(-box.min[d], box.max[d]);
    const double extra = box.size()[d] > 0 ? std::clamp(std::log10(size / box.size()[d]), 0.0, 12.0) : 0;
    const int digits = 4 + static_cast<int>(extra);
    return text(rounded(box.min[d], digits), " to ", rounded(box.max[d], digits));
  };
  label(out, page_width - margin, y, text("x from ", range(0), ", y from ", range(1)), style::right);
}

inline void draw_axes(std::ostream& out, const View& view, const Vec<3>& origin) {
  for (std::size_t d = 0; d < 3; ++d) {
    Path().move(origin).line(origin + 28 * view.axes[d]).draw(out, style::rule);
    const Vec<3> tip = origin + 39 * view.axes[d];
    label(out, tip.x(), tip.y() + 4, std::string_view("xyz").substr(d, 1), style::centred);
  }
}

}  // namespace batten::detail::svg
