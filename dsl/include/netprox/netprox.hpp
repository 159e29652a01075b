#pragma once

// All that a program needs to load or build a problem, solve it and read the values.
#include <netprox/builder.hpp>
#include <netprox/error.hpp>
#include <netprox/load.hpp>
#include <netprox/registry.hpp>
#include <netprox/run.hpp>
#include <netprox/solver.hpp>
#include <netprox/verify.hpp>
#include <netprox/watch.hpp>
