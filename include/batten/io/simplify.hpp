#pragma once

// The same drawing, map or track, only smaller. It needs pugixml and nlohmann/json.

#include <batten/io/read_geojson.hpp>
#include <batten/io/simplify/geojson.hpp>
#include <batten/io/simplify/gpx.hpp>
#include <batten/io/simplify/svg.hpp>

namespace batten {

/// What is wanted of `simplify`.
struct SimplifyOptions {
  /// How far a line may move: in the root's user units for SVG, in the map's own for GeoJSON, and in metres for GPX.
  double tolerance = 0;
  /// Whether the tolerance of a map in degrees is in metres.
  bool in_metres = false;
  /// As in `Options`.
  int threads = 1;
  /// Seconds after which the file is given back as it was.
  double time_limit = detail::unlimited;
  /// Set this flag, from any thread or a signal handler, to get the file back as it was.
  const std::atomic<bool>* cancel = nullptr;
};

/// A file that was simplified.
struct Simplified {
  std::string bytes{};           ///< The whole file, in its own encoding. It is never larger than it was.
  std::string format{};          ///< "svg", "geojson" or "gpx".
  std::size_t bytes_before = 0;  ///< The size that it had.
  std::size_t nodes_before = 0;  ///< The nodes, positions or points that it had,
  std::size_t nodes_after = 0;   ///< and that it has now.
  Report report{};               ///< The status, the notes and the time. It has no errors.

  /// Whether the status is `Status::ok`. The only other is `Status::stopped`.
  [[nodiscard]] bool ok() const { return report.status == Status::ok; }
};

namespace detail::simplify {

/// Simplifies a text in one of the formats.
inline std::string edited(const std::string& source, std::string_view format, Job& job) {
  if (format == "geojson") {
    GeoJsonEditor(job).edit(source);
    return job.applied_to(source);
  }
  io::Xml xml(source, format);
  format == "gpx" ? edit_gpx(xml, job) : SvgEditor(xml, job).edit();
  return job.applied_to(xml.source());
}

}  // namespace detail::simplify

/// Gives back an SVG, GeoJSON or GPX file with fewer nodes and decimals. Each line stays within the tolerance of where
/// it was, what was shared stays shared, and all else is kept to the byte. Throws `InvalidInput` for another format
/// or a malformed file.
[[nodiscard]] inline Simplified simplify(std::istream& in, const SimplifyOptions& options) {
  using namespace detail;
  require(is_finite(options.tolerance) && options.tolerance > 0, Setting{"tolerance"}, " is ", options.tolerance,
          ": it must be positive and finite");
  const Options running{.threads = options.threads, .time_limit = options.time_limit, .cancel = options.cancel};
  validate(running);
  Monitor monitor(running);
  Simplified result{io::read_all(in, "file", io::largest_geojson)};
  const std::string_view start = std::string_view(result.bytes).substr(0, std::size_t{1} << 16);
  result.format = is_geojson(start) ? "geojson" : io::xml_root(start);
  if (!io::is_one_of(result.format, {"svg", "geojson", "gpx"})) {
    io::refuse_binary_formats(start);
    refuse(
        {result.bytes.empty() ? "the file is empty" : "this is not SVG, GeoJSON or GPX, so it cannot be simplified"});
  }
  const std::string source = io::decoded(result.bytes);
  require(io::encoded_like(start, source) == result.bytes, "the file has bytes that are no characters of its encoding");
  detail::simplify::Job job{options.tolerance, options.in_metres, options.threads, monitor};
  std::string smaller = io::encoded_like(start, edited(source, result.format, job));
  for (const Remark& note : job.notes) add_note(result.report, note);
  monitor.conclude(result.report);
  result.bytes_before = result.bytes.size();
  const bool gains = result.ok() && smaller.size() < result.bytes.size();
  if (gains) result.bytes = std::move(smaller);
  result.nodes_before = job.nodes_before;
  result.nodes_after = gains ? job.nodes_after : job.nodes_before;
  return result;
}

/// Simplifies a file, and leaves it as it is. Messages start with its name.
[[nodiscard]] inline Simplified simplify(const std::filesystem::path& path, const SimplifyOptions& options) {
  return detail::io::read_file(path, [&](std::istream& in) { return simplify(in, options); });
}

/// Writes a simplified file. Throws `std::system_error` if the system refuses, and a file that was there is then as it
/// was.
template <std::same_as<Simplified> File>  // A template, so that braces still mean a `Document`.
void save(const std::filesystem::path& path, const File& file) {
  detail::io::replace_file(path, [&](std::ostream& out) { out.write(file.bytes.data(), std::ssize(file.bytes)); });
}

}  // namespace batten
