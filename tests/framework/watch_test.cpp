#include <future>
#include <netprox/watch.hpp>

#include "framework/support/running_calls.hpp"
#include "tests/framework/solving.hpp"

namespace netprox {
namespace {

using testing::HasSubstr;

Stopped stop_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const Stopped& stopped) {
    return stopped;
  }
  return {Status::solved, "it was not stopped"};
}

TEST(Watches, StopEachStageBeforeTheRounds) {
  const std::string text = denoising("ring(5)");
  const Problem problem = problem_of(text);
  Solver compiled(problem);
  Solver prepared(problem);
  prepared.prepare();
  const std::map<std::string, std::function<void()>> stages{
      {"line 2", [&] { problem_of(text); }},
      {"compiling", [&] { Solver{problem}; }},
      {"scaling", [&] { compiled.prepare(); }},
      {"factoring", [&] { prepared.solve(); }}};
  for (const auto& stage : stages) {
    Watch watch;
    watch.interrupt();
    const Stopped stopped = stop_of([&] { watch.run(stage.second); });
    EXPECT_EQ(stopped.status(), Status::interrupted);
    EXPECT_THAT(stopped.what(), HasSubstr(stage.first));
  }
}

TEST(Watches, TakeAFilesLimitBeforeItsBlockIsReached) {
  const std::string text = denoising("ring(5)") + "\nsolve { time_limit = limit }";
  const auto load = [&] { problem_of("param limit = 1e-9" + text); };
  const Stopped stopped = stop_of([&] { Watch().run(load); });
  EXPECT_EQ(stopped.status(), Status::time_limit);
  EXPECT_THAT(stopped.what(), HasSubstr("line 2"));
  EXPECT_NO_THROW(Watch(1e9).run(load));
}

TEST(Watches, LeaveARunItsValuesOnceItHasRounds) {
  Watch watch;
  Hooks hooks;
  hooks.on_progress = [&](const Progress&) {
    watch.interrupt();
    return true;
  };
  Solution solution;
  watch.run([&] { solution = Solver(problem_of(denoising("ring(5)")), {.tol = 0}).solve(hooks); });
  EXPECT_EQ(solution.status, Status::interrupted);
  EXPECT_EQ(solution.rounds, 20);
  EXPECT_EQ(at_node(solution, 0, "x").size(), 2);
}

TEST(Watches, LeaveBehindWorkThatHeedsNothing) {
  std::promise<void> release;
  const auto block = [released = release.get_future().share()] { released.wait(); };
  EXPECT_EQ(
      stop_of([&] { Watch().run_aside(block, [](const Activity&) { return false; }); }).status(),
      Status::interrupted);
  Watch watch;
  const Stopped stopped = stop_of([&] {
    watch.run_aside(
        [block] {
          const RunningCall call("slow", "prox");
          block();
        },
        [](const Activity& activity) { return activity.slow_call.empty(); });
  });
  EXPECT_THAT(stopped.what(), HasSubstr("the prox of 'slow'"));
  release.set_value();
  EXPECT_THROW(
      Watch().run_aside([] { problem_of("netwerk"); }, [](const Activity&) { return true; }),
      Error);
}

}  // namespace
}  // namespace netprox
