#pragma once

#include <batten/core/platform.hpp>
#include <concepts>
#include <cstddef>
#include <iterator>
#include <string>
#include <string_view>
#include <vector>

namespace batten {

/// A note, a message or a refusal, in a form that a program can act on and can put in its own terms.
struct Remark {
  /// What kind of thing is said. Later releases may add codes.
  enum class Code {
    none,                 ///< Nothing, as for the message of a fit that is `ok`.
    other,                ///< A file or a caller gave the text without a known code.
    invalid_input,        ///< The input breaks a rule.
    cancelled,            ///< The cancel flag or the observer stopped the fit.
    time_limit,           ///< The time limit stopped it.
    beyond_precision,     ///< The tolerance is finer than the numbers can carry.
    tolerance_missed,     ///< The error is above the tolerance.
    leaves_data,          ///< Between two points, the curve goes too far from their chord.
    count_missed,         ///< The curve lacks the number of control points that was asked for.
    constraint_missed,    ///< It breaks another constraint, or its feet are out of order.
    turns_back,           ///< It has a fold, a hook or a kink that the points lack.
    bows,                 ///< It bows on a straight side.
    crosses_itself,       ///< It crosses itself, and the points do not.
    polyline,             ///< No smooth curve was found, so it has a piece for each chord.
    looks_unordered,      ///< The points look like a cloud.
    looks_like_outlines,  ///< They look like several outlines.
    looks_like_graph,     ///< They look like y(x) in unlike units.
    follows_noise,        ///< The curve follows the points' noise.
    correlated_noise,     ///< The noise is correlated, and so underestimated.
    strays,               ///< Points far from the rest bend the curve, or use up the tolerance.
    conflicting_points,   ///< Points with one parameter are too far apart.
    not_monotone,         ///< The values do not go the way that the function must.
    several_curves,       ///< A cloud has several parts, or branches.
    fills_area,           ///< A cloud does not lie along a curve.
    too_thick,            ///< A band is too thick for the tolerance.
    not_closed,           ///< What must be a closed outline is not one.
    outlines_cross,       ///< The points of two outlines cross, so their curves are not kept apart.
    not_apart,            ///< Curves could not be kept apart, or a loop lost its area.
    fitted_alone,         ///< Outlines could not be fitted together, and each was fitted alone.
    grid_too_coarse,      ///< An algebraic fit needs more coefficients.
    in_doubt,             ///< Part of a zero set could not be decided.
    not_proved,           ///< The compiler's flags void a proof.
    reading,              ///< A reader made a choice that the user should hear of.
    cad_display,          ///< A common CAD program would show the file wrongly.
    not_as_published,     ///< The published method alone could not keep the promise, so our steps helped.
    radius_missed,        ///< The curve turns more tightly than the least radius.
    clearance_missed,     ///< It comes closer to an obstacle than the clearance.
    form_missed,          ///< The points cannot have the convex or bounded form that was asked for.
    reversed,             ///< A section runs the other way than the others, and its curve was turned round.
  };

  /// A part of the text that names a setting, gives a point's index, or does both, as "weights[7]" does.
  struct Mention {
    static constexpr std::size_t no_point = ~std::size_t{0};

    std::size_t begin = 0;         ///< Where it starts in the text.
    std::size_t size = 0;          ///< Its length in bytes.
    std::size_t setting_size = 0;  ///< How many of those bytes are the setting's name; 0 for a point alone.
    std::size_t point = no_point;  ///< The point's index, counted as in `points`.
  };

  /// A mention, in the pieces that `reworded` lets a front end change.
  struct Wording {
    std::string setting;  ///< The setting's name, or nothing.
    std::string rest;     ///< What follows it, such as "[7]", or the number of a point.
    std::size_t point;    ///< The point's index, or `Mention::no_point`.
  };

  Code code = Code::none;
  std::string text{};                 ///< In English. It spells settings as C++ does.
  std::vector<std::size_t> points{};  ///< The indices of the points that it is about.
  std::vector<Mention> mentions{};    ///< In the order of the text.

  /// Whether it says nothing.
  [[nodiscard]] bool empty() const { return text.empty(); }
};

namespace detail {

inline constexpr Remark::Code last_code = Remark::Code::reversed;

}  // namespace detail

/// The enumerator's name, as files spell it.
constexpr std::string_view to_string(Remark::Code code) {
  constexpr const char* names[]{"none",
                                "other",
                                "invalid_input",
                                "cancelled",
                                "time_limit",
                                "beyond_precision",
                                "tolerance_missed",
                                "leaves_data",
                                "count_missed",
                                "constraint_missed",
                                "turns_back",
                                "bows",
                                "crosses_itself",
                                "polyline",
                                "looks_unordered",
                                "looks_like_outlines",
                                "looks_like_graph",
                                "follows_noise",
                                "correlated_noise",
                                "strays",
                                "conflicting_points",
                                "not_monotone",
                                "several_curves",
                                "fills_area",
                                "too_thick",
                                "not_closed",
                                "outlines_cross",
                                "not_apart",
                                "fitted_alone",
                                "grid_too_coarse",
                                "in_doubt",
                                "not_proved",
                                "reading",
                                "cad_display",
                                "not_as_published",
                                "radius_missed",
                                "clearance_missed",
                                "form_missed",
                                "reversed"};
  static_assert(std::size(names) == static_cast<std::size_t>(detail::last_code) + 1);
  return static_cast<std::size_t>(code) < std::size(names) ? names[static_cast<std::size_t>(code)] : "other";
}

/// The remark after `change` has seen each of its mentions. This is how a program names its own flags, and adds the
/// line of a point in its file.
template <std::invocable<Remark::Wording&> Change>
[[nodiscard]] Remark reworded(const Remark& remark, const Change& change) {
  Remark out{remark.code, {}, remark.points};
  out.mentions.reserve(remark.mentions.size());
  std::size_t done = 0;
  for (const auto& [begin, size, setting_size, point] : remark.mentions) {
    Remark::Wording wording{remark.text.substr(begin, setting_size),
                            remark.text.substr(begin + setting_size, size - setting_size), point};
    change(wording);
    out.text.append(remark.text, done, begin - done);
    out.mentions.push_back(
        {out.text.size(), wording.setting.size() + wording.rest.size(), wording.setting.size(), wording.point});
    out.text += wording.setting + wording.rest;
    done = begin + size;
  }
  out.text.append(remark.text, done);
  return out;
}

}  // namespace batten
