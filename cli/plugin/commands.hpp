#pragma once

namespace CLI {
class App;
}

namespace netprox::cli {

/// Adds `plugin new`, `plugin list` and `plugin test`. Their callbacks set `exit_status`, which
/// must outlive the parse, and throw Error for bad input.
void add_plugin_commands(CLI::App& app, int& exit_status);

}  // namespace netprox::cli
