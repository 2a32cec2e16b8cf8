#pragma once

// The look of the diagnostic picture. These are attributes and not a style sheet, which some viewers drop.

#include <string_view>

namespace batten::detail::svg {

inline constexpr double page_width = 880;
inline constexpr double margin = 32;

namespace style {

inline constexpr std::string_view page =
    R"(font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#57606a" stroke-linecap="round" stroke-linejoin="round")";
inline constexpr std::string_view title = R"(font-size="18" font-weight="bold" fill="#1f2328")";
inline constexpr std::string_view right = R"(text-anchor="end")";
inline constexpr std::string_view centred = R"(text-anchor="middle")";
inline constexpr std::string_view alarm = R"(fill="#cf222e")";
inline constexpr std::string_view note = R"(class="note" fill="#bf3989")";
inline constexpr std::string_view rule = R"(fill="none" stroke="#8c959f")";
inline constexpr std::string_view points = R"(class="points" fill="none" stroke="#aeb7c2" stroke-width="4.5")";
inline constexpr std::string_view obstacles = R"(class="obstacles" fill="none" stroke="#6e4b2a" stroke-width="2.2")";
inline constexpr std::string_view curve = R"(class="curve" fill="none" stroke="#0b3d91" stroke-width="1.7")";
inline constexpr std::string_view polygon = R"(class="polygon" fill="none" stroke="#e8890c" stroke-width="0.8")";
inline constexpr std::string_view control = R"(class="control" fill="white" stroke="#e8890c" stroke-width="1.3")";
inline constexpr std::string_view comb = R"(class="comb" fill="none" stroke="#9ad4cc" stroke-width="0.7")";
inline constexpr std::string_view line = R"(class="line" fill="none" stroke="#1a7f37" stroke-width="2")";
inline constexpr std::string_view worst = R"(class="worst" fill="none" stroke="#cf222e" stroke-width="1.6")";
inline constexpr std::string_view outlier = R"(class="outlier" fill="none" stroke="#cf222e" stroke-width="1.3")";
inline constexpr std::string_view noted = R"(class="noted" fill="none" stroke="#bf3989" stroke-width="1.6")";
inline constexpr std::string_view singular = R"(class="singular" fill="#8250df" stroke="white" stroke-width="1.2")";
inline constexpr std::string_view doubtful = R"(class="doubtful" fill="#cf222e" fill-opacity="0.15" stroke="#cf222e")";
inline constexpr std::string_view errors = R"(class="errors" fill="none" stroke="#7f9cd0" stroke-linecap="butt")";
inline constexpr std::string_view limit = R"(fill="none" stroke="#cf222e" stroke-dasharray="4 4")";

}  // namespace style
}  // namespace batten::detail::svg
