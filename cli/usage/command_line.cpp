#include "cli/usage/command_line.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <functional>
#include <netprox/error.hpp>
#include <utility>

#include "cli/plugin/commands.hpp"
#include "cli/usage/flag_values.hpp"
#include "cli/usage/man_page.hpp"
#include "framework/io/text.hpp"

namespace netprox::cli {
namespace {

using Text = const std::string&;

constexpr const char* main_footer = R"(Examples:
  netprox solve problem.prox
  netprox solve problem.prox --set lambda=2 --out results
  netprox batch problem.prox --sweep lambda=log:0.01:10:20 --out path
  mpirun -n 4 netprox solve problem.prox

`netprox COMMAND --help` lists a command's flags.
Exit status: 0 solved; 1 any other end of a run; 2 bad input or usage.)";

constexpr const char* solve_footer = R"(Flags win over the file's `solve { }` block.
Ctrl-C ends the run with the results so far, and with --out a state to go on from.
Exit status: 0 solved; 1 any other end of a run; 2 bad input or usage.

Examples:
  netprox solve problem.prox --set eps=0.1 --json
  netprox solve problem.prox --out results --checkpoint 60
  netprox solve problem.prox --out results --warm-start results)";

constexpr const char* batch_footer =
    R"(Sweeps multiply, and the last one changes fastest. Their values may be ranges:
  1:10           the whole numbers from 1 to 10
  lin:0:1:11     11 evenly spaced values from 0 to 1
  log:0.01:10:4  4 values in even ratios: 0.01, 0.1, 1, 10

Along the last sweep each run starts from the answer of the one before.

DIR/summary.csv gets a row for each run. After a kill the same command goes on where it
stopped, and redoes the runs whose file, data, plugins or options have changed.
Exit status: 0 all solved; 1 some run was not; 2 bad usage.

Example:
  netprox batch problem.prox --sweep seed=1:5 --sweep lambda=log:0.01:10:20 --jobs 4 --out path)";

/// Adds flags to a command, under one heading of its help.
class Group {
 public:
  Group(CLI::App& command, std::string heading) : command_(command), heading_(std::move(heading)) {}

  /// `take` gets the value each time that the flag is given.
  CLI::Option* value(Text flag, Text placeholder, Text help, std::function<void(Text)> take) {
    const auto take_all = [flag, take = std::move(take)](const CLI::results_t& values) {
      try {
        std::ranges::for_each(values, take);
      } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", flag, error.what()));
      }
      return true;
    };
    return command_.add_option(flag, take_all, help)
        ->type_name(placeholder)
        ->option_text(placeholder)
        ->take_all()
        ->group(heading_);
  }

  CLI::Option* flag(Text name, Text help, bool& target) {
    return command_.add_flag(name, target, help)->option_text(" ")->group(heading_);
  }

 private:
  CLI::App& command_;
  std::string heading_;
};

void add_problem_flags(CLI::App& command, Flags& flags) {
  Group group(command, "Problem");
  group.value("--set", "NAME=VALUE", "Replace a param; may be repeated",
              [&](Text text) { add_param(flags.load.params, text); });
  group.value("--plugin-path", "DIR", "Look for plugins here first; may be repeated",
              [&](Text text) { flags.plugin_folders.push_back(path_value(text)); });
  command
      .add_flag_callback(
          "--no-file-plugins", [&] { flags.load.allow_file_plugins = false; },
          "Refuse `plugin` lines, which run native code")
      ->group("Problem");
}

/// The library's message starts with the option's name, for which the flag's already stands.
void require_in_range(const Options& options) {
  try {
    options.check();
  } catch (const Error& error) {
    const std::string message = error.what();
    throw Error(message.substr(message.find(' ') + 1));
  }
}

void add_solver_flags(CLI::App& command, SolverFlags& flags) {
  const Options defaults;
  Group group(command, "Solver");
  const auto add = [&](Text flag, Text placeholder, Text help, auto& target, auto parse) {
    group.value(flag, placeholder, help, [&flags, &target, parse](Text text) {
      target = parse(text);
      require_in_range(flags.applied_to({}));
    });
  };
  add("--method", "auto|plain", "auto (default) learns its steps; plain keeps one fixed",
      flags.method, method_value);
  add("--scaling", "full|diagonal|none",
      "What may be added up to choose coordinates (default full)", flags.scaling, scaling_value);
  add("--merge", "auto|never|always",
      "Solve the linear parts of all nodes at once (default auto: where it pays)", flags.merge,
      merge_value);
  add("--tol", "TOL", fmt::format("Relative tolerance (default {})", defaults.tol), flags.tol,
      number_value);
  add("--max-rounds", "N", fmt::format("Stop after N rounds (default {})", defaults.max_rounds),
      flags.max_rounds, whole_value);
  add("--time-limit", "SECONDS", "Stop this long after the run's start", flags.time_limit,
      seconds_value);
  add("--step", "LAMBDA",
      fmt::format("The step of plain; a factor on auto's first (default {})", defaults.step),
      flags.step, number_value);
  add("--relax", "RHO",
      fmt::format("The relaxation of plain, in (0, 2) (default {})", defaults.relax), flags.relax,
      number_value);
  add("--threads", "N", "Threads of a run (default: its share of the cores)", flags.threads,
      count_value);
  group.flag("--lift-all", "Lift every term, as a cross-check of the exact rules", flags.lift_all);
}

void add_placement_flags(CLI::App& command, LoadSettings& load) {
  Group group(command, "Under mpirun");
  CLI::Option* const place =
      group.value("--place", "COLUMN", "This column of the node table gives the ranks",
                  [&](Text text) { load.place_column = text; });
  group
      .value("--place-weight", "COLUMN", "Balance the ranks by this column (default: by degree)",
             [&](Text text) { load.weight_column = text; })
      ->excludes(place);
}

void add_file(CLI::App& command, std::filesystem::path& file) {
  command
      .add_option_function<std::string>(
          "FILE", [&](Text text) { file = problem_file_value(text); }, "The problem file")
      ->type_name("")
      ->required();
}

CLI::App* add_solve(CLI::App& app, SolveRequest& request) {
  CLI::App& command = *app.add_subcommand("solve", "Solve a problem file")->footer(solve_footer);
  add_file(command, request.file);
  add_problem_flags(command, request.flags);
  Group results(command, "Results");
  results.flag("--json", "Print all results as one JSON object", request.json);
  CLI::Option* const out =
      results.value("--out", "DIR", "Write JSON, CSV tables, a report and a state here",
                    [&](Text text) { request.out = path_value(text); });
  results.value("--warm-start", "DIR", "Start from the state saved in DIR",
                [&](Text text) { request.warm_start = path_value(text); });
  results
      .value("--checkpoint", "SECONDS", "With --out: save the state this often",
             [&](Text text) { request.checkpoint_seconds = seconds_value(text); })
      ->needs(out);
  results
      .value("--reference", "DIR", "With --out: record the error against DIR's answer",
             [&](Text text) { request.reference = path_value(text); })
      ->needs(out);
  add_solver_flags(command, request.flags.solver);
  add_placement_flags(command, request.flags.load);
  Group(command, "Under mpirun")
      .flag("--keep-local", "With --out: each rank writes only its own nodes", request.keep_local)
      ->needs(out);
  return &command;
}

CLI::App* add_check(CLI::App& app, CheckRequest& request) {
  CLI::App& command =
      *app.add_subcommand("check", "Compile only: sizes, and how each cost is evaluated");
  command.footer("Exit status: 0 the problem is valid; 2 it is not.");
  add_file(command, request.file);
  add_problem_flags(command, request.flags);
  Group(command, "Results").flag("--json", "Print one JSON object", request.json);
  add_solver_flags(command, request.flags.solver);
  add_placement_flags(command, request.flags.load);
  return &command;
}

CLI::App* add_batch(CLI::App& app, BatchRequest& request, std::vector<std::string>& sweeps) {
  CLI::App& command =
      *app.add_subcommand("batch", "Solve many files, or sweep params")->footer(batch_footer);
  command
      .add_option_function<std::vector<std::string>>(
          "FILE", [&](const auto& files) { request.files.assign(files.begin(), files.end()); },
          "The problem files")
      ->type_name("")
      ->required();
  Group runs(command, "Runs");
  runs.value("--out", "DIR", "Where all the results go; required",
             [&](Text text) { request.out = path_value(text); })
      ->required();
  runs.value("--sweep", "NAME=V1,V2,...", "A run for each value of a param; may be repeated",
             [&](Text text) { sweeps.push_back(text); });
  runs.value("--runs", "TABLE.csv", "A run for each row; the header names the params",
             [&](Text text) { request.runs_table = path_value(text); })
      ->multi_option_policy(CLI::MultiOptionPolicy::Throw);
  runs.value("--jobs", "N", "Runs at a time (default 1; 0 is one for each core)",
             [&](Text text) { request.jobs = count_value(text); });
  runs.flag("--cold", "Start every run from zero, not from the one before", request.cold);
  add_problem_flags(command, request.flags);
  add_solver_flags(command, request.flags.solver);
  return &command;
}

/// The innermost command that was named, and its whole name.
std::pair<const CLI::App*, std::string> innermost(const CLI::App& app) {
  const CLI::App* command = &app;
  std::string name = app.get_name();
  while (!command->get_subcommands().empty()) {
    command = command->get_subcommands().front();
    name += ' ' + command->get_name();
  }
  return {command, name};
}

std::vector<std::string> flags_of(const CLI::App& command) {
  std::vector<std::string> flags;
  for (const CLI::Option* option : command.get_options()) {
    for (Text name : option->get_lnames()) {
      flags.push_back("--" + name);
    }
  }
  return flags;
}

std::vector<std::string> commands_of(const CLI::App& command) {
  std::vector<std::string> names;
  for (const CLI::App* subcommand : command.get_subcommands({})) {
    names.push_back(subcommand->get_name());
  }
  return names;
}

std::string unknown_flag(const CLI::App& app, const CLI::App& command, Text flag) {
  const auto takes = [&](const CLI::App& one) {
    return std::ranges::count(flags_of(one), flag) > 0;
  };
  for (const CLI::App* other : app.get_subcommands({})) {
    if (takes(command) || (takes(*other) && &command == &app)) {
      return fmt::format("{} goes after the command", flag);
    }
    if (takes(*other)) {
      return fmt::format("{} is a flag of `netprox {}`, not of `{}`", flag, other->get_name(),
                         innermost(app).second);
    }
  }
  return fmt::format("unknown flag {}{}", flag, did_you_mean(flag, flags_of(command)));
}

std::string unknown_word(const CLI::App& command, Text word) {
  const std::vector<std::string> known = commands_of(command);
  if (known.empty()) {
    const bool is_param = word.find('=') != std::string::npos;
    return fmt::format("unexpected argument {}{}", word,
                       is_param                  ? fmt::format("; did you mean '--set {}'?", word)
                       : word.ends_with(".prox") ? "; `netprox batch` takes several files"
                                                 : "");
  }
  return fmt::format("unknown command {}{}", word,
                     word.ends_with(".prox") ? fmt::format("; did you mean 'solve {}'?", word)
                                             : did_you_mean(word, known));
}

/// A misspelt word is the cause of most other complaints, so it is told first.
std::string complaint(const CLI::App& app, Text error) {
  const CLI::App& command = *innermost(app).first;
  if (const std::vector<std::string> unknown = app.remaining(true); !unknown.empty()) {
    Text word = unknown.front();
    return word.starts_with('-') ? unknown_flag(app, command, word.substr(0, word.find('=')))
                                 : unknown_word(command, word);
  }
  if (error.ends_with(" missing")) {
    return error.substr(0, error.find(':')) + " needs a value";
  }
  const std::vector<std::string> commands = commands_of(command);
  return commands.empty() ? error
                          : fmt::format("a command is needed: {}", fmt::join(commands, ", "));
}

}  // namespace

Command parse_command_line(std::vector<std::string> arguments) {
  CLI::App app("Convex optimisation on networks.", "netprox");
  app.set_version_flag("--version", "netprox " NETPROX_VERSION, "Print the version and exit");
  app.require_subcommand(1);
  SolveRequest solve;
  CheckRequest check;
  BatchRequest batch;
  std::vector<std::string> sweeps;
  Finished finished;
  const CLI::App* const solve_command = add_solve(app, solve);
  const CLI::App* const check_command = add_check(app, check);
  const CLI::App* const batch_command = add_batch(app, batch, sweeps);
  add_plugin_commands(app, finished.status);
  app.footer(main_footer);

  if (arguments.empty()) {
    throw Error("a command is needed\n" + app.help());
  }
  if (arguments == std::vector<std::string>{"help", "--man"}) {
    return Finished{0, man_page(app)};
  }
  if (arguments.front() == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  if (arguments.front() == "version") {
    arguments.front() = "--version";
  }
  try {
    std::ranges::reverse(arguments);
    app.parse(arguments);
  } catch (const CLI::CallForVersion& version) {
    return Finished{0, fmt::format("{}\n", version.what())};
  } catch (const CLI::CallForHelp&) {
    const auto [command, name] = innermost(app);
    return Finished{0,
                    command == &app ? app.help() : command->help(name.substr(0, name.rfind(' ')))};
  } catch (const CLI::ParseError& error) {
    throw Error(
        fmt::format("{}\nSee `{} --help`.", complaint(app, error.what()), innermost(app).second));
  }

  if (solve_command->parsed()) {
    return solve;
  }
  if (check_command->parsed()) {
    return check;
  }
  if (batch_command->parsed()) {
    std::ranges::transform(sweeps, std::back_inserter(batch.sweeps), parse_sweep);
    return batch;
  }
  return finished;
}

}  // namespace netprox::cli
