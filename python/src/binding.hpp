#pragma once

// What the sources of the module batten._core share. It is private: the Python files beside it check the types and
// shapes of all that it is given.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <batten/io/answer.hpp>
#include <chrono>
#include <memory>
#include <span>
#include <thread>

namespace batten::python {

namespace nb = nanobind;

/// An array of any shape, row after row.
template <class T>
requires std::is_arithmetic_v<T>
using Array = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;

template <class T>
requires std::is_arithmetic_v<T> std::span<const T> span_of(const Array<T>& array) {
  return {array.data(), array.size()};
}

/// A NumPy array of one dimension that takes over the values.
template <class T>
requires std::is_arithmetic_v<T> nb::object to_numpy(std::vector<T> values) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(owned.get(), [](void* own) noexcept { delete static_cast<std::vector<T>*>(own); });
  std::vector<T>& kept = *owned.release();
  return nb::ndarray<nb::numpy, T>(kept.data(), {kept.size()}, owner).cast();
}

inline nb::object to_numpy(const Eigen::MatrixXd& matrix) {
  const auto by_rows = matrix.reshaped<Eigen::RowMajor>();
  return to_numpy(std::vector(by_rows.begin(), by_rows.end())).attr("reshape")(matrix.rows(), matrix.cols());
}

/// The array must have two dimensions.
inline Eigen::MatrixXd to_matrix(const Array<double>& array) {
  using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  return ByRows::Map(array.data(), array.shape_ptr()[0], array.shape_ptr()[1]);
}

/// The knots, control points, degree and whether it is closed: the arguments of `Curve`.
inline nb::tuple to_tuple(const CurveData& curve) {
  return nb::make_tuple(to_numpy(curve.knots), to_numpy(curve.control_points), curve.degree, curve.closed);
}

/// A message may quote part of a character.
inline nb::str to_text(std::string_view text) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

/// Calls into Python's C interface, where that may take the GIL. If the interpreter is shutting down, Python
/// before 3.14 then ends a daemon thread by unwinding its stack, which would abort the program in a destructor. So the
/// thread sleeps until the process ends, as in 3.14.
template <std::invocable Call>
auto unless_finalising(const Call& call) {
  try {
    return call();
  } catch (...) {
    constexpr std::chrono::hours century(24 * 365 * 100);
    std::this_thread::sleep_for(century);
    throw;
  }
}

/// The values of `compute`, which runs while other Python threads do.
template <std::invocable Compute>
auto without_gil(const Compute& compute) {
  const auto take_back = [](PyThreadState* state) { unless_finalising([&] { PyEval_RestoreThread(state); }); };
  const std::unique_ptr<PyThreadState, decltype(take_back)> released(PyEval_SaveThread(), take_back);
  return compute();
}

/// The value of a Python function, for a thread that does not hold the GIL.
inline double value_at(nb::handle function, double x, double y) {
  PyGILState_STATE state = unless_finalising(PyGILState_Ensure);
  const auto release = [](const PyGILState_STATE* own) { PyGILState_Release(*own); };
  const std::unique_ptr<PyGILState_STATE, decltype(release)> acquired(&state, release);
  const nb::object value =
      nb::steal(unless_finalising([&] { return PyObject_CallFunction(function.ptr(), "dd", x, y); }));
  if (!value.is_valid()) throw nb::python_error();
  return nb::cast<double>(value);
}

// wording.cpp

/// Puts a keyword argument in place of a request's field.
void as_keyword(Remark::Wording& wording);
void translate_errors();

// documents.cpp

/// The arguments of `Report`.
nb::dict to_dict(const Report& report);
void bind_documents(nb::module_& module);

// The other files, by their names

void bind_curves(nb::module_& module);
void bind_fits(nb::module_& module);
void bind_functions(nb::module_& module);
void bind_svg_paths(nb::module_& module);

}  // namespace batten::python
