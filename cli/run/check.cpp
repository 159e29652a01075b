#include "cli/run/check.hpp"

#include <cmath>

#include "cli/io/console.hpp"
#include "cli/io/signals.hpp"
#include "cli/run/sentinel.hpp"
#include "framework/support/ranks.hpp"
#include "run/description.hpp"
#include "run/prepare.hpp"
#include "run/progress_text.hpp"

namespace netprox::cli {

int run_check(const CheckRequest& request, Transport& transport) {
  catch_plugin_crashes(print_crash);
  const Registry registry = load_registry(request.flags, transport);
  LoadedProblem loaded;
  std::shared_ptr<const Graph> graph;
  Description description;
  Watch watch(HUGE_VAL);
  watch.run([&] {
    ProgressLine line(transport.rank() == 0);
    const Sentinel sentinel{[&](const Activity& activity) {
                              if (line.is_due()) {
                                line.show(progress_text(activity, watch.seconds()));
                              }
                            },
                            [](const std::string& message, const Activity&) {
                              print_error(message);
                              std::_Exit(bad_input);
                            }};
    const Ticker ticker = sentinel.start(watch);
    loaded = load_problem(request.file, registry, request.flags, transport);
    print_warnings(transport, loaded.warnings);
    graph = loaded.problem.graph;
    description = compile(loaded, transport).describe();
  });
  if (transport.rank() != 0) {
    return success;
  }
  const auto write = request.json ? write_description_json : write_description;
  return print_results([&](Writer& out) { write(out, *graph, description, loaded.disclosure); })
             ? success
             : not_solved;
}

}  // namespace netprox::cli
