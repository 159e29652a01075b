#include "cli/program.hpp"

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <memory>
#include <new>

#include "cli/batch/batch.hpp"
#include "cli/io/console.hpp"
#include "cli/io/signals.hpp"
#include "cli/run/check.hpp"
#include "cli/run/solve.hpp"
#include "cli/usage/command_line.hpp"
#include "framework/support/ranks.hpp"

namespace netprox::cli {
namespace {

struct Dispatch {
  Transport& transport;

  int operator()(const SolveRequest& request) const { return run_solve(request, transport); }
  int operator()(const CheckRequest& request) const { return run_check(request, transport); }
  int operator()(const BatchRequest& request) const { return run_batch(request, transport); }
  int operator()(const Finished& finished) const {
    const std::string_view text = transport.rank() == 0 ? finished.text : std::string_view{};
    if ((std::fflush(stdout) != 0 || std::ferror(stdout) != 0) && errno != EPIPE) {
      print_error("cannot write standard output");
      return not_solved;
    }
    return print_results([&](Writer& out) { out << text; }) ? finished.status : not_solved;
  }
};

/// An Error is the same on all ranks, so one of them tells it.
int run_command(const std::vector<std::string>& arguments, Transport& transport) {
  try {
    Command command;
    on_every_rank(transport, [&] { command = parse_command_line(arguments); });
    return std::visit(Dispatch{transport}, command);
  } catch (const Error& error) {
    if (transport.rank() == 0) {
      print_error(error.what());
    }
    return bad_input;
  }
}

/// The other ranks know nothing of this fault, so leave without waiting: the launcher ends them.
[[noreturn]] void give_up(const Transport& transport, const char* cause) {
  if (transport.size() > 1) {
    std::fprintf(stderr, "netprox: error: rank %d: %s\n", transport.rank(), cause);
  } else {
    std::fprintf(stderr, "netprox: error: %s\n", cause);
  }
  std::_Exit(not_solved);
}

int run_rank(const std::vector<std::string>& arguments, Transport& transport) {
  try {
    const int status = run_command(arguments, transport);
    // A launcher ends all ranks once one has failed, so none leaves before rank 0 has printed.
    return static_cast<int>(greatest_of_ranks(status, transport));
  } catch (const std::bad_alloc&) {
    give_up(transport, "out of memory; a larger machine, or more of them under mpirun, may do");
  } catch (const std::exception& error) {
    give_up(transport, error.what());
  }
}

}  // namespace

int run_program(const std::vector<std::string>& arguments) {
  ignore_write_signals();
  const bool solves = !arguments.empty() && (arguments[0] == "solve" || arguments[0] == "batch");
  if (solves) {
    catch_interrupts();  // starting MPI takes a while, and a scheduler may warn at any time
  }
  std::unique_ptr<Transport> launched;
  try {
    launched = launched_transport();
  } catch (const Error& error) {
    // The other commands do no harm in several copies.
    if (solves) {
      print_error(error.what());
      return bad_input;
    }
  }
  return run_rank(arguments, launched ? *launched : single_process());
}

}  // namespace netprox::cli
