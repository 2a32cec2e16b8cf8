#pragma once

#include <batten/io/ascii.hpp>
#include <batten/io/geometry.hpp>
#include <batten/io/print.hpp>
#include <batten/io/units.hpp>
#include <batten/io/validate.hpp>
#include <cstdint>

namespace batten {

/// What a machine needs besides the path.
struct GcodeOptions {
  /// The speed of a cut, in the program's unit for each minute. 0 gives 600 mm or 24 inches.
  double feed = 0;
  /// Lines to run at the start of each cut, once the tool is there, such as "M3 S1000". They are written as they are.
  std::vector<std::string> before{};
  /// Lines to run at the end of each cut, such as "M5".
  std::vector<std::string> after{};
};

namespace detail::gcode {

/// LinuxCNC refuses an arc whose radius is under 0.00127 mm.
inline double least_radius(const Document& document) { return document.unit == io::inch ? 0.002 / io::inch : 0.002; }

/// So many that rounding moves the cut by less than `printing_share` of the tolerance, and turns no move by over a
/// twentieth of a degree. With at least four, an arc's two radii agree within 0.0003 mm.
inline int decimals_for(const Document& document) {
  constexpr double steps_in_tolerance = 500;  // Rounding moves an arc by at most 2.2 steps.
  constexpr double steps_in_lever = 3500;     // It moves the two ends of a line or of a radius by 1.5 steps.
  constexpr double most_for_levers = 8;       // Controllers read no more.
  const double size = io::extent_of(document).radius();
  const double tolerance = document.tolerance > 0 ? document.tolerance : 1e-4 * size;
  double lever = size;
  for (const ArcPath& path : document.paths) {
    for (const Move& move : path.moves) {
      if (move.is_line() || move.radius() >= least_radius(document))
        lever = std::min(lever, move.is_line() ? move.length() : move.radius());
    }
  }
  const double for_levers = std::min(std::log10(steps_in_lever / std::max(lever, 1e-100)), most_for_levers);
  const double wanted = std::max(std::log10(steps_in_tolerance / tolerance), for_levers);
  return static_cast<int>(std::clamp(std::ceil(wanted), document.unit == io::inch ? 5.0 : 4.0, 15.0));
}

/// Writes moves, with each coordinate a whole number of steps, so that I and J are exact differences.
class Program {
 public:
  /// An arc with a radius under `least_radius` becomes chords.
  explicit Program(int decimals, double least_radius = 0)
      : decimals_(static_cast<std::size_t>(decimals)), steps_(std::pow(10.0, decimals)), least_radius_(least_radius) {}

  [[nodiscard]] std::string words() && { return std::move(words_); }

  void add_line(std::string_view line) { (words_ += line) += '\n'; }

  void add_path(const ArcPath& path, const GcodeOptions& options, double feed) {
    at_ = steps_to(path.moves.front().from);
    add_line("G0" + pair("XY", at_));
    for (const std::string& line : options.before) add_line(line);
    // After the caller's lines, which may set another feed for a plunge.
    add_line("F" + Program(3).number(std::llround(1e3 * feed)));
    for (const Move& move : path.moves) add_move(move);
    for (const std::string& line : options.after) add_line(line);
  }

 private:
  using Steps = std::array<std::int64_t, 2>;

  /// Rounding could put the end of a very short or a nearly whole arc on the wrong side of its start, and the machine
  /// would go a whole circle too far or too short. So the one is a line, and the other is halved.
  void add_move(const Move& move) {
    constexpr double least_steps = 8;
    constexpr double least_angle = 1e-4;  // Controllers that work in float cannot tell a smaller one from none.
    const double angle = std::abs(move.sweep);
    const double gap = 2 * std::numbers::pi - angle;
    const double steps = move.length() * steps_;
    const Steps to = steps_to(move.to);
    if (steps < least_steps || (angle < least_angle && steps * angle / 8 < 1)) {
      if (to != at_) add_line("G1" + pair("XY", to));
    } else if (move.radius() < least_radius_) {
      add_chords(move);
    } else if (gap > 0 && gap < angle && (gap < least_angle || gap * move.radius() * steps_ < least_steps)) {
      add_move({move.from, move(0.5), move.centre, move.sweep / 2});
      add_move({move(0.5), move.to, move.centre, move.sweep / 2});
    } else {
      const Steps centre = steps_to(move.centre);
      add_line((move.sweep > 0 ? "G3" : "G2") + pair("XY", to) + pair("IJ", {centre[0] - at_[0], centre[1] - at_[1]}));
    }
    at_ = to;
  }

  /// Each is within a step of the arc.
  void add_chords(const Move& move) {
    constexpr double most_chords = 256;  // They are then within a ten-thousandth of the radius.
    const double wanted = std::ceil(std::abs(move.sweep) * std::sqrt(move.radius() * steps_ / 8));
    const int count = static_cast<int>(std::clamp(wanted, 1.0, most_chords));
    for (int k = 0; k < count; ++k)
      add_move({move(static_cast<double>(k) / count), move(static_cast<double>(k + 1) / count)});
  }

  [[nodiscard]] std::int64_t to_steps(double value) const {
    constexpr double most_steps = 1e15;  // A double holds no more digits.
    require(std::abs(value) * steps_ < most_steps, "G-code cannot hold ", rounded(value), " to ", decimals_,
            " decimals: move the drawing towards the origin, or widen the tolerance");
    return std::llround(value * steps_);
  }

  [[nodiscard]] Steps steps_to(const Move::Place& place) const { return {to_steps(place[0]), to_steps(place[1])}; }

  /// With a point, without which some controllers count in their own smallest steps, and never with an exponent.
  [[nodiscard]] std::string number(std::int64_t steps) const {
    std::string digits = std::to_string(std::abs(steps));
    digits.insert(0, decimals_ + 1 - std::min(digits.size(), decimals_ + 1), '0');
    digits.insert(digits.size() - decimals_, 1, '.');
    digits.erase(std::max(digits.find_last_not_of('0') + 1, digits.find('.') + 2));
    return steps < 0 ? '-' + digits : digits;
  }

  [[nodiscard]] std::string pair(std::string_view letters, const Steps& steps) const {
    return text(' ', letters[0], number(steps[0]), ' ', letters[1], number(steps[1]));
  }

  std::size_t decimals_;
  double steps_;  // In a unit.
  double least_radius_;
  Steps at_{};
  std::string words_;
};

/// A comment that no controller acts on. Some read a first word such as MSG, and some act on !, ?, ~ or a byte
/// beyond ASCII anywhere.
inline std::string comment(std::string_view title) {
  constexpr std::size_t longest = 60;  // Small controllers take 80 characters in a line.
  std::string words(title.substr(0, longest));
  const auto is_plain = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || io::is_digit(c) ||
           std::string_view(" .,-+").find(c) != std::string_view::npos;
  };
  std::ranges::replace_if(words, std::not_fn(is_plain), '_');
  return "(title " + words + ')';
}

inline void validate(const GcodeOptions& options) {
  constexpr double least_feed = 1e-3;
  constexpr double most_feed = 1e6;
  require(options.feed == 0 || (options.feed >= least_feed && options.feed <= most_feed), Setting{"feed"}, " is ",
          options.feed, ": it must be from ", least_feed, " to ", most_feed, ", or 0 for the default");
}

}  // namespace detail::gcode

/// Writes the document's paths as G-code: a rapid move to each, and then G1, G2 and G3 with I and J. It is in inches if
/// the document is, and otherwise in millimetres. The tolerance of a fit holds for the numbers as they are printed.
/// Throws `InvalidInput`, before it writes anything, for a document that has splines.
inline void write_gcode(std::ostream& out, const Document& document, const GcodeOptions& options = {}) {
  using namespace detail;
  io::validate(document);
  gcode::validate(options);
  require(document.curves.empty(), "G-code holds no splines: fit lines and arcs");
  if (!io::has_machine_unit(document)) return write_gcode(out, io::in_millimetres(document), options);
  const bool inches = document.unit == io::inch;
  gcode::Program program(gcode::decimals_for(document), gcode::least_radius(document));
  if (!document.title.empty()) program.add_line(gcode::comment(document.title));
  program.add_line(inches ? "G17 G20 G90 G94" : "G17 G21 G90 G94");
  for (const ArcPath& path : document.paths)
    program.add_path(path, options, options.feed > 0 ? options.feed : inches ? 24 : 600);
  program.add_line("M2");
  io::print(out, std::move(program).words());
}

}  // namespace batten
