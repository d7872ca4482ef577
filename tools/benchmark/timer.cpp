// pipebound's half of the benchmark: times work inside the process, and prints JSON.
//   pipebound_timer reliability|plan DECK SEEDS    the seconds and results of each seed
//   pipebound_timer kernels DECK                   ns a sample for each instruction set
#include <chrono>
#include <iostream>

#include "pipebound/io/study_deck.hpp"
#include "pipebound/io/study_results.hpp"
#include "pipebound/planning/parameter_box.hpp"
#include "pipebound/random/draws.hpp"
#include "planning/estimate/life.hpp"

namespace pipebound::benchmark {
namespace {

using io::Json;

template <class Work>
double seconds_for(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// What the peers need of a listing, so that they need not read it.
Json tally_columns(const planning::Study& study) {
  Json columns = Json::object();
  for (const random::Variable& variable : study.variables) {
    if (!variable.mean_from_row) continue;
    for (const pipe::Feature& feature : study.tally.value()) {
      columns[variable.name].push_back(planning::row_value(feature, variable.name).value());
    }
  }
  return columns;
}

Json time_study(io::Purpose purpose, const char* deck, int seeds) {
  std::vector studies{io::read_study(io::Deck::read(deck), purpose).study};
  Json runs;
  for (int seed = 1; seed <= seeds; ++seed) {
    studies[0].seed = seed;
    std::vector<planning::Plan> plans;
    std::vector<std::vector<planning::ForecastCase>> forecasts;
    const double seconds = seconds_for([&] {
      if (purpose == io::Purpose::plan) plans = planning::plan(studies);
      if (purpose != io::Purpose::plan) forecasts = planning::forecast(studies);
    });
    runs.push_back(plans.empty() ? io::forecast_json(studies[0], forecasts[0])
                                 : io::plan_json(studies[0], plans[0]));
    runs.back()["seconds"] = seconds;
    runs.back()["tally"] = tally_columns(studies[0]);
  }
  return runs;
}

template <class Work>
double nanoseconds_a_sample(const Work& one_block) {
  constexpr int blocks = 500;
  const double seconds = seconds_for([&] {
    for (int i = 0; i < blocks; ++i) one_block();
  });
  return 1e9 * seconds / blocks / random::lanes;
}

/// The deck's first model at its nominal point: the limit state, and a life under its last
/// schedule.
Json time_kernels(const char* deck) {
  using namespace planning;
  const Study study = io::read_study(io::Deck::read(deck), io::Purpose::plan).study;
  const DefectGroups defect_groups(study, study.models[0]);
  const DefectModel model(defect_groups, defect_groups.groups()[0],
                          parameter_box(study, 0, 0).variables(), 0);
  const Timeline timeline(study, {study.schedules().back(), {{Quantity::Kind::cost, study.years}}});
  const Scenario scenario = Life(model, timeline).scenario();

  Block drawn(model.dimension());
  SingleBlock u(model.dimension());
  SingleBlock x;
  Block outputs(output::first_window + timeline.windows.size());
  random::Draws(model.dimension(), random::Key(1), random::Sequence::independent)
      .next_normal(drawn);
  for (int j = 0; j < model.dimension(); ++j) random::convert(drawn[j], u[j]);
  model.joint().prepare(x);
  model.sample(u, x);

  // Each time is the best of many bursts. The sets take turns, so a busy machine slows them alike.
  constexpr int bursts = 200;
  Json times;
  for (int burst = 0; burst < bursts; ++burst) {
    for (const random::Isa isa : random::supported_isas()) {
      const auto kernels = random::kernels_for<Kernels>(isa);
      const auto time = [&](const char* kernel, const auto& one_block) {
        Json& best = times[std::string(name(isa))][kernel];
        best = std::min(nanoseconds_a_sample(one_block), best.is_null() ? HUGE_VAL : double(best));
      };
      time("limit_state",
           [&] { kernels.singles.failure_margin(scenario.burst, 1, x.data(), 4, 4, outputs[0]); });
      time("life", [&] { kernels.follow(scenario, x.data(), {}, outputs.data()); });
    }
  }
  return times;
}

}  // namespace
}  // namespace pipebound::benchmark

int main(int argc, char** argv) try {
  using namespace pipebound;
  const std::string mode = argc > 1 ? argv[1] : "";
  if (argc != (mode == "kernels" ? 3 : 4)) throw std::invalid_argument("see the head of timer.cpp");
  const auto purpose = mode == "plan" ? io::Purpose::plan : io::Purpose::reliability;
  std::cout << (mode == "kernels" ? benchmark::time_kernels(argv[2])
                                  : benchmark::time_study(purpose, argv[2], std::stoi(argv[3])));
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 2;
}
