#pragma once

#include <numbers>

// The tuned constants of simplifying SVG. Lengths are in tolerances.

namespace batten::detail::simplify::svg_tuning {

inline constexpr double degrees = std::numbers::pi / 180;

/// The error of the chords that stand in for an old segment, and for a new one. A half of it takes 40% more chords.
inline constexpr double flattening = 0.015;
/// Nodes as close as this are one: editors round a shared node otherwise in each of its paths.
inline constexpr double snap = 1.0 / 32;
/// The tolerance where outlines run along each other without having the same segments. The gap cannot be seen.
inline constexpr double held = 1.0 / 16;
/// Where outlines run side by side, each may move by this share of their gap, so that they do not cross.
inline constexpr double share_of_gap = 0.45;
/// The sine of the angle up to which they count as side by side.
inline constexpr double parallel = 0.15;
/// How far apart the places are at which gaps are measured. Shorter contacts look like points.
inline constexpr double station_step = 4;

/// By how much a tangent may turn where the outline is smooth, and at a corner.
inline constexpr double smooth_turn = 3 * degrees;
inline constexpr double corner_turn = 12 * degrees;
/// A short handle may turn further, up to this angle, while its tip is off its tangent by no more than `handle_play`.
inline constexpr double short_handle_turn = 15 * degrees;
inline constexpr double handle_play = 0.5;

/// A line between curves stays a line from this length on. A shorter one may be part of a traced curve.
inline constexpr double least_line = 4;
/// Among other lines it needs this length, and must be so many times as long as they are.
inline constexpr double least_flat = 16;
inline constexpr double flat_ratio = 6;

/// A new fit is made within this much, and the rest is left for rounding.
inline constexpr double refit = 0.8;
/// It is tried for so many segments or more. Fewer are merged as well without it.
inline constexpr std::size_t least_to_refit = 4;
/// One new segment stands for at most so many of those that guide it.
inline constexpr std::size_t most_merged = 8;

/// The ways to reach a node that are followed up. The time grows with their number, and the gain hardly does.
inline constexpr std::size_t beam_width = 3;
/// The places that are tried for the end of a segment.
inline constexpr std::size_t most_ends = 4;
/// What a segment costs besides its bytes, and what an error of a whole tolerance costs. So a circle stays an arc
/// where a cubic that only just fits is a byte shorter.
inline constexpr double node_price = 0.5;
inline constexpr double error_price = 2;

}  // namespace batten::detail::simplify::svg_tuning
