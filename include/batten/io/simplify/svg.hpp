#pragma once

// Writes the attributes `d` and `points` of an SVG file again in their places.

#include <batten/io/simplify/job.hpp>
#include <batten/io/simplify/svg/rewrite.hpp>

namespace batten::detail::simplify {

class SvgEditor {
 public:
  /// Both must outlive the editor.
  SvgEditor(io::Xml& xml, Job& job) : xml_(xml), job_(job), shapes_(Survey(xml).shapes()), nodes_(shapes_.size()) {}

  void edit() && {
    require(!job_.in_metres, "a drawing takes its ", Setting{"tolerance"}, " in its own user units, not in metres");
    // A shape that fails is left as it is, and its neighbours must then keep to that. A second failure is most rare.
    constexpr int most_rounds = 4;
    for (int round = 0; round < most_rounds && !try_edits() && !job_.monitor.should_stop(); ++round) {
      for (Shape& shape : shapes_) {
        if (round + 2 == most_rounds && shape.doubt.empty()) shape.doubt = failed;
      }
    }
    std::map<std::string_view, std::pair<std::size_t, pugi::xml_node>> left;
    for (const Shape& shape : shapes_) {
      if (!shape.doubt.empty() && !shape.attribute().empty())
        ++left.try_emplace(shape.doubt, 0, shape.element.node).first->second.first;
    }
    for (const auto& [doubt, found] : left) {
      job_.notes.push_back(remark(Code::reading, "paths are left as they are because ", doubt, ": ", found.first,
                                  ", from line ", xml_.line_of(found.second)));
    }
  }

 private:
  static constexpr std::string_view failed = "no shorter form of them could be proved to be within the tolerance";

  /// Whether sums of its ticks are exact.
  static bool is_countable(const Figure& figure) {
    constexpr double most_ticks = 1e13;
    const auto fits = [](const Segment& segment) {
      return segment.from.max_norm() + segment.reach() < most_ticks && segment.arc.radii.is_finite();
    };
    return figure.ticks.unit < most_ticks * most_ticks && is_finite(figure.tolerance) &&
           std::ranges::all_of(figure.subpaths,
                               [&](const Subpath& subpath) { return std::ranges::all_of(subpath.segments, fits); });
  }

  /// One whose place is not known has no subpaths.
  template <std::invocable<Recorder&> Draw>
  Figure figure_of(const std::vector<Transform>& transforms, double stretch, const Draw& draw) const {
    const double tolerance = job_.tolerance / stretch;
    const Ticks ticks = Ticks::for_tolerance(tolerance);
    Figure figure{ticks, tolerance * ticks.unit, {}, {}, false, false};
    for (const Transform& transform : transforms) {
      figure.transforms.push_back(Transform::scaling(Bounds<2>::filled(1 / job_.tolerance)) * transform *
                                  Transform::scaling(Bounds<2>::filled(1 / ticks.unit)));
    }
    Recorder recorder(ticks.unit);
    draw(recorder);
    figure.subpaths = recorder.take_subpaths();
    return figure;
  }

  Figure figure_of(std::size_t k) {
    Shape& shape = shapes_[k];
    Figure figure = figure_of(shape.transforms, shape.stretch, [&](Recorder& recorder) {
      try {
        svg_in::draw_shape(shape.name, shape.element, recorder);
      } catch (const InvalidInput& error) {
        // A length that cannot be read, as in a rectangle, only hides a neighbour.
        if (!shape.attribute().empty())
          refuse({"line ", xml_.line_of(shape.element.node), ", <", shape.name, ">: ", error.remark()});
      }
      nodes_[k] = shape.attribute().empty() ? 0 : recorder.nodes();
    });
    const bool countable = is_countable(figure);
    if (!countable && shape.doubt.empty()) shape.doubt = failed;
    if (!countable || shape.transforms.empty()) figure.subpaths.clear();
    figure.stroke = shape.stroke;
    figure.stroke.half_width *= figure.ticks.unit;
    figure.editable = shape.doubt.empty() && !shape.attribute().empty() && !figure.subpaths.empty();
    figure.only_lines = shape.name != "path";
    return figure;
  }

  /// Shapes that reach the edge of the canvas must still reach it.
  void add_canvas(Artwork& art) const {
    const std::optional<svg_in::ViewBox> canvas = svg_in::canvas_of({xml_.root()});
    if (!canvas || !(canvas->size.x() > 0 && canvas->size.y() > 0)) return;
    Figure figure = figure_of({Transform{}}, 1, [&](Recorder& recorder) {
      svg_in::draw_rectangle(canvas->corner, canvas->size, {}, recorder);
    });
    if (is_countable(figure)) art.add(std::move(figure));
  }

  /// Returns whether every shape that was tried could be written.
  bool try_edits() {
    Artwork art;
    for (std::size_t k = 0; k < shapes_.size(); ++k) art.add(figure_of(k));
    add_canvas(art);
    const Rewrite rewrite(art, job_.threads, job_.monitor);
    job_.edits.clear();
    job_.nodes_before = job_.nodes_after = std::accumulate(nodes_.begin(), nodes_.end(), std::size_t{0});
    bool whole = true;
    for (std::size_t k = 0; k < shapes_.size() && !job_.monitor.should_stop(); ++k) {
      const Figure& figure = art.figures[k];
      if (!figure.editable) continue;
      const std::vector<Segment> commands = commands_of(rewrite.subpaths_of(figure));
      if (commands.empty()) shapes_[k].doubt = failed;
      whole = whole && !commands.empty();
      Edit edit{xml_.source_of(shapes_[k].element.node, shapes_[k].attribute()),
                figure.only_lines ? points_of(commands, figure.ticks) : path_data_of(commands, figure.ticks)};
      if (edit.text.size() >= edit.old.size() && !rewrite.is_tied(figure)) continue;
      job_.edits.push_back(std::move(edit));
      const auto is_node = [](const Segment& command) { return command.kind != Segment::Kind::close; };
      job_.nodes_after += static_cast<std::size_t>(std::ranges::count_if(commands, is_node)) - nodes_[k];
    }
    return whole;
  }

  io::Xml& xml_;
  Job& job_;
  std::vector<Shape> shapes_;
  Indices nodes_;  // How many each has.
};

}  // namespace batten::detail::simplify
