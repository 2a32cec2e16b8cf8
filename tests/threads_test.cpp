#include <atomic>
#include <batten/fit.hpp>
#include <batten/fit_many.hpp>
#include <batten/foot/fast_marching.hpp>
#include <batten/strategy/sdm.hpp>
#include <thread>

#include "support/catch.hpp"
#include "support/shapes.hpp"

namespace {

/// Enough points and bends to be split into several runs and blocks.
support::Points2 long_path(bool closed) {
  return support::trace(34000, closed, [](double s) {
    const double radius = 50 + std::sin(120 * support::tau * s);
    return Eigen::Vector2d(radius * std::cos(support::tau * s), radius * std::sin(support::tau * s));
  });
}

/// `Newton`, which notes whether any thread asks it but the one that made it.
struct Watched {
  std::atomic<bool>* shared;

  template <batten::FootLocator<2> Inner>
  struct Locator {
    Inner inner;
    std::atomic<bool>* shared;
    std::thread::id maker = std::this_thread::get_id();

    [[nodiscard]] batten::Foot<2> foot(const Eigen::Vector2d& point) const { return inner.foot(point); }
    [[nodiscard]] batten::Foot<2> foot(const Eigen::Vector2d& point, double hint) const {
      // Relaxed, so that this orders nothing, and hides no race from the sanitizer.
      if (std::this_thread::get_id() != maker) shared->store(true, std::memory_order_relaxed);
      return inner.foot(point, hint);
    }
  };

  [[nodiscard]] auto over(const batten::BSpline<double, 2>& curve, double tolerance) const {
    return Locator<decltype(batten::Newton{}.over(curve))>{batten::Newton{}.over(curve, tolerance), shared};
  }
};

/// Fits a path with spans enough for many edits at once, on one thread and on three.
template <batten::FootProvider Provider>
void check_sdm_on_threads(const Provider& provider) {
  const support::Points2 points =
      support::trace(900, false, [](double s) { return Eigen::Vector2d(90 * s, std::sin(90 * s) + std::sin(37 * s)); });
  const batten::Sdm<Provider> sdm{.provider = provider};
  const auto alone = batten::fit(points, {.tolerance = 0.02, .threads = 1}, sdm);
  const auto shared = batten::fit(points, {.tolerance = 0.02, .threads = 3}, sdm);
  CHECK(alone.ok());
  CHECK((shared.curve == alone.curve));
  CHECK((shared.parameters == alone.parameters));
}

}  // namespace

TEST_CASE("A large fit does not depend on the number of threads") {
  const auto [closed, norm] = GENERATE(std::pair(false, batten::Norm::max), std::pair(true, batten::Norm::rms));
  const support::Points2 points = long_path(closed);
  batten::Options options{.tolerance = 0.02, .closed = closed, .norm = norm};
  const auto alone = batten::fit(points, options);
  options.threads = 3;
  const auto shared = batten::fit(points, options);
  CHECK(alone.ok());
  CHECK(alone.curve.size() < 400);
  CHECK((shared.curve == alone.curve));
  CHECK((shared.parameters == alone.parameters));
}

TEST_CASE("Nor does best effort") {
  // Enough bends for several blocks of knots, on few points.
  const support::Points2 points =
      support::trace(2400, false, [](double s) { return Eigen::Vector2d(1500 * s, std::sin(1500 * s)); });
  batten::Options options{.tolerance = 0.05, .effort = batten::Effort::best};
  const auto alone = batten::fit<1>(points, options);
  options.threads = 3;
  CHECK(alone.ok());
  CHECK((batten::fit<1>(points, options).curve == alone.curve));
}

TEST_CASE("Sdm shares its edits among threads, with the same result") {
  std::atomic<bool> shared = false;
  check_sdm_on_threads(Watched{&shared});
  CHECK(shared);
  check_sdm_on_threads(batten::Newton{});
  check_sdm_on_threads(batten::FastMarching{});
  check_sdm_on_threads(batten::FastMarching{.polish = false});
}

TEST_CASE("Threads that share a new locator march its grids between them") {
  const auto curve = batten::BSpline<double, 2>::periodic(support::flower(60));
  const batten::FastMarching provider{.cells = 64, .polish = GENERATE(false, true)};
  const auto make = [&] {
    return batten::detail::Locate<batten::FastMarching>::over(provider, batten::detail::to_spline(curve), 0.002);
  };
  const auto ask = [&](const batten::detail::MarchedLocator<2>& locator) {
    std::vector<double> feet;
    for (int i = 0; i < 200; ++i) {
      const double t = i / 200.0;
      const auto point = batten::detail::to_vec(Eigen::Vector2d(curve(t) * (i % 2 == 0 ? 1.005 : 1.1)));
      const auto contact = locator.contact(point, t, 0);
      feet.insert(feet.end(), {contact ? contact->jet.point.x() : 0, locator.foot(point).parameter});
    }
    return feet;
  };
  const auto locator = make();
  std::vector<std::vector<double>> answers(3);
  std::atomic<std::size_t> ready = 0;
  std::vector<std::thread> threads;
  threads.reserve(answers.size());
  for (std::size_t k = 0; k < answers.size(); ++k) {
    threads.emplace_back([&, k] {
      for (++ready; ready < answers.size();) std::this_thread::yield();
      answers[k] = ask(locator);
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (const std::vector<double>& answer : answers) CHECK(answer == ask(make()));
}

TEST_CASE("fit_many gives what fit gives, in order") {
  std::vector<support::Points2> sets;
  for (int count = 20; count < 90; count += 10) sets.push_back(support::flower(count));
  const auto results = batten::fit_many(sets, {.tolerance = 0.01, .closed = true, .threads = 3});
  REQUIRE(results.size() == sets.size());
  for (std::size_t i = 0; i < sets.size(); ++i) {
    CHECK((results[i].curve == batten::fit(sets[i], {.tolerance = 0.01, .closed = true}).curve));
  }

  sets[2].resize(1);
  sets[5].clear();
  CHECK_THROWS_WITH(batten::fit_many(sets, {.tolerance = 0.01, .threads = 3}), mentions("set 2: "));
}
