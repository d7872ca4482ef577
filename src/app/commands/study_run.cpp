#include "app/commands/study_run.hpp"

#include "app/commands/assumptions.hpp"
#include "io/summary/json_values.hpp"
#include "io/wording/real_pipe.hpp"

namespace pipebound::app {
namespace {

io::Json listed_features(const std::vector<pipe::Feature>& features) {
  io::Json json;
  for (const pipe::Feature& feature : features) {
    json["row"].push_back(feature.row);
    json["distance"].push_back(io::or_null(feature.distance));
    json["depth"].push_back(io::or_null(feature.depth));
    json["length"].push_back(io::or_null(feature.length));
  }
  return json;
}

}  // namespace

StudyRun::StudyRun(Run& run, io::Purpose purpose)
    : run_(run), deck_(run.read_deck()), assumptions_(io::read_assumptions(deck_.root())) {
  io::Warnings warnings;
  io::StudyDeck read = io::read_study(deck_, purpose, warnings);
  tally_ = std::move(read.tally);
  studies_.push_back(std::move(read.study));
  sweep_ = io::read_sweep(deck_);
  if (sweep_) {
    for (const io::Deck& deck : sweep_->decks)
      studies_.push_back(io::read_study(deck, purpose, warnings).study);
  }
  run.warn(warnings);
  if (!studies_.front().observations.empty()) {
    studies_.push_back(studies_.front());
    studies_.back().observations.clear();
  }
  for (planning::Study& study : studies_) study.seed = run.seed;
  if (run.shard) keep_shard(*run.shard);
}

void StudyRun::keep_shard(const Shard& shard) {
  std::size_t piece = 0;
  for (planning::Study& study : studies_) {
    std::vector<double> taken;
    for (const double level : study.levels) {
      if (shard.takes(piece++)) taken.push_back(level);
    }
    study.levels = taken;
  }
  std::erase_if(studies_, [](const planning::Study& study) { return study.levels.empty(); });
}

io::Results StudyRun::results(std::vector<io::Json> answers) const {
  if (run_.shard) throw ShardFinished{};
  io::Results results;
  results.sources = io::sources_of(deck_);
  io::Json& summary = results.summary = std::move(answers.front());
  summary["settings"] = io::settings_json(studies_.front());
  if (!studies_.front().observations.empty()) summary["prior"] = std::move(answers.back());
  if (sweep_) {
    io::Json points;
    for (std::size_t i = 0; i < sweep_->values.size(); ++i) {
      const io::Node& value = sweep_->values[i];
      io::Json point{
          {"value", value.is_number() ? io::Json(value.number()) : io::Json(value.string())}};
      point.update(answers[i + 1]);
      points.push_back(std::move(point));
    }
    summary["sweep"] = {{"key", sweep_->key}, {"points", std::move(points)}};
  }
  summary["missed_targets"] = io::count_missed(summary);
  summary["open_enclosures"] = io::count_open_enclosures(summary);
  if (tally_) {
    summary["tally"] = *tally_;
    summary["features"] = listed_features(studies_.front().tally.value());
  }
  results.tables = io::study_tables(summary);
  if (tally_) io::add_fates(*tally_, "", results.tables);
  return results;
}

void StudyRun::finish(const std::string& body, io::Results& results) const {
  results.text = (tally_ ? io::describe(*tally_) + "\n" : "") + body;
  const std::string note = io::wording::model_error_note(results.summary["settings"]);
  if (!note.empty()) results.text += '\n' + note + '\n';
  add_assumptions(assumptions_, results);
}

}  // namespace pipebound::app
