// Cost functions in C++20, over the C interface of <netprox/plugin.h>. Nothing needs linking.
//
// A function is a struct. Its data members are its parameters:
//
//   struct Scaled {
//     static constexpr auto name = "scaled";
//     static constexpr auto help = "gain * sum |x|";
//     double gain;
//     static constexpr netprox::plugin::Binding<Scaled> parameters[] = {
//         {"gain", &Scaled::gain, 1.0}};
//
//     double value(double x) const { return gain * std::abs(x); }
//     double prox(double v, double step) const {
//       return v - std::clamp(v, -gain * step, gain * step);
//     }
//   };
//   NETPROX_PLUGIN(Scaled)
//
// A separable function gives one entry's `double value(double x)`, and one of
//   double prox(double v, double step)
//   double derivative(double x)          any subgradient; the prox is then found by a search
// Any other gives `double value(Input x)`, and one or both of
//   void prox(Input v, double step, Output out)
//   void prox(Input v, Steps steps, Output out)
//
// Optional, for either kind:
//   static constexpr auto traits = NETPROX_SET     those that the signatures do not show
//   void check() or void check(Layout)             throws to refuse; see require()
//   void equalities(Layout, Emit), void quadratic(Layout, Emit)
//   double epigraph(Input v, double t, Output out)  the nearest (x, t) with f(x) <= t; returns t
//   static constexpr double slopes[] = {-1, 1}     where f is piecewise linear; see plugin.h
//   static void prox_batch(const netprox_batch&, const double* v, const double* step,
//                          bool step_per_entry, double* out)        in place of prox
//   static void value_batch(const netprox_batch&, const double* x, double* out)   in place of value
//   static void epigraph_batch(const netprox_batch&, const double* v, double* out)   likewise
#pragma once

#include <netprox/plugin.h>

#include <netprox/plugin/table.hpp>
#include <netprox/plugin/types.hpp>

/// Defines the library's entry point, for one or more functions.
#define NETPROX_PLUGIN(...)                                                \
  extern "C" NETPROX_EXPORT const netprox_plugin* netprox_plugin_entry() { \
    return &::netprox::plugin::detail::Library<__VA_ARGS__>::table;        \
  }
