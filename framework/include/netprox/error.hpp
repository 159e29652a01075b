#pragma once

#include <stdexcept>

namespace netprox {

/// Bad input or misuse; what() is the whole message for the user. How a solve ends is a Status.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A plugin's callback failed. The message names the function and its library.
class PluginError : public Error {
 public:
  using Error::Error;
};

}  // namespace netprox
