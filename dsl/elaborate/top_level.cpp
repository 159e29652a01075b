#include "dsl/elaborate/top_level.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <netprox/error.hpp>

#include "dsl/elaborate/scope/warnings.hpp"
#include "dsl/elaborate/statements.hpp"
#include "dsl/syntax/suggest.hpp"
#include "framework/support/watched.hpp"

namespace netprox::elaborate {
namespace {

using syntax::Expr;
using syntax::Statement;

const std::vector<std::string> option_names{"method", "tol",   "max_rounds", "time_limit",
                                            "step",   "relax", "scaling",    "merge"};
constexpr std::size_t most_rounds = 1'000'000'000'000'000'000;

void check_params_exist(const syntax::File& file, const LoadSettings& settings,
                        const syntax::SourceFile& source) {
  std::vector<std::string> params;
  for (const Statement& statement : file) {
    if (statement.kind == Statement::Kind::param) {
      params.push_back(statement.names[0].text);
    } else if (statement.kind == Statement::Kind::data &&
               settings.params.contains(statement.names[0].text)) {
      throw Error(source.error(statement.keyword.begin,
                               fmt::format("'{}' is not a param", statement.names[0].text),
                               "write 'param' for 'data' to let it be set from outside"));
    }
  }
  for (const auto& [name, value] : settings.params) {
    if (std::ranges::find(params, name) == params.end()) {
      throw Error(fmt::format(
          "{}: error: there is no param '{}' to set\n  hint: {}", source.name(), name,
          params.empty() ? "the file has none" : syntax::suggest(name, params, "its params are")));
    }
  }
}

/// A param's value as typed on the command line.
Value typed_value(const Statement& param, const std::string& typed) {
  double number = typed == "true" ? 1 : 0;
  const char* end = typed.data() + typed.size();
  const auto parsed = std::from_chars(typed.data() + (typed.starts_with('+') ? 1 : 0), end, number);
  const bool spells_number = parsed.ptr == end && parsed.ec != std::errc::invalid_argument;
  const bool is_bad = spells_number && (parsed.ec != std::errc() || std::isnan(number));
  const bool is_number = (spells_number && !is_bad) || typed == "true" || typed == "false";
  if (param.expr->kind == Expr::Kind::text) {
    return Text{typed, false, is_number ? std::optional(number) : std::nullopt};
  }
  if (is_bad) {
    fail(fmt::format("'{}' was set to {}, which is not a number in range", param.names[0].text,
                     typed));
  }
  return is_number ? Value(Array(number)) : Value(Text{typed, false, std::nullopt});
}

const Expr* time_limit_of(const syntax::File& file) {
  for (const Statement& block : file) {
    for (const Statement& option : block.body) {
      if (block.kind == Statement::Kind::solve && option.names[0].text == "time_limit") {
        return &*option.expr;
      }
    }
  }
  return nullptr;
}

/// A `solve` block mostly comes last, but its limit holds from the start. So a number or a
/// constant's name is taken as soon as it has a value.
void foresee_time_limit(const Expr& limit, const Environment& environment) {
  if (limit.kind == Expr::Kind::number) {
    watched::offer_time_limit(limit.number);
  } else if (const auto found = environment.globals.find(limit.word);
             limit.kind == Expr::Kind::name && found != environment.globals.end()) {
    const auto* array = std::get_if<Array>(&found->second.value);
    if (array != nullptr && array->extent().is_scalar() && *array->dense().of(0) > 0) {
      watched::offer_time_limit(*array->dense().of(0));
    }
  }
}

class TopLevel {
 public:
  TopLevel(const LoadSettings& settings, Environment& environment)
      : settings_(settings),
        environment_(environment),
        context_(environment, environment.top),
        evaluator_(context_, nullptr) {}

  void run(const Statement& statement) {
    watched::at_line(environment_.source.line(statement.keyword.begin));
    context_.point_at(statement.keyword);
    if (const auto fault = context_.attempt([&] { apply(statement); })) {
      throw Error(environment_.source.error(*fault->at, fault->message, fault->hint));
    }
    environment_.memory = {};
  }

  Options options;

 private:
  void apply(const Statement& statement) {
    switch (statement.kind) {
      case Statement::Kind::param:
      case Statement::Kind::data:
        return define(statement);
      case Statement::Kind::plugin:
        return load_plugin(statement);
      case Statement::Kind::network:
        return set_network(statement);
      case Statement::Kind::solve:
        for (const Statement& option : statement.body) {
          set_option(option);
        }
        return;
      default:
        return;
    }
  }

  void define(const Statement& statement) {
    const syntax::Word& name = statement.names[0];
    if (const auto found = environment_.globals.find(name.text);
        found != environment_.globals.end()) {
      const bool is_networks = found->second.defined_at == 0;
      fail_redefined(name, is_networks ? network_at_ : found->second.defined_at, environment_);
    }
    const auto typed = settings_.params.find(name.text);
    Value value = typed == settings_.params.end() ? constant_value(statement, evaluator_)
                                                  : typed_value(statement, typed->second);
    environment_.globals[name.text] = {std::move(value), name.span.begin};
  }

  void load_plugin(const Statement& statement) {
    if (!settings_.allow_file_plugins) {
      fail("a 'plugin' line runs native code, which --no-file-plugins forbids");
    }
    const Text name = as_text(evaluator_.evaluate(*statement.expr), "the plugin's path");
    std::filesystem::path library = environment_.files.path(name.text);
    environment_.registry.add_library(library);
    if (std::error_code ignored; !std::filesystem::is_regular_file(library, ignored)) {
      library += ".so";
    }
    environment_.files.note_input(library);
  }

  void set_network(const Statement& statement) {
    if (environment_.network.graph) {
      fail(fmt::format("there can be only one network, and line {} has it",
                       environment_.source.line(network_at_)));
    }
    Value value = evaluator_.evaluate(*statement.expr);
    if (!is<Network>(value)) {
      fail("expected a graph, found " + describe(value),
           "write graph(edges = ...), path(n), ring(n), star(n), complete(n), grid(r, c) or "
           "random_walk(n)");
    }
    environment_.network = std::get<Network>(std::move(value));
    network_at_ = statement.keyword.begin;
    define_count("num_nodes", environment_.graph().num_nodes());
    define_count("num_edges", environment_.graph().num_edges());
  }

  /// A param may have this name, as in path(num_nodes), if it has this value too.
  void define_count(const std::string& name, std::size_t count) {
    const Array value(static_cast<double>(count));
    const auto [global, is_new] =
        environment_.globals.try_emplace(name, Environment::Global{value, 0});
    const auto* given = std::get_if<Array>(&global->second.value);
    if (given == nullptr || !given->extent().is_scalar() ||
        !given->dense().are_all(static_cast<double>(count))) {
      fail_at(global->second.defined_at,
              fmt::format("'{}' is the network's own name for {}", name, count),
              "give this constant another name");
    }
  }

  /// One of some words, bare or as text.
  std::string choice(const Expr& expr, const std::string& option,
                     const std::vector<std::string>& words) {
    const bool is_bare = expr.kind == Expr::Kind::name && !environment_.globals.contains(expr.word);
    context_.point_at(expr.span);
    std::string name = is_bare ? expr.word : as_text(evaluator_.evaluate(expr), option).text;
    if (std::ranges::find(words, name) == words.end()) {
      fail(fmt::format("unknown {} '{}'", option, syntax::shortened(name)),
           syntax::suggest(name, words, fmt::format("the {}s are", option)));
    }
    return name;
  }

  void set_option(const Statement& option) {
    const auto& [name, span] = option.names[0];
    if (std::ranges::find(option_names, name) == option_names.end()) {
      fail_at(span.begin, fmt::format("unknown option '{}'", syntax::shortened(name)),
              syntax::suggest(name, option_names, "the options are"));
    }
    if (const auto [first, is_new] = options_set_.try_emplace(name, span.begin); !is_new) {
      fail_redefined(option.names[0], first->second, environment_);
    }
    if (name == "method") {
      const bool is_plain = choice(*option.expr, name, {"auto", "plain"}) == "plain";
      options.method = is_plain ? Method::plain : Method::automatic;
    } else if (name == "merge") {
      options.merge = *merge_named(choice(*option.expr, name, {"auto", "never", "always"}));
    } else if (name == "scaling") {
      options.scaling = *scaling_named(choice(*option.expr, name, {"full", "diagonal", "none"}));
    } else if (name == "max_rounds") {
      options.max_rounds =
          static_cast<std::int64_t>(as_count(evaluator_.evaluate(*option.expr), name, most_rounds));
    } else {
      const std::map<std::string, double*> numbers{{"tol", &options.tol},
                                                   {"time_limit", &options.time_limit},
                                                   {"step", &options.step},
                                                   {"relax", &options.relax}};
      *numbers.at(name) = as_number(evaluator_.evaluate(*option.expr), name);
    }
    options.check();
    if (name == "time_limit") {
      watched::offer_time_limit(options.time_limit);
    }
  }

  const LoadSettings& settings_;
  Environment& environment_;
  Context context_;
  Evaluator evaluator_;
  std::size_t network_at_ = 0;
  std::map<std::string, std::size_t> options_set_;
};

}  // namespace

Options run_top_level(const syntax::File& file, const std::set<const Statement*>& late,
                      const LoadSettings& settings, Environment& environment) {
  check_params_exist(file, settings, environment.source);
  TopLevel top(settings, environment);
  const Expr* const time_limit = time_limit_of(file);
  for (const Statement& statement : file) {
    if (time_limit != nullptr) {
      foresee_time_limit(*time_limit, environment);
    }
    if (!late.contains(&statement)) {
      top.run(statement);
    }
    if (statement.kind == Statement::Kind::param) {
      if (const auto typed = settings.params.find(statement.names[0].text);
          typed != settings.params.end()) {
        review_setting(file, statement, typed->second, environment);
      }
    }
  }
  if (!environment.network.graph) {
    throw Error(environment.source.error(
        file.empty() ? 0 : file.front().keyword.begin, "the file has no 'network' statement",
        "add one such as 'network path(3)' or 'network graph(edges = read(\"links.csv\"))'"));
  }
  return top.options;
}

std::vector<Param> params_in_force(const syntax::File& file, const Environment& environment) {
  constexpr std::size_t most_entries = 100;  // a param is a setting, and must fit a table's cell
  std::vector<Param> params;
  for (const Statement& statement : file) {
    if (statement.kind != Statement::Kind::param) {
      continue;
    }
    const syntax::Span span = statement.expr->span;
    Param& param = params.emplace_back();
    param.name = statement.names[0].text;
    param.value = environment.source.text().substr(span.begin, span.end - span.begin);
    const auto global = environment.globals.find(param.name);
    const Value* value = global == environment.globals.end() ? nullptr : &global->second.value;
    if (const auto* text = std::get_if<Text>(value)) {
      param.value = text->text;
    } else if (const auto* array = std::get_if<Array>(value);
               array != nullptr && array->extent().is_vector() &&
               array->extent().size() <= most_entries) {
      const Numbers entries = array->dense();
      if (entries.size() == 1) {
        param.value = *entries.of(0);
      } else {
        param.value = std::vector(entries.all().begin(), entries.all().end());
      }
    }
  }
  return params;
}

}  // namespace netprox::elaborate
