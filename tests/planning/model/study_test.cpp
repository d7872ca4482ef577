// What keeps an addition to a study from being silently wrong.
#include "pipebound/planning/fleet.hpp"
#include "pipebound/planning/parameter_box.hpp"
#include "pipebound/planning/task.hpp"
#include "support/catch.hpp"

namespace pipebound::planning {
namespace {

struct AnyValue {
  template <class Value>
  operator Value() const;  // NOLINT(*-explicit-constructor)
};

/// How many members an aggregate has: the most values that it can be made from.
template <class Aggregate, class... Values>
constexpr std::size_t member_count() {
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
  if constexpr (requires { Aggregate{Values()..., AnyValue()}; }) {
    return member_count<Aggregate, Values..., AnyValue>();
  }
#pragma GCC diagnostic pop
  return sizeof...(Values);
}

/// How many members `serialize` leaves out.
template <class Aggregate>
std::size_t members_left_out() {
  std::size_t archived = 0;
  auto archive = [&](const auto&... members) { archived += sizeof...(members); };
  Aggregate().serialize(archive);
  return member_count<Aggregate>() - archived;
}

}  // namespace

// A task sees only what is serialised, and any other member has its default there.
TEST_CASE("tasks are sent every member of a study that they could read") {
  // Only the master reads levels, defects_per_km, report_times, timings, choice, extras,
  // model_error_preset, regulation and run_date, and the names and offsets for the dig sheet.
  CHECK(members_left_out<Study>() == 9);
  CHECK(members_left_out<Joints>() == 2);
  CHECK(members_left_out<Joint>() == 1);
  CHECK(members_left_out<RateTargets>() == 0);
  CHECK(members_left_out<Programme>() == 0);
  CHECK(members_left_out<DigGrounds>() == 0);
  CHECK(members_left_out<Breakdown>() == 0);
  CHECK(members_left_out<Load>() == 0);
  CHECK(members_left_out<Solver>() == 0);
  CHECK(members_left_out<Limits>() == 0);
  CHECK(members_left_out<Costs>() == 0);
  CHECK(members_left_out<FreeDates>() == 0);
  CHECK(members_left_out<NewDefects>() == 0);
  CHECK(members_left_out<Schedule>() == 0);
  CHECK(members_left_out<Question>() == 0);
  CHECK(members_left_out<Task>() == 0);
  CHECK(members_left_out<Answer>() == 0);
  CHECK(members_left_out<pipe::Growth>() == 0);
  CHECK(members_left_out<pipe::Pod>() == 0);
  CHECK(members_left_out<pipe::Technique>() == 0);
  CHECK(members_left_out<pipe::RepairRule>() == 0);
  CHECK(members_left_out<evidence::Observation>() == 0);
  CHECK(members_left_out<random::Variable>() == 0);
  CHECK(members_left_out<random::Correlation>() == 0);
  STATIC_REQUIRE(member_count<pipe::Feature>() == 17);  // Its row, and the mask's 16 fields.
}

// Bounds take a corner of the box on the tables' word. A variable that this test does not yet put
// into the model fails it, unless its effect is `unproved`.
TEST_CASE("each variable acts as the tables say, by every model and growth law") {
  using Values = std::array<double, role::count>;
  const pipe::ModelFacts model = GENERATE(from_range(pipe::model_facts));
  const pipe::GrowthLawFacts law = GENERATE(from_range(pipe::growth_law_facts));
  const double length = GENERATE(20, 200, 2000);
  if (!pipe::is_built_in(model.id)) return;
  Study study;
  study.growth = {law.id, 0.7, 1};
  const auto margin = [&](const Values& x) {
    using namespace role;
    const double rate = pipe::growth_rate<double>(
        law.id, {x[depth_rate], x[rate_factor], x[pressure], x[temperature], x[co2_fraction]});
    return x[model_error] * pipe::failure_pressure<double>(
                                model.id,
                                {x[diameter], x[wall], x[yield_strength], x[tensile_strength]},
                                {x[depth] + rate * pipe::clock(study.growth, 5),
                                 x[role::length] + 5 * x[length_rate]}) -
           x[pressure];
  };
  const Values typical{0.2, 0.3, 2, 300, 7, 10, 500, 400, length, 1, 600, 1, 0.01};
  for (const VariableFacts& variable : variable_facts) {
    CAPTURE(model.name, law.name, variable.name, length);
    Values raised = typical;
    raised[variable.id] *= 1.01;
    const double harm = margin(typical) - margin(raised);
    const int claimed = hastens_failure(study, model.id, variable.name);
    if (!depends_on(study, model.id, variable.name)) {
      CHECK(harm == 0);
    } else if (claimed != 0) {
      const bool may_level_off = length > 1000 && variable.part == VariableFacts::defect;
      CHECK((claimed * harm > 0 || (may_level_off && harm == 0)));
    }
  }
}

}  // namespace pipebound::planning
