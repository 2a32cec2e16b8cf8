#pragma once

// What surrounds the entities of an AutoCAD 2000 (AC1015) drawing. Strict readers refuse a file that
// lacks any of these tables, blocks or dictionaries.

#include <batten/io/dxf/groups.hpp>
#include <batten/io/geometry.hpp>

namespace batten::detail::dxf {

inline constexpr std::string_view singular_layer = "singular_points";

/// The unit is none, a millimetre or an inch.
inline void put_header(Groups& out, const io::Extent& extent, std::size_t entities, std::size_t spline_segments,
                       double unit) {
  constexpr std::size_t other_handles = 64;  // More than the tables and blocks take.
  out.section("HEADER").put(9, "$ACADVER").put(1, "AC1015").put(9, "$DWGCODEPAGE").put(3, "ANSI_1252");
  out.put(9, "$EXTMIN").point(10, extent.box().min).put(9, "$EXTMAX").point(10, extent.box().max);
  out.put(9, "$INSUNITS").put(70, unit == 0 ? 0 : unit == 1 ? 4 : 1).put(9, "$SPLINESEGS").put(70, spline_segments);
  if (unit > 0) out.put(9, "$MEASUREMENT").put(70, unit == 1 ? 1 : 0);
  out.put(9, "$HANDSEED").handle(5, other_handles + entities).end_section();
}

inline void put_classes(Groups& out) {
  const auto put_class = [&](std::string_view record, std::string_view name) {
    out.put(0, "CLASS").put(1, record).put(2, name).put(3, "ObjectDBX Classes").put(90, 0).put(280, 0).put(281, 0);
  };
  out.section("CLASSES");
  put_class("ACDBDICTIONARYWDFLT", "AcDbDictionaryWithDefault");
  put_class("ACDBPLACEHOLDER", "AcDbPlaceHolder");
  out.end_section();
}

/// Writes one symbol table. `fill(name)` adds what follows a record's name.
template <std::invocable<std::string_view> Fill>
void put_table(Groups& out, std::string_view type, std::string_view subclass,
               std::initializer_list<std::string_view> names, const Fill& fill) {
  const std::size_t table = out.new_handle();
  out.put(0, "TABLE")
      .put(2, type)
      .handle(5, table)
      .handle(330, nobody)
      .put(100, "AcDbSymbolTable")
      .put(70, names.size());
  if (type == "DIMSTYLE") out.put(100, "AcDbDimStyleTable").put(71, 0);
  for (const std::string_view name : names) {
    const std::size_t own = name == "*Model_Space"   ? model_space
                            : name == "*Paper_Space" ? paper_space
                                                     : out.new_handle();
    out.object(type, own, table)
        .put(100, "AcDbSymbolTableRecord")
        .put(100, text("AcDb", subclass, "TableRecord"))
        .put(2, name);
    fill(name);
  }
  out.put(0, "ENDTAB");
}

/// The view from above in which the drawing opens.
inline void put_viewport(Groups& out, const io::Extent& extent) {
  out.put(70, 0).pair(10, 0, 0).pair(11, 1, 1).pair(12, extent.centre().x(), extent.centre().y());
  out.pair(13, 0, 0).pair(14, 1, 1).pair(15, 1, 1).point(16, {0.0, 0.0, 1.0}).point(17, {0.0, 0.0, 0.0});
  out.put(40, 2.2 * std::min(extent.radius(), 1e300))
      .put(41, 1)
      .put(42, 50)
      .put(43, 0)
      .put(44, 0)
      .put(50, 0)
      .put(51, 0);
  out.put(71, 0).put(72, 1000).put(73, 1).put(74, 3).put(75, 0).put(76, 0).put(77, 0).put(78, 0);
}

inline void put_tables(Groups& out, const io::Extent& extent) {
  const auto plain = [&](std::string_view) { out.put(70, 0); };
  out.section("TABLES");
  put_table(out, "VPORT", "Viewport", {"*Active"}, [&](std::string_view) { put_viewport(out, extent); });
  put_table(out, "LTYPE", "Linetype", {"ByBlock", "ByLayer", "Continuous"},
            [&](std::string_view) { out.put(70, 0).put(3, "").put(72, 65).put(73, 0).put(40, 0); });
  put_table(out, "LAYER", "Layer", {"0", singular_layer}, [&](std::string_view name) {
    out.put(70, 0).put(62, name == "0" ? 7 : 1).put(6, "Continuous").put(370, -3).handle(390, normal_style);
  });
  put_table(out, "STYLE", "TextStyle", {"Standard"}, [&](std::string_view) {
    out.put(70, 0).put(40, 0).put(41, 1).put(50, 0).put(71, 0).put(42, 2.5).put(3, "txt").put(4, "");
  });
  put_table(out, "VIEW", "View", {}, plain);
  put_table(out, "UCS", "UCS", {}, plain);
  put_table(out, "APPID", "RegApp", {"ACAD"}, plain);
  put_table(out, "DIMSTYLE", "DimStyle", {"Standard"}, plain);
  put_table(out, "BLOCK_RECORD", "Block", {"*Model_Space", "*Paper_Space"}, [](std::string_view) {});
  out.end_section();
}

inline void put_blocks(Groups& out) {
  out.section("BLOCKS");
  for (const Handle space : {model_space, paper_space}) {
    const std::string_view name = space == model_space ? "*Model_Space" : "*Paper_Space";
    out.entity("BLOCK", space).put(100, "AcDbBlockBegin").put(2, name).put(70, 0).point(10, {0.0, 0.0, 0.0});
    out.put(3, name).put(1, "").entity("ENDBLK", space).put(100, "AcDbBlockEnd");
  }
  out.end_section();
}

inline void put_objects(Groups& out) {
  out.section("OBJECTS").object("DICTIONARY", root, nobody).put(100, "AcDbDictionary").put(281, 1);
  out.put(3, "ACAD_GROUP").handle(350, group_list).put(3, "ACAD_PLOTSTYLENAME").handle(350, plot_styles);
  out.object("DICTIONARY", group_list, root).put(100, "AcDbDictionary").put(281, 1);
  out.object("ACDBDICTIONARYWDFLT", plot_styles, root).put(100, "AcDbDictionary").put(281, 1);
  out.put(3, "Normal").handle(350, normal_style).put(100, "AcDbDictionaryWithDefault").handle(340, normal_style);
  out.object("ACDBPLACEHOLDER", normal_style, plot_styles).end_section();
}

}  // namespace batten::detail::dxf
