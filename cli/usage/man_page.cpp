#include "cli/usage/man_page.hpp"

#include <fmt/format.h>

namespace netprox::cli {
namespace {

constexpr const char* man_opening = R"(.SH NAME
netprox \- solve convex optimisation problems on networks
.SH SYNOPSIS
\fBnetprox\fR \fICOMMAND\fR [\fIflags\fR]
.br
\fBnetprox\fR [\fICOMMAND\fR] \fB\-\-help\fR
.br
\fBnetprox \-\-version\fR
.SH DESCRIPTION
A problem file puts variables, convex costs and constraints on the nodes and edges of a graph.
\fBnetprox\fR minimises the sum of the costs by Douglas-Rachford splitting, on all cores, or across
machines when started by \fBmpirun\fR(1).
Results go to standard output, progress and messages to standard error.
.SH COMMANDS
)";

constexpr const char* man_ending = R"(.SH "EXIT STATUS"
.TP
.B 0
Solved; or, for another command, all went well.
.TP
.B 1
Any other end of a run: a limit, infeasible, unbounded, interrupted or a numerical error. A plugin
that fails its test.
.TP
.B 2
Bad input or usage.
.SH SIGNALS
SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2 and SIGXCPU end a run as interrupted, with the results so
far. mpirun follows SIGTERM with SIGKILL a second later; send it SIGUSR1 to be sure of a state.
.SH ENVIRONMENT
.TP
.B NETPROX_PLUGIN_PATH
Folders of plugins, separated by colons; searched after \fB\-\-plugin\-path\fR and before the
bundled plugins.
.SH FILES
Under the install prefix, such as /usr:
.TP
.I lib/netprox/plugins/
The bundled cost functions.
.TP
.I share/netprox/problems/
A gallery of problem files.
.TP
.I share/doc/netprox/
The manual, which starts at docs/tutorial.md.
)";

/// Text that roff shows as it is.
std::string as_roff(std::string_view text) {
  std::string roff = "\\&";
  for (const char letter : text) {
    roff += letter == '-'    ? "\\-"
            : letter == '\\' ? "\\e"
            : letter == '\n' ? "\n\\&"
                             : std::string(1, letter);
  }
  return roff;
}

void add_man_section(const CLI::App& command, const std::string& name, std::string& page) {
  const std::vector<const CLI::App*> inner = command.get_subcommands({});
  for (const CLI::App* each : inner) {
    add_man_section(*each, name + ' ' + each->get_name(), page);
  }
  if (!inner.empty()) {
    return;
  }
  page += fmt::format(".SS \"{}\"\n{}.\n", name, as_roff(command.get_description()));
  for (const CLI::Option* option : command.get_options()) {
    if (option != command.get_help_ptr()) {
      page += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", as_roff(option->get_name()),
                          as_roff(option->get_option_text()), as_roff(option->get_description()));
    }
  }
  page += fmt::format(".PP\n.nf\n{}\n.fi\n", as_roff(command.get_footer()));
}

}  // namespace

std::string man_page(const CLI::App& app) {
  std::string page = ".TH NETPROX 1 \"\" \"netprox " NETPROX_VERSION "\" \"User Commands\"\n";
  page += man_opening;
  add_man_section(app, app.get_name(), page);
  return page + man_ending;
}

}  // namespace netprox::cli
