#pragma once

#include <netprox/memory_file.hpp>

namespace netprox::python {

/// Keeps the variant from being converted.
struct Data {
  memory::File file;
};

}  // namespace netprox::python
