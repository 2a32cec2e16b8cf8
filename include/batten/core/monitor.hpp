#pragma once

#include <atomic>
#include <batten/core/options.hpp>
#include <batten/core/report.hpp>
#include <chrono>

namespace batten::detail {

/// The clock of one fit, and the three ways to stop it: observer, cancel flag and time limit.
class Monitor {
 public:
  /// Starts the clock. The options must outlive the monitor.
  explicit Monitor(const Options& options) : options_(&options) {}

  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  [[nodiscard]] bool observed() const { return static_cast<bool>(options_->observer); }

  /// Whether the fit should end now. Any thread may ask.
  bool should_stop() {
    if (reason_.load() != nullptr) return true;
    if (options_->cancel != nullptr && options_->cancel->load()) return stop(cancelled);
    return is_finite(options_->time_limit) && seconds() >= options_->time_limit && stop(late);
  }

  /// Whether the fit was told to stop a while ago. It should then give up even the steps that make a curve good.
  bool is_overdue() {
    constexpr double grace = 0.25;  // Seconds. Small fits finish those steps in it, and a person hardly notices it.
    return should_stop() && seconds() > stopped_at_.load() + grace;
  }

  /// Shows an iteration, in the caller's units, to the observer. Returns whether to go on.
  bool proceed(std::string_view stage, std::span<const CurveData> curves, double error) {
    if (observed() && reason_.load() == nullptr) {
      Iteration iteration{.index = iterations_++, .stage = stage, .curves = curves, .error = error};
      for (const CurveData& curve : curves) iteration.control_points += curve.size();
      if (!options_->observer(iteration)) stop(observer_stopped);
    }
    return !should_stop();
  }

  /// Completes a report with the time, and with the status `stopped` if a strategy was told to stop.
  void conclude(Report& report) const {
    if (const Reason* const reason = reason_.load()) {
      report.status = Status::stopped;
      set_cause(report, remark(reason->code, reason->text, report.cause.empty() ? "" : "; ", report.cause));
    }
    report.seconds = seconds();
  }

 private:
  using Clock = std::chrono::steady_clock;

  struct Reason {
    Code code;
    std::string_view text;
  };
  static constexpr Reason cancelled{Code::cancelled, "the fit was cancelled"};
  static constexpr Reason observer_stopped{Code::cancelled, "the observer stopped the fit"};
  static constexpr Reason late{Code::time_limit, "the time limit was reached"};

  bool stop(const Reason& reason) {
    stopped_at_.store(std::min(seconds(), options_->time_limit));
    reason_.store(&reason);
    return true;
  }

  const Options* options_;
  Clock::time_point start_ = Clock::now();
  std::atomic<const Reason*> reason_ = nullptr;
  std::atomic<double> stopped_at_ = 0;
  std::size_t iterations_ = 0;
};

}  // namespace batten::detail
