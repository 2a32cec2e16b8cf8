// A `Document` is what a Python `Result` keeps, to draw itself and to write files.

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/pair.h>

#include <batten/io/json.hpp>
#include <batten/io/save.hpp>
#include <sstream>

#include "binding.hpp"

namespace batten::python {
namespace {

/// Points that were fitted, with their parameters.
using Sources = std::vector<std::pair<Array<double>, Array<double>>>;

nb::tuple remark_tuple(const Remark& remark) {
  return nb::make_tuple(to_string(remark.code), to_text(remark.text), remark.points);
}

/// A row for each move: from, to, centre and sweep.
Eigen::MatrixXd table_of(const ArcPath& path) {
  Eigen::MatrixXd table(path.size(), 7);
  for (Eigen::Index k = 0; k < table.rows(); ++k) {
    const auto& [from, to, centre, sweep] = path.moves.begin()[k];
    table.row(k) << from[0], from[1], to[0], to[1], centre[0], centre[1], sweep;
  }
  return table;
}

nb::dict contents_of(const Document& document) {
  nb::list curves;
  nb::list paths;
  nb::list singular_points;
  nb::list doubtful;
  for (const CurveData& curve : document.curves) curves.append(to_tuple(curve));
  for (const ArcPath& path : document.paths) paths.append(nb::make_tuple(to_numpy(table_of(path)), path.closed));
  for (const auto& [kind, at] : document.singular_points)
    singular_points.append(nb::make_tuple(to_string(kind), at.x(), at.y()));
  for (const auto& [low, high] : document.doubtful)
    doubtful.append(nb::make_tuple(low.x(), low.y(), high.x(), high.y()));
  nb::dict out;
  out["curves"] = curves;
  out["paths"] = paths;
  out["singular_points"] = singular_points;
  out["doubtful"] = doubtful;
  if (const std::optional<FieldData>& field = document.field)
    out["field"] = nb::make_tuple(to_numpy(field->knots_x), to_numpy(field->knots_y), to_numpy(field->coefficients),
                                  field->degree);
  return out;
}

Document with_sources(Document document, const Sources& sources) {
  for (const auto& [points, t] : sources)
    document.sources.push_back({to_matrix(points), {t.data(), t.data() + t.size()}});
  return document;
}

std::string json_of(const Document& document) {
  std::ostringstream out;
  write_json(out, document);
  return std::move(out).str();
}

Document from_json(const nb::bytes& json) {
  std::istringstream in(std::string(json.c_str(), json.size()));
  return read_json(in);
}

std::string picture_of(const Document& document, const Sources& sources) {
  std::ostringstream out;
  without_gil([&] { write_picture(out, with_sources(document, sources)); });
  return std::move(out).str();
}

void save_document(const Document& document, const std::filesystem::path& path, const Sources& sources, bool plain,
                   std::size_t samples, bool edges, double feed, std::vector<std::string> before,
                   std::vector<std::string> after) {
  const SaveOptions options{plain, samples, edges, {feed, std::move(before), std::move(after)}};
  without_gil([&] { save(path, with_sources(document, sources), options); });
}

}  // namespace

nb::dict to_dict(const Report& report) {
  nb::list remarks;
  for (const Remark& remark : report.remarks) remarks.append(remark_tuple(remark));
  nb::dict out;
  out["status"] = to_string(report.status);
  out["promise_kept"] = report.promise_kept;
  out["points"] = report.points;
  out["max_error"] = report.max_error;
  out["rms_error"] = report.rms_error;
  out["mean_error"] = report.mean_error;
  out["max_bulge"] = report.max_bulge;
  out["worst_point"] = report.worst_point;
  out["seconds"] = report.seconds;
  out["noise"] = report.noise;
  out["outliers"] = report.outliers;
  out["cause"] = remark_tuple(report.cause);
  out["remarks"] = remarks;
  return out;
}

void bind_documents(nb::module_& module) {
  nb::class_<Document>(module, "Document")
      .def_static("from_json", from_json)
      .def("contents", contents_of)
      .def("report", [](const Document& document) { return to_dict(document.report); })
      .def("summary", detail::io::summary)
      .def("to_json", json_of)
      .def("picture", picture_of)
      .def("save", save_document)
      .def("__getstate__", [](const Document& document) { return nb::bytes(json_of(document).c_str()); })
      .def("__setstate__",
           [](Document& document, const nb::bytes& json) { new (&document) Document(from_json(json)); });
}

}  // namespace batten::python
