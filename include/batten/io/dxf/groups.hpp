#pragma once

#include <batten/core/point.hpp>
#include <batten/io/print.hpp>

namespace batten::detail::dxf {

/// The handles of the objects that others point to. All the rest count on from `first_free`.
enum Handle : std::size_t { nobody, root, group_list, plot_styles, normal_style, model_space, paper_space, first_free };

/// A DXF file is a list of groups: a line with a code, then a line with a value.
class Groups {
 public:
  explicit Groups(std::ostream& out) : out_(&out) {}

  template <Printable Value>
  Groups& put(int code, const Value& value) {
    io::print(*out_, code < 10 ? "  " : code < 100 ? " " : "", code, '\n', value, '\n');
    return *this;
  }

  Groups& point(int code, const Vec<3>& at) { return put(code, at.x()).put(code + 10, at.y()).put(code + 20, at.z()); }
  Groups& pair(int code, double x, double y) { return put(code, x).put(code + 10, y); }

  Groups& handle(int code, std::size_t value) {
    std::string digits;
    for (; value > 0 || digits.empty(); value /= 16) digits.insert(digits.begin(), "0123456789ABCDEF"[value % 16]);
    return put(code, digits);
  }

  std::size_t new_handle() { return next_++; }

  /// Starts an object that has a handle and an owner.
  Groups& object(std::string_view type, std::size_t own, std::size_t owner) {
    return put(0, type).handle(type == "DIMSTYLE" ? 105 : 5, own).handle(330, owner);
  }

  /// Starts something that is drawn, in model or paper space.
  Groups& entity(std::string_view type, Handle space, std::string_view layer = "0") {
    object(type, new_handle(), space).put(100, "AcDbEntity");
    if (space == paper_space) put(67, 1);
    return put(8, layer);
  }

  Groups& section(std::string_view name) { return put(0, "SECTION").put(2, name); }
  Groups& end_section() { return put(0, "ENDSEC"); }

 private:
  std::ostream* out_;
  std::size_t next_ = first_free;
};

}  // namespace batten::detail::dxf
