#include "cli/plugin/commands.hpp"

#include <CLI/CLI.hpp>
#include <memory>

#include "cli/io/console.hpp"
#include "cli/io/signals.hpp"
#include "cli/plugin/listing.hpp"
#include "cli/plugin/scaffold.hpp"
#include "cli/plugin/test_command.hpp"

namespace netprox::cli {
namespace {

bool print(const std::string& text) {
  return print_results([&](Writer& out) { out << text; });
}

void add_new(CLI::App& parent, int& exit_status) {
  CLI::App* command =
      parent.add_subcommand("new", "Write a folder with a working plugin to start from");
  const auto name = std::make_shared<std::string>();
  command->add_option("NAME", *name, "The folder, whose name is also the function's")->required();
  command->footer(
      "Then: cmake -S NAME -B NAME/build && cmake --build NAME/build && netprox solve "
      "NAME/example.prox");
  command->callback([name, &exit_status] {
    exit_status = print(plugin::write_starter(*name)) ? success : bad_input;
  });
}

void add_list(CLI::App& parent, int& exit_status) {
  struct Request {
    std::string file;
    std::vector<std::string> folders;
    bool json = false;
  };
  CLI::App* command =
      parent.add_subcommand("list", "List each function with its parameters, traits and library");
  const auto request = std::make_shared<Request>();
  command->add_option("FILE", request->file,
                      "A problem file whose plugin lines to load too; that runs their native code");
  command
      ->add_option("--plugin-path", request->folders,
                   "Search this folder for plugins; may be repeated")
      ->option_text("DIR")
      ->allow_extra_args(false);
  command->add_flag("--json", request->json, "Print one JSON object");
  command->footer(
      "The search order is: plugin lines, --plugin-path, NETPROX_PLUGIN_PATH, the bundled\n"
      "folder. An earlier place hides a later one's function of the same name.");
  command->callback([request, &exit_status] {
    Registry registry = Registry::standard({request->folders.begin(), request->folders.end()});
    if (!request->file.empty()) {
      plugin::add_file_plugins(request->file, registry);
    }
    const std::string text =
        request->json ? plugin::list_as_json(registry) : plugin::list_as_text(registry);
    exit_status = print(text) ? success : bad_input;
  });
}

void add_test(CLI::App& parent, int& exit_status) {
  CLI::App* command =
      parent.add_subcommand("test", "Check a plugin's prox against its value and its traits");
  const auto request = std::make_shared<plugin::TestRequest>();
  const auto add_repeated = [&](const char* flag, const char* type,
                                std::vector<std::string>& values, const char* help) {
    command->add_option(flag, values, help)->option_text(type)->allow_extra_args(false);
  };
  command->add_option("LIBRARY", request->library, "The shared library; .so is optional")
      ->required();
  add_repeated("--function", "NAME", request->functions, "Test only this function");
  add_repeated("--size", "N,...", request->sizes, "Test an x of each of these sizes");
  add_repeated("--parts", "N,...", request->parts, "Test an x made of parts of these sizes");
  add_repeated("--set", "NAME=V,...", request->arguments,
               "Give a parameter a number, or an array row by row");
  command->add_option("--trials", request->trials, "Trials of each property in each setting (30)")
      ->check(CLI::Range(1, 1'000'000))
      ->option_text("N");
  command->add_option("--seed", request->seed, "Seed of the trials (1)")->option_text("N");
  command->footer(
      "The first four options may be repeated. Sizes and parameters that are not given are\n"
      "searched for.\n"
      "Exit status: 0 all passed, 1 a function failed, 2 bad input.");
  command->callback([request, &exit_status] {
    catch_plugin_crashes(print_crash);
    bool is_printed = true;
    const bool passed = plugin::test_library(
        *request, [&](const std::string& text) { is_printed = is_printed && print(text); });
    exit_status = passed && is_printed ? success : not_solved;
  });
}

}  // namespace

void add_plugin_commands(CLI::App& app, int& exit_status) {
  CLI::App* command =
      app.add_subcommand("plugin", "List, start and test libraries of cost functions");
  command->require_subcommand(1);
  add_list(*command, exit_status);
  add_new(*command, exit_status);
  add_test(*command, exit_status);
}

}  // namespace netprox::cli
