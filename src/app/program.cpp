#include "pipebound/app/program.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <iostream>
#include <stdexcept>
#include <system_error>

#include "app/command_line.hpp"
#include "app/run/copies.hpp"
#include "app/run/run_checkpoint.hpp"
#include "app/tools.hpp"
#include "pipebound/app/command.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/output_folder.hpp"
#include "pipebound/parallel/ranks.hpp"

namespace pipebound::app {
namespace {

constexpr int exit_bad_input = 2;

/// Under mpirun standard error is a pipe, but standard output a terminal even in a batch job, so
/// only standard error tells.
Progress::Style progress_style(const Options& options) {
  if (options.quiet) return Progress::Style::quiet;
  const char* terminal = std::getenv("TERM");
  const bool dumb = terminal != nullptr && std::string_view(terminal) == "dumb";
  return isatty(STDERR_FILENO) != 0 && !dumb ? Progress::Style::live : Progress::Style::log;
}

void publish(const io::Results& results, const Options& options, io::OutputFolder& folder,
             Progress& progress) {
  folder.publish(results);
  if (folder.earlier()) progress.note("Earlier files moved to " + folder.earlier()->string());
  if (options.quiet) return;
  std::cout << results.text << "\nResults are in " << folder.path().string()
            << "; open report.html there" << std::endl;
}

/// A command that has no tasks to share never starts MPI.
void run_alone(const Options& options, Progress& progress) {
  const auto work =
      fmt::format("{} {} {}", options.command, version_of(options.deck), options.seed);
  const bool has_written = write_once(options.out, work, [&](io::OutputFolder& folder) {
    parallel::Farm farm(task_kinds());
    Run run{options.deck, options.seed, farm, progress};
    publish(run_command(command_named(options.command), run), options, folder, progress);
  });
  if (!has_written) progress.note(left_to_another_copy(options.out));
}

void run_as_master(const Options& options, const parallel::Launch& launch, parallel::Ranks& ranks,
                   Progress& progress) {
  RunFolder folder(options.shard ? shard_folder(options.out, *options.shard) : options.out, launch,
                   ranks.joined());
  if (folder.is_of_a_copy())
    progress.warn("MPI did not join the launcher's tasks, so each runs alone; try srun --mpi=pmix");
  parallel::Farm farm(task_kinds(), ranks);
  farm.watch([&](const std::string& label, std::size_t done, std::size_t total) {
    folder.confirm_if_due();
    progress.step(label, done, total);
  });
  const auto checkpoint = std::make_shared<RunCheckpoint>(options, folder.held(), progress);
  farm.use(checkpoint);

  Run run{options.deck, options.seed, farm, progress, options.shard};
  try {
    const io::Results results = run_command(command_named(options.command), run);
    folder.confirm();
    publish(results, options, folder.held(), progress);
  } catch (const ShardFinished&) {
    folder.confirm();
    progress.note(fmt::format("Shard {0} of {1} is done. When all are, run with --merge {1}",
                              run.shard->number, run.shard->count));
  }
  checkpoint->finish();
}

/// Ranks work together if they were given the same run. A worker need not see any file.
parallel::Ranks::Terms terms_of(const Options& options) {
  const Shard shard = options.shard.value_or(Shard{0, 0});
  std::error_code error;
  return {fmt::format("{}\n{}\n{}\n{} {}/{} {}", options.command, options.deck.string(),
                      options.out.string(), options.seed, shard.number, shard.count, options.merge),
          exists(options.deck, error) ? absolute(options.deck, error).string() : "",
          options.longest_silence};
}

void run_deck_command(const Options& options, std::optional<parallel::Ranks>& ranks,
                      Progress& progress) {
  if (!command_named(options.command).shards) return run_alone(options, progress);
  const auto launch = parallel::Launch::of_this_process();  // Starting MPI may overwrite it.
  ranks.emplace(terms_of(options));
  if (ranks->is_master()) return run_as_master(options, launch, *ranks, progress);
  parallel::serve(*ranks, task_kinds());
}

void act(const Options& options, std::optional<parallel::Ranks>& ranks, Progress& progress) {
  std::string text;
  switch (options.action) {
    case Options::Action::run:
      return run_deck_command(options, ranks, progress);
    case Options::Action::report:
      text = redraw_report(options.out);
      break;
    case Options::Action::init:
      text = write_starter(options.command, options.deck);
      break;
    case Options::Action::check:
      text = check_deck(options.command, options.deck, progress);
      break;
  }
  if (!options.quiet) std::cout << text;
}

}  // namespace

int run_program(int argc, const char* const* argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then fails a write, as a full disk does.
  std::optional<parallel::Ranks> ranks;  // Its end waits for all ranks, so any error comes first.
  Progress progress;
  const auto fail = [&](const std::exception& error, int status, const char* advice = "") {
    progress.clear();
    std::cerr << std::string("error: ") + error.what() + advice + '\n';
    return status;
  };
  try {
    if (const auto options = parse_command_line(argc, argv)) {
      progress = Progress(std::cerr, progress_style(*options));
      act(*options, ranks, progress);
    }
    return EXIT_SUCCESS;
  } catch (const io::InputError& error) {
    return fail(error, exit_bad_input);
  } catch (const std::domain_error& error) {
    return fail(error, exit_bad_input);
  } catch (const std::system_error& error) {
    const int code = error.code().value();
    const bool full = code == ENOSPC || code == EDQUOT || code == EFBIG;
    return fail(error, EXIT_FAILURE, full ? "\nMake room, then run again with --resume." : "");
  } catch (const std::exception& error) {
    return fail(error, EXIT_FAILURE);
  }
}

}  // namespace pipebound::app
