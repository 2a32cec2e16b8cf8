#pragma once

#include <batten/core/options.hpp>
#include <string>

#include "support/laws.hpp"

namespace support {

struct HardCase {
  Cloud points;
  batten::Options options;
  std::string description;
};

/// Input of a kind that breaks fitters, made from the seed alone: a random walk, rounded points,
/// near-duplicates, collinear runs and so on, at any aspect ratio and at a scale from 1e-12 to 1e12.
HardCase hard_case(unsigned seed, int dimension, bool in_float);

/// The seeds to try. The environment variable BATTEN_CASES sets their number, and BATTEN_SEED the first.
std::vector<unsigned> hard_seeds();

/// Adds constraints that can all be met together.
void constrain(HardCase& input, unsigned seed);

/// Adds time stamps, with steps from a tenth to ten and now and then a long halt.
void stamp(HardCase& input, unsigned seed);

/// Adds a count, a cap or knots, and may waive the shape. These may leave the tolerance out of reach.
void limit_count(HardCase& input, unsigned seed, std::size_t degree);

struct Trial {
  int dimension = 2;
  bool in_float = false;
  bool constrained = false;
  bool timed = false;
  /// Whether falling short for any reason but precision is a failure, even if the status says so.
  bool must_reach = true;
  /// The share of the cases that may fall short at all. Constraints can contradict each other, as a tangent and a
  /// narrow corridor do, but seldom.
  double short_share = 0.05;
  std::vector<unsigned> seeds = hard_seeds();
};

/// Fits hard cases, and checks that each result keeps the promise by brute force or has a status that
/// says it does not.
void check_hard_cases(const Fitter& fit, const Trial& trial);

}  // namespace support
