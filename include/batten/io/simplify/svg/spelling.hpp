#pragma once

// Path data in its shortest form. Lengths are whole numbers of ticks, each a power of ten of the path's unit, so that
// relative coordinates add up exactly.

#include <batten/io/simplify/svg/segment.hpp>

namespace batten::detail::simplify {

/// The decimal grids of a path.
struct Ticks {
  int decimals = 0;  // Of one tick.
  double unit = 1;   // In ticks.

  /// Three decimals more than the tolerance itself needs.
  static Ticks for_tolerance(double tolerance) {
    const double decimals = 3 + std::clamp(std::ceil(-std::log10(2 * tolerance)), 0.0, 200.0);
    return {static_cast<int>(decimals), std::pow(10.0, decimals)};
  }

  /// The coarsest grid on which each number is within this tolerance of a grid line. None coarser than the unit makes
  /// numbers shorter.
  [[nodiscard]] double step_for(double tolerance) const {
    double step = 1;
    while (step < unit && 10 * step <= 2 * tolerance) step *= 10;
    return step;
  }

  [[nodiscard]] double coarser(double step) const { return std::min(10 * step, unit); }

  /// The number with the fewest decimals within `reach` of a value.
  [[nodiscard]] double shortest(double value, double reach) const {
    double step = unit;
    while (step > 1 && std::abs(on_grid(value, step) - value) > reach) step /= 10;
    return on_grid(value, step);
  }

  static double on_grid(double value, double step) {
    return step > 1 ? std::round(value / step) * step : std::round(value);
  }
  static Vec<2> on_grid(const Vec<2>& v, double step) { return {on_grid(v.x(), step), on_grid(v.y(), step)}; }
};

/// Counts the bytes of commands, and writes them if it is given a text.
class Speller {
 public:
  explicit Speller(const Ticks& ticks) : ticks_(ticks) {}

  [[nodiscard]] std::size_t size() const { return size_; }

  /// The handle that S or T would give a segment of this kind.
  [[nodiscard]] Vec<2> implied_handle(Segment::Kind kind, const Vec<2>& from) const {
    return kind == kind_ ? 2 * from - handle_ : from;
  }

  void spell(const Segment& s, bool relative, std::string* out = nullptr) {
    using enum Segment::Kind;
    out_ = out;
    const Vec<2> base = relative ? s.from : Vec<2>{};
    const bool implied = s.first == implied_handle(s.kind, s.from);
    const int axis = s.kind != line ? -1 : s.to.y() == s.from.y() ? 0 : s.to.x() == s.from.x() ? 1 : -1;
    const char* const letters = axis == 0 ? "mh" : axis == 1 ? "mv" : implied ? "mltsaz" : "mlqcaz";
    command(letters[static_cast<int>(s.kind)], relative || s.kind == close);
    if ((s.kind == quadratic || s.kind == cubic) && !implied) pair(s.first - base);
    if (s.kind == cubic) pair(s.second - base);
    if (s.kind == arc) shape(s.arc);
    if (s.kind != close) axis < 0 ? pair(s.to - base) : number(s.to[axis] - base[axis], ticks_.decimals);
    kind_ = s.kind;
    handle_ = s.second;
  }

  /// A point of a polygon or a polyline, with a comma in it and a space before it. Not every program reads less.
  void list(const Vec<2>& point, std::string* out = nullptr) {
    out_ = out;
    for (const int axis : {0, 1}) {
      if (std::exchange(after_number_, false)) put(axis == 0 ? ' ' : ',');
      number(point[axis], ticks_.decimals);
    }
  }

 private:
  void put(char c) {
    ++size_;
    if (out_ != nullptr) *out_ += c;
  }

  /// More numbers repeat a command, and after a move they are lines.
  void command(char letter, bool relative) {
    const auto cased = [relative](char own) { return relative ? own : static_cast<char>(own - 'a' + 'A'); };
    if (cased(letter) != repeats_ || letter == 'z') {
      put(cased(letter));
      after_number_ = false;
    }
    repeats_ = cased(letter == 'm' ? 'l' : letter);
  }

  void pair(const Vec<2>& point) {
    number(point.x(), ticks_.decimals);
    number(point.y(), ticks_.decimals);
  }

  /// The grammar lets flags run into what follows, but some editors cannot read that.
  void shape(const ArcShape& arc) {
    pair(arc.radii);
    number(std::round(arc.rotation * ticks_.unit), ticks_.decimals);
    for (const bool flag : {arc.large, arc.positive}) number(flag ? 1 : 0, 0);
  }

  /// A sign parts it from the number before, and so does a second decimal point.
  void number(double ticks, int decimals) {
    auto digits = static_cast<std::uint64_t>(std::abs(ticks));
    if (digits == 0) decimals = 0;
    for (; decimals > 0 && digits % 10 == 0; --decimals) digits /= 10;
    std::array<char, 24> text;
    const auto count =
        static_cast<int>(std::to_chars(text.data(), text.data() + text.size(), digits).ptr - text.data());
    if (ticks < 0) put('-');
    if (!(ticks < 0) && after_number_ && !(after_point_ && count <= decimals)) put(' ');
    for (int place = std::max(count, decimals); place > 0; --place) {
      if (place == decimals) put('.');
      put(place > count ? '0' : text[static_cast<std::size_t>(count - place)]);
    }
    after_number_ = true;
    after_point_ = decimals > 0;
  }

  Ticks ticks_;
  char repeats_ = 0;
  bool after_number_ = false;
  bool after_point_ = false;
  Segment::Kind kind_ = Segment::Kind::move;  // Of the last segment,
  Vec<2> handle_{};                           // and its last handle.
  std::size_t size_ = 0;
  std::string* out_ = nullptr;
};

/// The commands that draw some subpaths. A closing line is left to Z.
inline std::vector<Segment> commands_of(const std::vector<Subpath>& subpaths) {
  std::vector<Segment> commands;
  for (const Subpath& subpath : subpaths) {
    commands.push_back({Segment::Kind::move, commands.empty() ? Vec<2>{} : commands.back().to, subpath.start});
    commands.insert(commands.end(), subpath.segments.begin(), subpath.segments.end());
    if (subpath.closed && commands.back().is_line()) commands.pop_back();
    if (subpath.closed) commands.push_back({Segment::Kind::close, commands.back().to, subpath.start});
  }
  return commands;
}

/// Makes each command absolute or relative, so that all together are shortest: Viterbi's algorithm with two states.
inline std::string path_data_of(const std::vector<Segment>& commands, const Ticks& ticks) {
  std::array<Speller, 2> best{Speller(ticks), Speller(ticks)};
  std::vector<std::array<bool, 2>> before(commands.size());
  for (std::size_t k = 0; k < commands.size(); ++k) {
    const std::array<Speller, 2> last = best;
    for (const std::size_t relative : {0U, 1U}) {
      std::array<Speller, 2> tried = last;
      for (Speller& speller : tried) speller.spell(commands[k], relative == 1);
      before[k][relative] = tried[1].size() <= tried[0].size();
      best[relative] = tried[before[k][relative] ? 1 : 0];
    }
  }
  std::vector<bool> relative(commands.size(), best[1].size() <= best[0].size());
  for (std::size_t k = commands.size(); k > 1; --k) relative[k - 2] = before[k - 1][relative[k - 1] ? 1 : 0];
  std::string data;
  Speller speller(ticks);
  for (std::size_t k = 0; k < commands.size(); ++k) speller.spell(commands[k], relative[k], &data);
  return data;
}

/// The attribute `points`.
inline std::string points_of(const std::vector<Segment>& commands, const Ticks& ticks) {
  std::string points;
  Speller speller(ticks);
  for (const Segment& command : commands) {
    if (command.kind != Segment::Kind::close) speller.list(command.to, &points);
  }
  return points;
}

}  // namespace batten::detail::simplify
