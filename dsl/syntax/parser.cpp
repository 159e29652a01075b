#include "dsl/syntax/parser.hpp"

#include <boost/spirit/home/x3.hpp>
#include <string_view>

#include "dsl/syntax/tree_builder.hpp"
#include "dsl/syntax/words.hpp"

namespace netprox::syntax {
namespace {

namespace x3 = boost::spirit::x3;
using E = Expr::Kind;
using S = Statement::Kind;
using x3::eps;
using x3::lit;

// Rules have no attributes: they tell a TreeBuilder what they matched. That keeps their stack
// frames small, and lets a chain of any length be a loop.

struct BuilderTag;

/// Matches `parser`, then calls act(builder, the matched text).
template <typename Parser, typename Act>
constexpr auto on(const Parser& parser, Act act) {
  return x3::raw[parser][([act](auto& context) {
    const auto& matched = x3::_attr(context);
    act(x3::get<BuilderTag>(context), std::string_view(matched.begin(), matched.end()));
  })];
}

template <typename Parser>
constexpr auto call(const Parser& parser, void (TreeBuilder::*method)(std::string_view)) {
  return on(parser, [method](TreeBuilder& b, std::string_view token) { (b.*method)(token); });
}

constexpr auto call(void (TreeBuilder::*method)()) {
  return on(eps, [method](TreeBuilder& b, std::string_view /*token*/) { (b.*method)(); });
}

/// Matches `parser` only where test(builder, the matched text) holds.
template <typename Parser, typename Test>
constexpr auto when(const Parser& parser, Test test) {
  return x3::raw[parser][([test](auto& context) {
    const auto& matched = x3::_attr(context);
    x3::_pass(context) =
        test(x3::get<BuilderTag>(context), std::string_view(matched.begin(), matched.end()));
  })];
}

constexpr auto expected(const char* wanted) {
  return on(eps, [wanted](TreeBuilder& b, std::string_view token) { b.expected(wanted, token); });
}

template <typename Parser>
constexpr auto leaf(E kind, const Parser& parser) {
  return on(parser, [kind](TreeBuilder& b, std::string_view token) { b.leaf(kind, token); });
}

template <typename Parser>
constexpr auto open(const Parser& parser) {
  return call(parser, &TreeBuilder::open);
}

template <typename Parser>
constexpr auto close(E kind, const Parser& parser) {
  return on(parser, [kind](TreeBuilder& b, std::string_view token) { b.close(kind, token); });
}

constexpr auto close_chain(E kind) {
  return on(eps, [kind](TreeBuilder& b, std::string_view /*token*/) { b.close_chain(kind); });
}

template <typename Operand, typename Operator>
constexpr auto chain(E kind, const Operand& operand, const Operator& sign) {
  return open(eps) >> operand >> *(call(sign, &TreeBuilder::lead) >> operand) >> close_chain(kind);
}

template <typename Parser>
constexpr auto nested(const Parser& parser) {
  return call(eps, &TreeBuilder::descend) >> parser >> call(&TreeBuilder::ascend);
}

/// In a subscript a colon binds loosest of all, so no range may start within either of its ends.
constexpr auto with_ranges(bool allowed) {
  return on(eps,
            [allowed](TreeBuilder& b, std::string_view /*token*/) { b.allow_ranges(allowed); });
}

/// Items between commas, up to a closing bracket; a last comma is allowed.
template <typename Item>
constexpr auto items(E kind, const Item& item, char bracket, const char* wanted) {
  return with_ranges(kind != E::subscripts) >>
         nested(*(!lit(bracket) >> item >> (lit(',') | &lit(bracket) | expected(wanted)))) >>
         close(kind, lit(bracket));
}

// Tokens. The x3::ascii parsers, unlike the standard ones, take any byte.

const auto any = x3::standard::char_;
const auto digit = x3::ascii::char_('0', '9');

struct Letter : x3::parser<Letter> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  template <typename... Unused>
  bool parse(const char*& next, const char* end, const Unused&... /*unused*/) const {
    const std::size_t size = letter_size({next, end});
    next += size;
    return size != 0;
  }
};
const Letter letter;

const auto blank =
    lit(' ') | '\t' | '\n' | '\f' | '\v' | "\xC2\xA0" | ('#' >> *(!lit('\n') >> any));

const auto any_word = x3::lexeme[letter >> *(letter | digit)];

auto keyword(const char* text) { return x3::lexeme[lit(text) >> !(letter | digit)]; }

// In 2.*x the dot belongs to the operator.
const auto dot = '.' >> !(lit('*') | '/');
const auto number = x3::lexeme[((+digit >> -(dot >> *digit)) | ('.' >> +digit)) >>
                               -((lit('e') | 'E') >> -(lit('+') | '-') >> +digit)];
const auto quoted_text = x3::lexeme['"' >> *("\"\"" | (!(lit('"') | '\n') >> any)) >> '"'];
const auto unclosed_text = on(lit('"'), [](TreeBuilder& b, std::string_view token) {
  b.fail(token, "this text has no closing quote on its line");
});
const auto equals = x3::lexeme['=' >> !lit('=')];

// Expressions, loosest first.

const x3::rule<struct ItemTag> item = "item";
const x3::rule<struct ExpressionTag> expression = "expression";
const x3::rule<struct ConjunctionTag> conjunction = "conjunction";
const x3::rule<struct NegationTag> negation = "negation";
const x3::rule<struct RangeTag> range = "range";
const x3::rule<struct SumTag> sum = "sum";
const x3::rule<struct ProductTag> product = "product";
const x3::rule<struct UnaryTag> unary = "unary";
const x3::rule<struct PostfixTag> postfix = "postfix";
const x3::rule<struct PrimaryTag> primary = "primary";

const auto loop = keyword("for") >>
                  (call(any_word, &TreeBuilder::open_loop) | expected("a name after 'for'")) >>
                  (keyword("in") | expected("'in'")) >> expression >> close(E::loop, eps);
const auto filter = open(keyword("if")) >> expression >> close(E::filter, eps);
const auto item_def = open(eps) >> expression >> *(loop >> *filter) >>
                      close_chain(E::comprehension);

const auto expression_def = chain(E::disjunction, conjunction, keyword("or"));
const auto conjunction_def = chain(E::conjunction, negation, keyword("and"));
const auto negation_def = (open(keyword("not")) >> nested(negation) >> close(E::negation, eps)) |
                          chain(E::relation, range, lit("==") | "!=" | "<=" | ">=" | '<' | '>');
const auto range_colon = when(
    lit(':'), [](const TreeBuilder& b, std::string_view /*token*/) { return b.allows_ranges(); });
const auto range_def = open(eps) >> sum >> -(range_colon >> sum) >> close_chain(E::range);
const auto sum_def = chain(E::sum, product, lit('+') | '-');
const auto product_def = chain(E::product, unary, lit('*') | '/' | ".*" | "./");
const auto unary_def =
    (open(lit('-')) >> nested(unary) >> close(E::minus, eps)) | ('+' >> nested(unary)) |
    (open(eps) >> postfix >> -(call(lit('^') | ".^", &TreeBuilder::lead) >> nested(unary)) >>
     close_chain(E::power));

const auto subscript = leaf(E::everything, lit(':')) |
                       (open(eps) >> expression >> -(':' >> expression) >> close_chain(E::range));
const auto member = x3::lexeme['.' >> !(lit('*') | '/' | '^')] >>
                    (leaf(E::member, any_word) | expected("a name after the dot"));
const auto postfix_def = open(eps) >> primary >>
                         *(leaf(E::transpose, lit('\'')) | member |
                           (open(lit('[')) >>
                            items(E::subscripts, subscript, ']', "',' or ']'"))) >>
                         close_chain(E::postfix);

const auto argument = -(&(any_word >> equals) >> call(any_word, &TreeBuilder::lead) >> '=') >> item;
const auto primary_def =
    leaf(E::number, number) | leaf(E::text, quoted_text) | unclosed_text |
    (&(any_word >> '(') >> open(any_word) >> '(' >> items(E::call, argument, ')', "',' or ')'")) |
    leaf(E::name, any_word) |
    (open(lit('(')) >> with_ranges(true) >> nested(expression) >>
     (call(lit(')'), &TreeBuilder::close_parentheses) | expected("')'"))) |
    (open(lit('[')) >> items(E::list, item, ']', "',' or ']'")) | expected("an expression");

// Statements.

template <typename Start, typename Rest>
constexpr auto statement(S kind, const Start& start, const Rest& rest) {
  return on(start,
            [kind](TreeBuilder& b, std::string_view token) { b.begin_statement(kind, token); }) >>
         rest >> call(&TreeBuilder::end_statement);
}

constexpr auto need(char sign, const char* wanted) { return lit(sign) | expected(wanted); }

const x3::rule<struct ModellingTag> modelling = "statement at the top or in a block";
const x3::rule<struct InnerTag> inner = "statement in a block";
const x3::rule<struct BlockTag> block = "block";
const x3::rule<struct OuterTag> outer = "statement";

const auto name = call(any_word, &TreeBuilder::define) | expected("a name");
const auto value = expression >> call(&TreeBuilder::attach_expression);
const auto binding = name >> need('=', "'='") >> value;
const auto items_of_statement = item >> call(&TreeBuilder::attach_expression);

// A comma may also stand between two statements.
const auto statement_word = when(any_word, [](const TreeBuilder& /*b*/, std::string_view word) {
  return is_among(word, top_keywords()) || is_among(word, block_keywords());
});
const auto next_statement =
    statement_word | '}' | ((keyword("let") | keyword("report")) >> any_word >> equals);
const auto declaration = ((!statement_word) | expected("a name")) >> expression >>
                         call(&TreeBuilder::declare);
const auto declarations = declaration >> *(',' >> !next_statement >> declaration);

const auto no_statement =
    on(eps, [](TreeBuilder& b, std::string_view token) { b.expected_statement(token); });

const auto modelling_def =
    statement(S::data, keyword("data"), binding) | statement(S::var, keyword("var"), declarations) |
    statement(S::let, keyword("let"), binding) | statement(S::report, keyword("report"), binding) |
    statement(S::cost, keyword("cost"), items_of_statement) |
    statement(S::constraint, keyword("subject"),
              (keyword("to") | expected("'to'")) >> -(&(any_word >> ':') >> name >> ':') >>
                  items_of_statement);
const auto inner_def = modelling | statement(S::port, keyword("port"), declarations) | no_statement;

const auto block_def = -(keyword("where") >> value) >> need('{', "'{'") >>
                       *(!lit('}') >> inner >> -lit(',')) >> '}';
const auto ends = need('(', "the edge's ends, as in e(i, j)") >> name >> need(',', "','") >> name >>
                  need(')', "')'");
const auto options = need('{', "'{'") >> *(statement(S::option, &any_word, binding) >> -lit(',')) >>
                     need('}', "an option or '}'");

const auto outer_def = statement(S::param, keyword("param"), binding) | modelling |
                       statement(S::plugin, keyword("plugin"), value) |
                       statement(S::network, keyword("network"), value) |
                       statement(S::node, keyword("node"), name >> block) |
                       statement(S::edge, keyword("edge"), name >> ends >> block) |
                       statement(S::solve, keyword("solve"), options) | no_statement;

BOOST_SPIRIT_DEFINE(item, expression, conjunction, negation, range, sum, product, unary, postfix,
                    primary, modelling, inner, block, outer)

}  // namespace

File parse(const SourceFile& source) {
  TreeBuilder builder(source);
  const char* next = source.text().data();
  const char* end = next + source.text().size();
  // Every failure throws, so the grammar matches the whole text or nothing returns.
  x3::phrase_parse(next, end, x3::with<BuilderTag>(builder)[*(!x3::eoi >> outer)], blank);
  return builder.take_file();
}

}  // namespace netprox::syntax
