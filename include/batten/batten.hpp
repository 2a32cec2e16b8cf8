#pragma once

// The whole library, except `io/` and these, which are included on request: `fit_arcs.hpp`, `fit_compatible.hpp`,
// `strategy/convex.hpp`, `strategy/drivable.hpp`, `strategy/font_outline.hpp`, `intersections.hpp`,
// `spline/features.hpp` and `spline/joined.hpp`. Each header can also be included alone.

#include <batten/check.hpp>
#include <batten/core/version.hpp>
#include <batten/fit.hpp>
#include <batten/fit_algebraic.hpp>
#include <batten/fit_curve.hpp>
#include <batten/fit_graph.hpp>
#include <batten/fit_implicit.hpp>
#include <batten/fit_many.hpp>
#include <batten/fit_noisy.hpp>
#include <batten/fit_together.hpp>
#include <batten/fit_unordered.hpp>
#include <batten/foot/distance_field.hpp>
#include <batten/foot/fast_marching.hpp>
#include <batten/foot/laguerre.hpp>
#include <batten/foot/newton.hpp>
#include <batten/spline/arc_length.hpp>
#include <batten/spline/bounding_box.hpp>
#include <batten/spline/edit.hpp>
#include <batten/spline/flatten.hpp>
#include <batten/spline/frenet.hpp>
#include <batten/split_at_gaps.hpp>
#include <batten/strategy/dominant_points.hpp>
#include <batten/strategy/even_speed.hpp>
#include <batten/strategy/lu_milios.hpp>
#include <batten/strategy/sdm.hpp>
