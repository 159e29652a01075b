#include "dsl/elaborate/block_run.hpp"

#include <iterator>
#include <numeric>
#include <utility>

#include "dsl/data/share.hpp"
#include "dsl/elaborate/statements.hpp"
#include "framework/model/bytes.hpp"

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
    activate(test_condition());
  } else {
    active_.swap(groups_);
  }
  for (const Statement& statement : block_.body) {
    if (statement.expr) {
      run_shares(active_, statement, *statement.expr);
    }
    for_each(active_, statement, [&](Evaluator& evaluator) {
      run_statement(statement, place(), evaluator);
      release_spent(evaluator.group(), statement, environment_.usage);
    });
    environment_.memory = {};
  }
  fault_.agree(transport_);
  std::ranges::move(active_, std::back_inserter(groups_));
}

std::vector<bool> BlockRun::test_condition() {
  const Graph& graph = environment_.graph();
  std::vector<bool> meets(place() == Place::node ? graph.num_nodes() : graph.num_edges());
  // A file with a block for each node has as many groups: test them as one, where that can be done.
  std::vector<Group> as_one;
  if (groups_.size() > 1 && environment_.usage.self_contained.contains(&block_)) {
    as_one.push_back(united(groups_, meets.size()));
  }
  std::vector<Group>& tested = as_one.empty() ? groups_ : as_one;
  run_shares(tested, block_, *block_.expr);
  for_each(tested, block_, [&](Evaluator& evaluator) {
    const Numbers truth = as_truth(evaluator.evaluate(*block_.expr), "the condition");
    const std::vector<Index>& members = evaluator.group().shape.members;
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

void BlockRun::for_each(std::vector<Group>& groups, const Statement& statement, const Step& step) {
  std::vector<Group> pending = std::exchange(groups, {});
  std::ranges::reverse(pending);
  while (!pending.empty()) {
    Group group = std::move(pending.back());
    pending.pop_back();
    if (auto parts = try_step(group, statement, step)) {
      std::move(parts->rbegin(), parts->rend(), std::back_inserter(pending));
    } else {
      groups.push_back(std::move(group));
    }
  }
}

std::optional<std::vector<Group>> BlockRun::try_step(Group& group, const Statement& statement,
                                                     const Step& step) {
  if (group.shape.members.back() >= first_at_fault_) {
    return before_fault(group);
  }
  Evaluator evaluator(environment_, group, &block_);
  evaluator.point_at(statement.keyword);
  try {
    const auto fault = evaluator.attempt([&] { step(evaluator); });
    if (!fault) {
      return std::nullopt;
    }
    record(*fault, group.shape.members[fault->member]);
    return before_fault(group);
  } catch (const Split& how) {
    return group.split(how);
  }
}

std::vector<Group> BlockRun::before_fault(const Group& group) const {
  const std::vector<Index>& members = group.shape.members;
  std::vector<Index> places(std::ranges::lower_bound(members, first_at_fault_) - members.begin());
  std::iota(places.begin(), places.end(), 0);
  std::vector<Group> rest;
  if (!places.empty()) {
    rest.push_back(group.select(places));
  }
  return rest;
}

void BlockRun::record(const Fault& fault, Index member) {
  first_at_fault_ = std::min(first_at_fault_, member);
  const Graph& graph = environment_.graph();
  const std::string name =
      place() == Place::node ? graph.node_name(member) : graph.edge_name(member);
  fault_.record(member, environment_.source.error(*fault.at, fault.message, fault.hint, name));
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
    separate(evaluator.group().size());
    requests.push_back(
        to_request(evaluator.arguments_of(call), evaluator.group().shape.members[0]));
  });
  fault_.agree(transport_);
  std::ranges::sort(requests, {}, [](const Request& request) { return request.site.node; });
  const std::optional<ShareOptions> options = first_options(requests, transport_);
  if (!options) {
    return;
  }

  std::vector<Site> sites;
  for (const auto& [site, own] : requests) {
    if (own.key != options->key || own.standardize != options->standardize) {
      record({"'key' and 'standardize' must be the same at every node", {}, 0, call.span.begin},
             site.node);
    }
    sites.push_back(site);
    environment_.files.note_input(site.file);
  }
  fault_.agree(transport_);

  try {
    DataCache passing;
    DataCache* callers = environment_.files.callers_cache();
    const Summands summands = share(sites, *options, environment_.graph(),
                                    callers != nullptr ? *callers : passing, transport_);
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
