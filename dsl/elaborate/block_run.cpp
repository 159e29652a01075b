#include "dsl/elaborate/block_run.hpp"

#include <iterator>
#include <utility>

#include "dsl/data/share/share.hpp"
#include "dsl/elaborate/statements.hpp"
#include "framework/support/bytes.hpp"
#include "framework/support/watched.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;
using syntax::Statement;

/// Frees the values, such as a node's large matrix, that no later statement uses.
void release_spent(Group& group, const Statement& statement, const Usage& usage) {
  const auto release = [&](const std::string& name) {
    const auto use = usage.last_use.find(name);
    const auto local = group.locals.find(name);
    if (local != group.locals.end() &&
        (use == usage.last_use.end() || use->second <= statement.keyword.begin)) {
      local->second.value.reset();
    }
  };
  const std::function<void(const Expr&)> visit = [&](const Expr& expr) {
    if (expr.kind == Expr::Kind::name) {
      release(expr.word);
    }
    std::ranges::for_each(expr.operands, std::cref(visit));
  };
  if (statement.expr) {
    visit(*statement.expr);
  }
  if (!statement.names.empty()) {
    release(statement.names[0].text);
  }
}

struct Request {
  Site site;
  ShareOptions options;
};

Request to_request(const Call& call, Index node) {
  const Value* key = call.find("key");
  if (key == nullptr) {
    fail("share needs the argument 'key'", "it names the column that tells which row is which");
  }
  const std::filesystem::path file =
      call.environment.files.path(as_text(call[0], "the file's name").text);
  return {{node, file, read_options(call)},
          {as_text(*key, "'key'").text, call.flag("standardize")}};
}

/// The options of the first node on any rank; nothing where no node takes part.
std::optional<ShareOptions> first_options(const std::vector<Request>& requests,
                                          Transport& transport) {
  ByteWriter out;
  if (!requests.empty()) {
    out << requests[0].site.node << requests[0].options.key << requests[0].options.standardize;
  }
  std::map<Index, ShareOptions> firsts;
  for (const std::string& message : transport.all_gather(out.bytes())) {
    if (ByteReader in(message); !in.at_end()) {
      ShareOptions& options = firsts[in.read<Index>()];
      in >> options.key >> options.standardize;
    }
  }
  return firsts.empty() ? std::nullopt : std::optional(firsts.begin()->second);
}

/// One group with the members of all, who are among `count`, and nothing else.
Group united(const std::vector<Group>& groups, std::size_t count) {
  std::vector<bool> is_member(count);
  for (const Group& group : groups) {
    for (const Index member : group.shape.members) {
      is_member[member] = true;
    }
  }
  Group all;
  all.kind = groups.front().kind;
  for (Index k = 0; k < count; ++k) {
    if (is_member[k]) {
      all.shape.members.push_back(k);
    }
  }
  return all;
}

}  // namespace

void BlockRun::run() {
  if (block_.expr) {
    look_around(block_);
    activate(test_condition());
  } else {
    active_.swap(groups_);
  }
  for (const Statement& statement : block_.body) {
    watched::at_line(environment_.source.line(statement.keyword.begin));
    if (statement.expr) {
      run_shares(active_, statement, *statement.expr);
    }
    look_around(statement);
    if (statement.kind == Statement::Kind::report) {
      environment_.reports.push_back({statement.names[0].text, kind_});
    }
    for_each(active_, statement, [&](Evaluator& evaluator) {
      run_statement(statement, evaluator);
      release_spent(evaluator.context.group, statement, environment_.usage);
    });
    environment_.memory = {};
  }
  sweep_.agree();
  std::ranges::move(active_, std::back_inserter(groups_));
}

std::vector<bool> BlockRun::test_condition() {
  const Graph& graph = environment_.graph();
  std::vector<bool> meets(kind_ == Group::Kind::nodes ? graph.num_nodes() : graph.num_edges());
  // A file with a block for each node has as many groups: test them as one, where that can be done.
  std::vector<Group> as_one;
  if (groups_.size() > 1 && environment_.usage.self_contained.contains(&block_)) {
    as_one.push_back(united(groups_, meets.size()));
  }
  std::vector<Group>& tested = as_one.empty() ? groups_ : as_one;
  run_shares(tested, block_, *block_.expr);
  for_each(tested, block_, [&](Evaluator& evaluator) {
    const Numbers truth = as_truth(evaluator.evaluate(*block_.expr), "the condition");
    const std::vector<Index>& members = evaluator.context.group.shape.members;
    for (std::size_t m = 0; m < members.size(); ++m) {
      meets[members[m]] = *truth.of(m) != 0;
    }
  });
  environment_.memory = {};
  return meets;
}

void BlockRun::activate(const std::vector<bool>& meets) {
  const auto does_meet = [&](Index member) { return meets[member]; };
  for (Group& group : groups_) {
    const std::vector<Index>& members = group.shape.members;
    const auto count = static_cast<std::size_t>(std::ranges::count_if(members, does_meet));
    if (count == members.size()) {
      active_.push_back(std::exchange(group, {}));
    } else if (count > 0) {
      Split how{std::vector<Index>(members.size()), 2};
      std::ranges::transform(members, how.class_of_member.begin(), does_meet);
      std::vector<Group> parts = group.split(how);
      group = std::move(parts[0]);
      active_.push_back(std::move(parts[1]));
    }
  }
  std::erase_if(groups_, [](const Group& group) { return group.size() == 0; });
}

void BlockRun::look_around(const Statement& statement) {
  if (kind_ == Group::Kind::nodes && environment_.usage.reaching.contains(&statement)) {
    sweep_.agree();
    learn_far_ends(environment_, active_);
    learn_edge_names(environment_);
  }
}

void BlockRun::for_each(std::vector<Group>& groups, const Statement& statement, const Step& step) {
  sweep_.for_each(groups, statement.keyword, [&](Context& context) {
    Evaluator evaluator(context, &block_);
    step(evaluator);
  });
}

void BlockRun::run_shares(std::vector<Group>& groups, const Statement& statement,
                          const Expr& expr) {
  for (const Expr& operand : expr.operands) {
    run_shares(groups, statement, operand);
  }
  if (expr.kind == Expr::Kind::call && expr.word == "share") {
    run_share(groups, statement, expr);
  }
}

void BlockRun::run_share(std::vector<Group>& groups, const Statement& statement, const Expr& call) {
  std::vector<Request> requests;
  for_each(groups, statement, [&](Evaluator& evaluator) {
    separate(evaluator.context.group.size());
    requests.push_back(
        to_request(evaluator.arguments_of(call), evaluator.context.group.shape.members[0]));
  });
  sweep_.agree();
  std::ranges::sort(requests, {}, [](const Request& request) { return request.site.node; });
  const std::optional<ShareOptions> options = first_options(requests, environment_.transport);
  if (!options) {
    return;
  }

  std::vector<Site> sites;
  for (const auto& [site, own] : requests) {
    if (own.key != options->key || own.standardize != options->standardize) {
      sweep_.record(
          {"'key' and 'standardize' must be the same at every node", {}, 0, call.span.begin},
          site.node);
    }
    sites.push_back(site);
    environment_.files.note_input(site.file);
  }
  sweep_.agree();

  try {
    for (Site& site : sites) {
      site.stand_in = environment_.files.stand_ins().read(site.file, site.options);
    }
    DataCache passing;
    DataCache* callers = environment_.files.callers_cache();
    const Summands summands =
        share(sites, *options, environment_.graph(), callers != nullptr ? *callers : passing,
              environment_.transport);
    auto& by_node = environment_.memory.summands[&call];
    for (std::size_t k = 0; k < sites.size(); ++k) {
      by_node.emplace(sites[k].node, summands.tables[k]);
    }
    std::ranges::copy(summands.warnings, std::back_inserter(environment_.warnings));
  } catch (const Error& error) {
    throw Error(environment_.source.error(call.span.begin, error.what()));
  }
}

}  // namespace netprox::elaborate
