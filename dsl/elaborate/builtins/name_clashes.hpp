#pragma once

#include <netprox/registry.hpp>
#include <string>
#include <vector>

namespace netprox::elaborate {

/// Which calls of this name never reach a plugin's function, in words; empty where all do.
std::string name_clash(const std::string& name);

/// A warning for each of the registry's functions whose name has a clash.
std::vector<std::string> name_clashes(const Registry& registry);

}  // namespace netprox::elaborate
