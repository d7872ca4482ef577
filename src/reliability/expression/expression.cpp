#include "pipebound/reliability/expression.hpp"

#include <fmt/core.h>
#include <muParser.h>

#include <algorithm>
#include <map>
#include <numbers>
#include <stdexcept>

#include "reliability/expression/monotone.hpp"

namespace pipebound::reliability {
namespace {

/// muparser's own min and max can drop a NaN, which must never pass for a number.
template <bool greatest>
double extreme(const double* values, int count) {
  double best = values[0];
  for (int i = 1; i < count; ++i) {
    if (std::isnan(values[i]) || (greatest ? values[i] > best : values[i] < best)) best = values[i];
  }
  return best;
}

double negate(double x) { return -x; }

}  // namespace

struct Expression::Parser {
  mu::Parser parser;
  std::vector<double> values;
  std::vector<bool> used;
  std::string text;
  std::vector<std::string> names;

  Parser(std::string formula, std::vector<std::string> variables, bool optimised)
      : values(variables.size()),
        used(variables.size()),
        text(std::move(formula)),
        names(std::move(variables)) {
    parser.EnableOptimizer(optimised);
    parser.DefineFun("min", extreme<false>);
    parser.DefineFun("max", extreme<true>);
    parser.DefineFun("pow", static_cast<double (*)(double, double)>(std::pow));
    parser.DefineInfixOprt("-", negate);
    parser.DefineConst("_pi", std::numbers::pi);
    if (std::find(names.begin(), names.end(), "pi") == names.end()) {
      parser.DefineConst("pi", std::numbers::pi);
    }
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (text.find(names[i]) != std::string::npos) parser.DefineVar(names[i], &values[i]);
    }
    parser.SetExpr(text);
    for (const auto& [name, address] : parser.GetUsedVar()) {
      if (address == nullptr) throw std::domain_error(fmt::format("unknown variable \"{}\"", name));
      used[address - values.data()] = true;
    }
    parser.Eval();
  }

  [[nodiscard]] std::string_view function_name(const mu::SToken& token) const {
    const void* address = reinterpret_cast<const void*>(token.Fun.cb._pRawFun);
    if (address == reinterpret_cast<const void*>(&negate)) return "neg";
    for (const auto& [name, callback] : parser.GetFunDef()) {
      if (callback.GetAddr() == address) return name;
    }
    return "";
  }
};

Expression::Expression(const std::string& text, const std::vector<std::string>& names) try
    : parser_(std::make_unique<Parser>(text, names, true)) {
  if (parser_->parser.GetNumResults() != 1) {
    throw std::domain_error("a comma outside brackets; write decimals with a point");
  }
  for (auto token = parser_->parser.GetByteCode().GetBase(); token->Cmd != mu::cmEND; ++token) {
    if (token->Cmd == mu::cmASSIGN) throw std::domain_error("a formula cannot assign with \"=\"");
  }
} catch (const mu::ParserError& error) {
  throw std::domain_error(error.GetMsg());
}

Expression::~Expression() = default;

double Expression::operator()(std::span<const double> values) const {
  std::copy(values.begin(), values.end(), parser_->values.begin());
  return parser_->parser.Eval();
}

bool Expression::uses(int variable) const { return parser_->used.at(variable); }

std::optional<int> Expression::slope(int variable,
                                     const std::vector<random::Interval>& ranges) const {
  static const std::map<mu::ECmdCode, std::string_view> operators{
      {mu::cmADD, "+"}, {mu::cmSUB, "-"}, {mu::cmMUL, "*"}, {mu::cmDIV, "/"}, {mu::cmPOW, "^"}};
  if (!uses(variable)) return 0;

  // Without the optimiser the byte code is the formula in plain reverse Polish notation.
  const Parser plain(parser_->text, parser_->names, false);
  std::vector<Monotone> stack;
  const auto reduce = [&stack](std::string_view operation, int count) {
    const std::vector<Monotone> arguments(stack.end() - count, stack.end());
    stack.resize(stack.size() - count);
    stack.push_back(apply(operation, arguments));
  };
  for (auto token = plain.parser.GetByteCode().GetBase(); token->Cmd != mu::cmEND; ++token) {
    if (token->Cmd == mu::cmVAL) {
      stack.push_back({token->Val.data2, token->Val.data2, false, false});
    } else if (token->Cmd == mu::cmVAR) {
      const auto index = token->Val.ptr - plain.values.data();
      stack.push_back({ranges[index].low, ranges[index].high, index == variable, false});
    } else if (token->Cmd == mu::cmFUNC && token->Fun.argc != 0) {
      reduce(plain.function_name(*token), std::abs(token->Fun.argc));
    } else if (operators.contains(token->Cmd)) {
      reduce(operators.at(token->Cmd), 2);
    } else {
      return std::nullopt;
    }
  }
  if (stack.back().may_rise && stack.back().may_fall) return std::nullopt;
  return static_cast<int>(stack.back().may_rise) - static_cast<int>(stack.back().may_fall);
}

}  // namespace pipebound::reliability
