#include <netprox/solver.hpp>
