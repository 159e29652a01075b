#pragma once

#include <map>
#include <netprox/function.hpp>
#include <tuple>
#include <vector>

// Functions that any plugin gives through its prox and value alone.

namespace netprox {

/// The set f(x) <= t, with f's parameters. Its parts are those of x, and then t.
FunctionPtr make_epigraph(FunctionPtr f);

/// How one instance of a function is laid out.
struct InstanceSizes {
  std::vector<std::size_t> parts;
  std::vector<std::size_t> parameters;

  auto operator<=>(const InstanceSizes&) const = default;
};

/// The sum of w_k f(x_k) over instances x_k that follow one another. It has f's parameters and then
/// the weights, which are at least 0; each is given once, or once for each instance.
FunctionPtr make_repeated(FunctionPtr f, InstanceSizes sizes);

/// Makes each such function once, since terms are alike only if their function is the same object.
class DerivedFunctions {
 public:
  const FunctionPtr& epigraph(const FunctionPtr& f) {
    FunctionPtr& known = epigraphs_[f];
    return known ? known : known = make_epigraph(f);
  }

  const FunctionPtr& repeated(const FunctionPtr& f, const InstanceSizes& sizes) {
    FunctionPtr& known = repeats_[{f, sizes}];
    return known ? known : known = make_repeated(f, sizes);
  }

 private:
  std::map<FunctionPtr, FunctionPtr> epigraphs_;
  std::map<std::tuple<FunctionPtr, InstanceSizes>, FunctionPtr> repeats_;
};

}  // namespace netprox
