#pragma once

#include <batten/foot/contact.hpp>
#include <batten/foot/foot.hpp>
#include <functional>
#include <memory>

// Any provider behind one type, so that code which uses it is compiled once for all providers and degrees.

namespace batten::detail {

template <int Dim>
struct AnyLocator {
  /// The parameter of a point's foot near a hint.
  std::function<double(const Vec<Dim>&, double hint)> foot;
  /// A quicker way that some providers have, which also gives the curve's derivatives, and may fail. The hint is in
  /// the domain, and in or just after the piece `guess`.
  std::function<std::optional<Contact<Dim>>(const Vec<Dim>&, double hint, std::size_t guess)> contact{};
};

template <int Dim>
using AnyProvider = std::function<AnyLocator<Dim>(const Spline<Dim>&, double tolerance)>;

/// One of the library's own providers, which work on a `Spline` of any degree.
template <class P, int Dim>
concept BuiltInProvider = requires(const P& provider, const Spline<Dim>& curve) {
  Locate<P>::over(provider, curve, 0.0);
};

template <int Dim, BuiltInProvider<Dim> Provider>
AnyProvider<Dim> built_in_provider(const Provider& provider) {
  return [provider](const Spline<Dim>& curve, double tolerance) {
    using Locator = decltype(Locate<Provider>::over(provider, curve, tolerance));
    const auto own = std::make_shared<const Locator>(Locate<Provider>::over(provider, curve, tolerance));
    AnyLocator<Dim> any{[own](const Vec<Dim>& point, double hint) { return own->foot(point, hint).parameter; }};
    if constexpr (requires { own->contact(Vec<Dim>{}, 0.0, 0); }) {
      any.contact = [own](const Vec<Dim>& point, double hint, std::size_t guess) {
        return own->contact(point, hint, guess);
      };
    }
    return any;
  };
}

/// The result must be given only curves of this degree.
template <int Dim, int Degree, std::copy_constructible Provider>
AnyProvider<Dim> any_provider(const Provider& provider) {
  if constexpr (BuiltInProvider<Provider, Dim>) {
    return built_in_provider<Dim>(provider);
  } else if constexpr (FootProvider<Provider, Dim, Degree>) {
    return [provider](const Spline<Dim>& spline, double tolerance) -> AnyLocator<Dim> {
      const auto curve = to_bspline<double, Degree>(spline);
      using Locator = decltype(provider.over(curve, tolerance));
      // Shared, since a std::function must be copyable and a locator need not be.
      const auto own = std::make_shared<const Locator>(provider.over(curve, tolerance));
      return {[own](const Vec<Dim>& point, double hint) { return own->foot(to_point(point), hint).parameter; }};
    };
  } else {
    static_assert(FootProvider<Provider, Dim, Degree>,
                  "this foot-point provider does not work in this dimension or degree: FastMarching is for the plane, "
                  "Newton and Laguerre work everywhere");
    return {};
  }
}

}  // namespace batten::detail
