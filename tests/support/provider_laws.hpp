#pragma once

#include <batten/foot/foot.hpp>
#include <functional>
#include <optional>

#include "support/brute_force.hpp"

// The laws that every foot-point provider obeys, written once.

namespace support {

/// A foot in any dimension.
struct AnyFoot {
  double parameter;
  Eigen::VectorXd point;
  double distance;
};

using Locator = std::function<AnyFoot(const Eigen::VectorXd& point, std::optional<double> hint)>;

/// A provider at one dimension and degree, behind one type.
struct Provider {
  int dimension;
  int degree;
  std::function<Locator(const batten::CurveData&, double tolerance)> over;
};

template <int Dim, int Degree, batten::FootProvider<Dim, Degree> P>
Provider provider(P settings) {
  return {Dim, Degree, [settings](const batten::CurveData& curve, double tolerance) -> Locator {
            return [locator = settings.over(batten::BSpline<double, Dim, Degree>(curve), tolerance)](
                       const Eigen::VectorXd& point, std::optional<double> hint) {
              const batten::Point<double, Dim> query(point.data());
              const batten::Foot<Dim> foot = hint ? locator.foot(query, *hint) : locator.foot(query);
              return AnyFoot{foot.parameter, foot.point, foot.distance};
            };
          }};
}

/// Checks feet against brute force on curves of about unit size, with crossings, close branches, corners,
/// cusps and very uneven spans; and that a hint keeps the foot on its own branch. A distance may be too
/// long by `accuracy`. The provider is told a tolerance of 1e-3.
void check_provider(const Provider& provider, double accuracy = 1e-9);

}  // namespace support
