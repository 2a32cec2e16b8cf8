#include "input.hpp"

#include <batten/io/json.hpp>
#include <batten/io/read_geojson.hpp>
#include <batten/io/read_gpx.hpp>
#include <batten/io/read_points.hpp>
#include <batten/io/read_svg.hpp>
#include <cerrno>
#include <fstream>
#include <iostream>

#include "console.hpp"
#include "setters.hpp"
#include "text.hpp"
#include "wording.hpp"

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

namespace cli {
namespace {

/// Lets the start of a stream be seen before it is read, which a pipe does not allow.
class Lookahead : public std::streambuf {
 public:
  explicit Lookahead(std::istream& source) : source_(&source) { refill(); }

  /// The first bytes, until reading passes them.
  [[nodiscard]] std::string_view start() const { return {eback(), egptr()}; }

 private:
  int_type underflow() override { return refill() ? traits_type::to_int_type(block_[0]) : traits_type::eof(); }

  bool refill() {
    source_->read(block_.data(), std::ssize(block_));
    require(!source_->bad(), "reading failed");
    setg(block_.data(), block_.data(), block_.data() + source_->gcount());
    return source_->gcount() > 0;
  }

  std::istream* source_;
  std::vector<char> block_ = std::vector<char>(std::size_t{1} << 16);
};

Input as_table(batten::OutlineTable drawing, bool from_svg) {
  Input input{.loops = std::vector<std::size_t>(),
              .features = std::move(drawing.features),
              .from_svg = from_svg,
              .unit = drawing.unit};
  batten::PointTable& table = input.table;
  for (std::size_t k = 0; k < drawing.outlines.size(); ++k) {
    const batten::Outline& outline = drawing.outlines[k];
    if (outline.closed) input.loops->push_back(k);
    for (const std::size_t row : outline.corners) input.corners.push_back(table.outlines.size() + row);
    table.outlines.insert(table.outlines.end(), static_cast<std::size_t>(outline.points.rows()), k);
  }
  table.points.resize(std::ssize(table.outlines), drawing.outlines.at(0).points.cols());
  for (Eigen::Index row = 0; const batten::Outline& outline : drawing.outlines) {
    table.points.middleRows(row, outline.points.rows()) = outline.points;
    row += outline.points.rows();
  }
  table.lines.resize(table.outlines.size());
  for (std::string& note : drawing.notes) table.remarks.push_back({batten::Remark::Code::reading, std::move(note)});
  return input;
}

/// Chooses the reader by the first bytes.
Input read_format(std::istream& in, std::string_view start, Reading& options) {
  options.has_map = options.has_map || batten::is_geojson(start);
  require(!options.has_map || (!options.origin && !batten::is_gpx(start)),
          "a map is fitted in its own degrees and a GPX track in metres, so one run cannot take both");
  if (batten::is_geojson(start)) return as_table(batten::read_geojson(in), false);
  if (batten::is_svg(start)) {
    require(options.tolerance > 0, "an SVG drawing needs a --tolerance above 0, at which its curves are sampled");
    return as_table(batten::read_svg(in, options.tolerance), true);
  }
  if (!batten::is_gpx(start)) {
    batten::ReadOptions own = static_cast<const batten::ReadOptions&>(options);
    if (options.parts_tables) own.split = "blank";
    return {.table = batten::read_points(in, own)};
  }
  batten::Tracks tracks = batten::read_gpx(in, options, options.origin);
  options.origin = tracks.origin;
  return {.table = std::move(tracks.table), .from_gpx = true};
}

/// Windows would change line ends and stop at a Ctrl-Z, which breaks UTF-16 and hides the format of a binary file.
std::istream& standard_input() {
#ifdef _WIN32
  _setmode(0, _O_BINARY);
#endif
  return std::cin;
}

std::ifstream open_file(const std::string& file) {
  std::error_code ignored;
  require(!std::filesystem::is_directory(file, ignored), "cannot read ", file, ": it is a folder");
  errno = 0;
  std::ifstream in(file, std::ios::binary);
  require(in.is_open(), "cannot read ", file, ": ", std::generic_category().message(errno != 0 ? errno : EIO));
  return in;
}

std::string name_of(const std::string& file) { return file == "-" ? "standard input" : file; }

}  // namespace

Flag columns_flag(batten::ReadOptions& options, bool only_plane) {
  return {"--columns", only_plane ? "X,Y" : "X,Y,...", into(options.columns),
          text("The columns of ", only_plane ? "x and y" : "up to 8 coordinates", ", by name or by number from 1")};
}

Flag decimal_flag(batten::ReadOptions& options) {
  return {"--decimal", "point|comma", one_of(options.decimal_mark, {{"point", '.'}, {"comma", ','}}),
          "The decimal mark, where the numbers leave it open"};
}

std::vector<double> coordinates_of(const Input& input) {
  const auto by_rows = input.table.points.reshaped<Eigen::RowMajor>();
  return {by_rows.begin(), by_rows.end()};
}

batten::CurveRequest request_with(batten::CurveRequest request, const Input& input, std::span<const double> coordinates,
                                  std::optional<double> bulge) {
  request.name = input.name;
  request.points = coordinates;
  request.dimension = static_cast<int>(input.table.points.cols());
  request.outlines = input.table.outlines;
  request.loops = input.loops;
  // A ride that ends where it began is still a line.
  if (input.from_gpx && !request.unordered && (!request.outlines.empty() || request.split_at_gaps))
    request.loops.emplace();
  batten::Options& own = request.options;
  own.bulge = bulge.value_or(input.features ? 0 : own.bulge);
  if (input.from_svg) own = batten::options_for_svg(std::move(own));
  own.constraints.corners.insert(own.constraints.corners.end(), input.corners.begin(), input.corners.end());
  return request;
}

void read_file(const std::string& file, const std::function<void(std::istream&)>& read) {
  std::ifstream opened = file == "-" ? std::ifstream() : open_file(file);
  try {
    read(file == "-" ? standard_input() : opened);
  } catch (const batten::InvalidInput& error) {
    throw batten::InvalidInput(text(name_of(file), ": ", in_flags(error.remark())));
  }
}

Input read_input(const std::string& file, Reading& options) {
  // There is no curve to settle for yet, so Ctrl-C should end a wait for input at once.
  release_interrupt();
  Input input;
  read_file(file, [&](std::istream& source) {
    Lookahead lookahead(source);
    std::istream in(&lookahead);
    input = read_format(in, lookahead.start(), options);
    const bool splits = !options.split.empty() && options.split != "none";
    require(!input.loops || (options.columns.empty() && options.extra_columns.empty() && !splits),
            "this holds outlines, not a table: it has no columns or empty lines for a flag to name");
  });
  input.name = name_of(file);
  catch_interrupt();
  for (const batten::Remark& note : input.table.remarks) tell(text(input.name, ": ", in_flags(note)));
  return input;
}

batten::Answer::Curve read_curve(const std::string& file) {
  const batten::Document document = batten::read_json(file);
  require(document.curves.size() == 1, file, " has ", document.curves.size(), " curves: a start must be one");
  const batten::CurveData& curve = document.curves[0];
  const auto by_rows = curve.control_points.reshaped<Eigen::RowMajor>();
  return {curve.degree, curve.dimension(), curve.closed, curve.knots, {by_rows.begin(), by_rows.end()}};
}

}  // namespace cli
