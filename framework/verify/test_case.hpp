#pragma once

#include <netprox/function.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace netprox::verification {

using Numbers = std::vector<double>;
using Parts = std::vector<std::size_t>;

/// A broken promise; what() is the counter-example.
class Fault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// "[1, 2.5]", or "2.5" for one number.
std::string show(const Numbers& numbers);

/// A function with its parts and arguments fixed, for `count` instances.
struct TestCase {
  FunctionPtr function;
  Parts parts;
  /// Each parameter's numbers: those of every instance in turn, or if `is_shared` those of one.
  std::vector<Numbers> arguments;
  std::size_t count = 1;
  bool is_shared = true;

  std::size_t size() const;
  /// "of size 2, with radius = 1"
  std::string describe() const;

  std::optional<Refusal> check() const;
  /// `steps` has one step for each instance or for each entry. Throws Fault unless exactly the
  /// output is written, with finite numbers.
  Numbers prox(const Numbers& v, const Numbers& steps) const;
  /// Throws Fault at NaN or -inf.
  Numbers values(const Numbers& x) const;
  double value(const Numbers& x) const { return values(x).front(); }
  /// Of (x, t), which is one number longer.
  Numbers epigraph(const Numbers& point) const;
  std::vector<MatrixEntry> equalities() const;
  std::vector<MatrixEntry> quadratic() const;
};

}  // namespace netprox::verification
