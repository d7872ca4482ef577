#include "app/command_line.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>

#include "pipebound/app/command.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/version.hpp"

namespace pipebound::app {
namespace {

constexpr const char* help_footer =
    R"(Usual form:
  [mpirun -n K | srun] pipebound COMMAND DECK.toml --out DIR [--seed N] [--quiet]

"pipebound COMMAND --help" lists a command's options. The numbers do not depend on K.
Exit status: 0 done, 2 bad input, 1 any other failure.)";

constexpr int most_shards = 1'000'000;
constexpr int most_silent_seconds = 86'400;

template <class Whole>
Whole parse_whole(const char* option, const std::string& text, Whole least, Whole most) {
  Whole number = 0;
  const char* const end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, number);
  if (parsed.ec != std::errc() || parsed.ptr != end || number < least || number > most) {
    throw CLI::ValidationError(
        option, fmt::format("\"{}\" is not a whole number from {} to {}", text, least, most));
  }
  return number;
}

Shard parse_shard(const std::string& text) {
  const auto slash = text.find('/');
  if (slash == std::string::npos) throw CLI::ValidationError("--shard", "write it as in 2/8");
  const int count = parse_whole("--shard", text.substr(slash + 1), 1, most_shards);
  return {parse_whole("--shard", text.substr(0, slash), 1, count), count};
}

void add_deck_command(CLI::App& program, const Command& command, Options& options) {
  CLI::App& parser =
      *program.add_subcommand(std::string(command.name), std::string(command.purpose));
  parser.group("Commands");
  parser.callback([&] { options.command = command.name; });
  const auto add = [&](const char* name, const char* type, const std::string& help,
                       const std::function<void(const std::string&)>& take) {
    return parser.add_option_function<std::string>(name, take, help)->type_name(type);
  };
  add("deck", "FILE", "The TOML deck; paths in it are relative to it", [&](const auto& text) {
    options.deck = text;
  })->required();
  add("-o,--out", "DIR", "Folder for the results (default: results); earlier ones are moved aside",
      [&](const auto& text) { options.out = text; });
  add("--seed", "N", fmt::format("Seed of the random streams (default: {})", default_seed),
      [&](const auto& text) {
        options.seed = parse_whole<std::int64_t>("--seed", text, 0, INT64_MAX);
      });
  parser.add_flag("-q,--quiet", options.quiet, "Print only warnings and errors");
  parser.add_flag("--resume", options.resume, "Go on from the checkpoint in DIR, if there is one");
  if (!command.shards) return;
  auto* shard = add("--shard", "I/N", "Do the Ith of N shares of the work, as in a job array",
                    [&](const auto& text) { options.shard = parse_shard(text); });
  add("--merge", "N", "Make the results from the N finished shards in DIR", [&](const auto& text) {
    options.merge = parse_whole("--merge", text, 1, most_shards);
  })->excludes(shard);
  add("--max-silence", "SECONDS",
      fmt::format("End the job if a rank gives no sign of life for so long; 0 never (default: {})",
                  options.longest_silence.count()),
      [&](const auto& text) {
        options.longest_silence =
            std::chrono::seconds(parse_whole("--max-silence", text, 0, most_silent_seconds));
      });
}

CLI::App& add_tool(CLI::App& program, const char* name, const char* purpose, Options::Action action,
                   Options& options) {
  CLI::App& parser = *program.add_subcommand(name, purpose);
  parser.group("Tools");
  parser.callback([&options, action] { options.action = action; });
  parser.add_flag("-q,--quiet", options.quiet, "Print only warnings and errors");
  return parser;
}

void add_tools(CLI::App& program, Options& options) {
  using Action = Options::Action;
  const auto add_path = [](CLI::App& parser, const char* name, std::filesystem::path& path,
                           const char* help) {
    const auto take = [&path](const std::string& text) { path = text; };
    return parser.add_option_function<std::string>(name, take, help)->type_name("PATH");
  };
  std::vector<std::string> names;
  for (const Command& command : commands()) names.emplace_back(command.name);

  CLI::App& init =
      add_tool(program, "init", "Write a commented starter deck", Action::init, options);
  init.add_option("command", options.command, "The command that the deck is for")
      ->required()
      ->check(CLI::IsMember(names));
  add_path(init, "deck", options.deck,
           "Where to write it (default: COMMAND.toml); nothing is overwritten");

  CLI::App& check =
      add_tool(program, "check", "Check a deck; show what was understood, and count its tasks",
               Action::check, options);
  add_path(check, "deck", options.deck, "The TOML deck")->required();
  check
      .add_option("--for", options.command,
                  "The command to check it for (default: judged by its tables)")
      ->check(CLI::IsMember(names));

  CLI::App& report = add_tool(program, "report", "Draw report.html again from results.h5",
                              Action::report, options);
  add_path(report, "dir", options.out, "The folder of a run's results, or its results.h5")
      ->required();
}

/// CLI11 says only that a command is required when it meets one that it does not know.
std::string explain_refusal(const CLI::App& program, const CLI::ParseError& error) {
  const auto chosen = program.get_subcommands();
  if (!chosen.empty()) {
    return fmt::format("{}\nSee \"pipebound {} --help\".", error.what(), chosen[0]->get_name());
  }
  std::vector<std::string> names;
  for (const CLI::App* command : program.get_subcommands({})) names.push_back(command->get_name());
  const auto unknown = program.remaining();
  return fmt::format("{}; the commands are {}\nSee \"pipebound --help\".",
                     unknown.empty() ? "no command given" : "unknown command \"" + unknown[0] + '"',
                     fmt::join(names, ", "));
}

}  // namespace

std::optional<Options> parse_command_line(int argc, const char* const* argv) {
  CLI::App program("Bounds on a corroding pipeline's failure probability, and when to inspect it.",
                   "pipebound");
  program.set_version_flag(
      "--version", fmt::format("pipebound {} ({})", io::program_version(), io::program_commit()));
  program.require_subcommand(1);
  program.get_formatter()->label("SUBCOMMAND", "COMMAND");

  Options options;
  for (const Command& command : commands()) add_deck_command(program, command, options);
  add_tools(program, options);
  program.footer(help_footer);

  try {
    program.parse(argc, argv);
  } catch (const CLI::Success& request) {
    program.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw io::InputError(explain_refusal(program, error));
  }
  return options;
}

}  // namespace pipebound::app
