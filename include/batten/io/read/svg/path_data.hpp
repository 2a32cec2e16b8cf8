#pragma once

// The grammar of a path's attribute d, and of a polygon's points.

#include <batten/io/read/svg/pen.hpp>

namespace batten::detail::svg_in {

/// Takes the segments of a path, in absolute coordinates.
template <class P>
concept PathPen = requires(P pen, Vec<2> point) {
  { pen.at() } -> std::convertible_to<Vec<2>>;
  pen.move(point);
  pen.line(point);
  pen.bezier({point, point});
  pen.arc(point, 0.0, true, true, point);
  pen.close();
  pen.lift();
};

template <PathPen P>
class PathData {
 public:
  /// Both must outlive this.
  PathData(std::string_view data, P& pen) : scanner_("d", data == "none" ? "" : data), pen_(&pen) {}

  void draw() && {
    scanner_.expect(scanner_.done() || scanner_.peek() == 'M' || scanner_.peek() == 'm', "M or m");
    while (!scanner_.done()) {
      const char letter = scanner_.peek();
      relative_ = io::is_lower(letter);
      char command = relative_ ? static_cast<char>(letter - 'a' + 'A') : letter;
      scanner_.expect(std::string_view("MZLHVCSQTA").find(command) != std::string_view::npos, "a command");
      scanner_.take(letter);
      // More numbers repeat a command, and after a move they are lines.
      do {
        draw_segment(command);
        previous_ = command;
        if (command == 'M') command = 'L';
      } while (command != 'Z' && scanner_.at_number());
    }
  }

 private:
  Vec<2> point() { return relative_ ? pen_->at() + scanner_.pair() : scanner_.pair(); }

  Vec<2> along(int axis) {
    Vec<2> to = pen_->at();
    to[axis] = (relative_ ? to[axis] : 0) + scanner_.number();
    return to;
  }

  /// The mirror image of the last handle, if one of these commands drew it.
  [[nodiscard]] Vec<2> mirrored(char one, char other) const {
    return previous_ == one || previous_ == other ? 2 * pen_->at() - handle_ : pen_->at();
  }

  void draw_segment(char command) {
    switch (command) {
      case 'M': return pen_->move(point());
      case 'L': return pen_->line(point());
      case 'H': return pen_->line(along(0));
      case 'V': return pen_->line(along(1));
      case 'C': return cubic(point());
      case 'S': return cubic(mirrored('C', 'S'));
      case 'Q': return quadratic(point());
      case 'T': return quadratic(mirrored('Q', 'T'));
      case 'A': return arc();
      default: return pen_->close();
    }
  }

  void cubic(const Vec<2>& first) {
    handle_ = point();
    pen_->bezier({first, handle_, point()});
  }

  void quadratic(const Vec<2>& handle) {
    handle_ = handle;
    pen_->bezier({handle_, point()});
  }

  void arc() {
    const Vec<2> radii = scanner_.pair();
    const double rotation = scanner_.number();
    const bool large = scanner_.flag();
    const bool positive = scanner_.flag();
    pen_->arc(radii, rotation, large, positive, point());
  }

  Scanner scanner_;
  P* pen_;
  bool relative_ = false;
  char previous_ = 0;
  Vec<2> handle_{};
};

template <PathPen P>
void draw_points(std::string_view points, bool closed, P& pen) {
  Scanner scanner("points", points);
  if (scanner.done()) return;
  pen.move(scanner.pair());
  while (!scanner.done()) pen.line(scanner.pair());
  if (closed) pen.close();
}

}  // namespace batten::detail::svg_in
