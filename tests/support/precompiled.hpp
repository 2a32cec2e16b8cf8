#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <charconv>
#include <chrono>
#include <functional>
#include <mutex>
#include <nanoflann.hpp>
#include <numbers>
#include <random>
#include <ranges>
#include <span>
#include <thread>

#include "support/catch.hpp"
