// The rules of `auto`, each on made-up measures.
#include <gmock/gmock.h>

#include <cmath>

#include "framework/runtime/policy/acceleration.hpp"
#include "framework/runtime/policy/divergence.hpp"
#include "framework/runtime/policy/restart.hpp"
#include "framework/runtime/policy/step_rule.hpp"
#include "framework/runtime/policy/termination.hpp"

namespace netprox {
namespace {

TEST(RestartRule, TakesAFallOrATurnOrALongEpoch) {
  const Epoch epoch{.length = 10, .first_residual = 1, .last_residual = 0.6};
  EXPECT_TRUE(should_restart(epoch, 0.1, {}, 10000));
  EXPECT_TRUE(should_restart(epoch, 0.7, {}, 10000));
  EXPECT_FALSE(should_restart(epoch, 0.5, {}, 10000));
  EXPECT_FALSE(should_restart(epoch, 0.9, {}, 10000));
  EXPECT_TRUE(should_restart(epoch, 0.9, {}, 100));
}

TEST(RestartRule, LetsEpochsGrowOnlyWhileProgressIsSlow) {
  EpochLimit fast;
  EpochLimit slow;
  for (std::int64_t rounds = 10; rounds < 5000; rounds += 10) {
    fast = review_epoch_limit(fast, std::pow(rounds, -3), rounds);
    slow = review_epoch_limit(slow, std::pow(rounds, -1), rounds);
  }
  EXPECT_EQ(fast.share, settings::first_epoch_share);
  EXPECT_EQ(slow.share, settings::last_epoch_share);
}

TEST(StepRule, MovesHalfWayToEqualMovementWithinItsLimit) {
  // A step 4 times as long would take 16 : 1 to 4 : 4.
  EXPECT_DOUBLE_EQ(network_factor({.primal = 16, .dual = 1}, 1), 2);
  EXPECT_DOUBLE_EQ(network_factor({.primal = 1, .dual = 16}, 1), 0.5);
  EXPECT_DOUBLE_EQ(network_factor({.primal = 1, .dual = 0}, 1), settings::network_limit);
  EXPECT_DOUBLE_EQ(network_factor({.primal = 1, .dual = 0}, 0), 1);
  EXPECT_DOUBLE_EQ(network_factor({}, 1), 1);
  EXPECT_DOUBLE_EQ(network_factor({.primal = NAN, .dual = 1}, 1), 1);
}

TEST(StepRule, APartThatHardlyMovedFollowsTheWhole) {
  const Movement whole{1, 1, 2, 2};
  EXPECT_NEAR(part_factor({1e-9, 1e-15, 1, 1}, whole, 0.5, 1), 1, 1e-8);
  EXPECT_GT(part_factor({0.9, 0.01, 1, 1}, whole, 0.5, 1), 1.5);
  EXPECT_GT(part_factor({1e-9, 1e-15, 1e-9, 1e-15}, whole, 0.5, 1), 1.5) << "that is all its size";
}

TEST(StepRule, TheTotalChangeIsBounded) {
  double early = 0;
  double late = 0;
  for (int restarts = 0; restarts < 1'000'000; ++restarts) {
    (restarts < 100'000 ? early : late) += pace_of_steps(restarts, 0);
  }
  EXPECT_LT(late, early / 100);
}

TEST(StepRule, KeepsValueAndDualOutOfEachOthersRounding) {
  EXPECT_EQ(within_rounding(5.0, 1.0), 5);
  const double greatest = settings::greatest_imbalance;
  EXPECT_DOUBLE_EQ(within_rounding(0.1, greatest * greatest), 1);
  EXPECT_DOUBLE_EQ(within_rounding(10.0, 1 / (greatest * greatest)), 1);
}

TEST(StepRule, ASetbackNeedsALongAndLargeLoss) {
  EXPECT_TRUE(is_setback(1, 2000, 1e-9, 900));
  EXPECT_FALSE(is_setback(1, 1000, 1e-9, 900));
  EXPECT_FALSE(is_setback(1e-8, 2000, 1e-9, 900));
  EXPECT_LT(pace_of_steps(0, 1), pace_of_steps(0, 0));
}

TEST(AndersonRule, KeepsWithinItsMemoryAndStartsLaterWhereItIsDear) {
  for (const double slots : {1.0, 1e2, 1e4, 2.5e4, 1e6}) {
    const auto memory = static_cast<double>(plan_anderson(slots, slots).memory);
    EXPECT_LE(2 * sizeof(double) * slots * memory, settings::anderson_bytes);
    EXPECT_EQ(memory > 0, slots < 1e6);
  }
  EXPECT_GT(first_phase(plan_anderson(1e4, 1e4)).end, first_phase(plan_anderson(1e4, 1e8)).end);
  EXPECT_GT(first_phase(plan_anderson(1e6, 1e6)).end, 1e15);
  EXPECT_EQ(first_phase(plan_anderson(100, 1e4), false).memory, 0);
  EXPECT_EQ(first_phase(plan_anderson(100, 1e4), true).memory, settings::early_memory);
}

TEST(AndersonRule, FadesOutWhereItDoesNotPay) {
  const auto share_of_anderson = [](const auto& error_at) {
    const AndersonPlan plan = plan_anderson(1000, 1e6);
    std::int64_t rounds = 0;
    std::int64_t own = 0;
    for (Phase phase = first_phase(plan); rounds < 300'000;) {
      own += phase.memory > 0 ? phase.end - rounds : 0;
      rounds = phase.end;
      phase = next_phase(phase, plan, rounds, error_at(static_cast<double>(rounds)));
    }
    return static_cast<double>(own) / static_cast<double>(rounds);
  };
  EXPECT_GT(share_of_anderson([](double rounds) { return std::exp(-rounds / 1000); }), 0.99);
  EXPECT_LT(share_of_anderson([](double) { return 1.0; }), 0.05);
}

TEST(AndersonRule, GuardsItsMoves) {
  EXPECT_EQ(safeguard_for({.now = 2, .last = 1, .least = 1}), Safeguard::extrapolate);
  EXPECT_EQ(safeguard_for({.now = 1e5, .last = 1, .least = 1}), Safeguard::forget);
  EXPECT_EQ(safeguard_for({.now = 1e9, .last = 1e9, .least = 1}), Safeguard::go_back);
  EXPECT_EQ(safeguard_for({.now = NAN, .last = 1, .least = 1}), Safeguard::go_back);
  EXPECT_EQ(share_of_move({.length_sq = 1, .along_residual = 1, .image_sq = 4, .residual_sq = 1}),
            1);
  EXPECT_EQ(share_of_move({.length_sq = 64, .along_residual = -8, .image_sq = 4, .residual_sq = 1}),
            0);
  EXPECT_EQ(share_of_move({.length_sq = 64, .along_residual = 8, .image_sq = 4, .residual_sq = 1}),
            0.25);
}

TEST(TerminationRule, NothingPassesAsNaN) {
  EXPECT_EQ(relative(0, 0), 0);
  EXPECT_EQ(relative(NAN, 1), 1);
  EXPECT_EQ(relative(1, INFINITY), 1);
  for (const auto part : {&Audit::objective, &Audit::split_error, &Audit::copy_error,
                          &Audit::primal_cost, &Audit::dual_cost, &Audit::row_error,
                          &Audit::entry_error, &Audit::block_residual, &Audit::equality_error}) {
    Audit audit{.objective = 1};
    ASSERT_LE(excess_of(audit, 1e-6), 1);
    audit.*part = NAN;
    EXPECT_GT(excess_of(audit, 1e-6), 1);
  }
}

TEST(TerminationRule, EachErrorCountsAlone) {
  for (const auto part :
       {&Audit::split_error, &Audit::copy_error, &Audit::primal_cost, &Audit::dual_cost,
        &Audit::row_error, &Audit::entry_error, &Audit::block_residual, &Audit::equality_error}) {
    Audit audit{.objective = 1};
    audit.*part = 1e-2;
    EXPECT_GT(excess_of(audit, 1e-6), 1);
    audit.*part = 1e-10;
    EXPECT_LE(excess_of(audit, 1e-6), 1);
  }
}

TEST(TerminationRule, ARowOnALargeOffsetIsHeldToWhatIsLeft) {
  // x - y <= 1 at x and y near 1e6, and x <= 1e6.
  EXPECT_LE(size_for_row({.gross = 2e6, .net = 1}), 100);
  EXPECT_GE(size_for_row({.gross = 1e6, .net = 1e6}), 1e6);
}

TEST(TerminationRule, AResidualThatStandsStillIsNoAnswer) {
  TerminationState state;
  for (std::int64_t rounds = 10; rounds < 1000; rounds += 10) {
    EXPECT_FALSE(wants_audit(state, {1e-7, 1e-7, 0}, 1e-6, rounds));
  }
  EXPECT_TRUE(wants_audit(state, {1e-8, 1e-8, 0}, 1e-6, 1000));
  put_off_audit(state, {1e-8, 1e-8, 0}, 5, 1000);
  EXPECT_FALSE(wants_audit(state, {5e-9, 5e-9, 0}, 1e-6, 1010));
  EXPECT_TRUE(wants_audit(state, {1e-9, 1e-9, 0}, 1e-6, 1020));
}

/// The suspicion after 2,000 rounds in which the error and the two sizes go as these powers of the
/// round.
Suspicion suspicion_after(double error, double value, double dual) {
  DivergenceDetector detector;
  for (std::int64_t rounds = 10; rounds <= 2000; rounds += 10) {
    watch(detector,
          {rounds, std::pow(rounds, error), {std::pow(rounds, value), std::pow(rounds, dual)}});
  }
  return detector.suspicion;
}

TEST(DivergenceRule, SuspectsGrowthOnlyWhileTheErrorStalls) {
  EXPECT_THAT(suspicion_after(0, 0, 1), testing::FieldsAre(true, false, testing::Gt(0), 1));
  EXPECT_THAT(suspicion_after(0, 1, 0),
              testing::FieldsAre(false, true, testing::Gt(0), testing::_));
  EXPECT_THAT(suspicion_after(0, 0, 0), testing::FieldsAre(false, false, testing::_, 1));
  EXPECT_THAT(suspicion_after(-4, 1, 1), testing::FieldsAre(false, false, testing::_, testing::_));
}

TEST(DivergenceRule, OnlyAFarAnswerWaitsForTheProbesWithoutEnd) {
  const auto doubt = [](double size, bool outran_the_cost, bool was_doubted) {
    return doubt_of_answer({.rounds = 1000, .sizes = {size, 1}}, outran_the_cost, was_doubted);
  };
  EXPECT_FALSE(doubt(1e4, false, false).ray);
  EXPECT_THAT(doubt(10, true, false), testing::FieldsAre(false, true, 1000, 10));
  EXPECT_FALSE(doubt(10, true, true).ray);
  EXPECT_THAT(doubt(1e4, true, true), testing::FieldsAre(false, true, settings::never, 1e4));
  EXPECT_THAT(doubt(1e7, false, true), testing::FieldsAre(false, true, settings::never, 1e7));
}

TEST(DivergenceRule, TellsASettledCostFromAFallingOne) {
  EXPECT_TRUE(may_have_no_minimum({{10, 5.001}}, {30, 5}, 1));
  EXPECT_TRUE(may_have_no_minimum({{5, 5.3}}, {30, 5}, 1));
  EXPECT_FALSE(may_have_no_minimum({{18, 5.3}}, {30, 5}, 1));
  EXPECT_FALSE(may_have_no_minimum({{10, 9}}, {30, 5}, 1));
  EXPECT_FALSE(may_have_no_minimum({{29, 5.001}}, {30, 5}, 1));
}

TEST(DivergenceRule, AProbeIsExaminedAsItsErrorHalvesAndEndsAtRest) {
  ProbeWatch watch;
  EXPECT_EQ(next_for_probe(watch, 1e-2, 1, 10), ProbeStep::iterate);
  EXPECT_EQ(next_for_probe(watch, 1e-8, 1, 20), ProbeStep::examine);
  EXPECT_EQ(next_for_probe(watch, 9e-9, 1, 30), ProbeStep::iterate);
  EXPECT_EQ(next_for_probe(watch, 9e-9, 0, 40), ProbeStep::examine_and_close);
  EXPECT_EQ(next_for_probe(watch, 1e-12, 1, 50), ProbeStep::examine);
  EXPECT_EQ(next_for_probe(watch, 1e-12, 1, 5000), ProbeStep::examine_and_close);
}

}  // namespace
}  // namespace netprox
