// Another project's program: prints the mean fraction corroded of a deck's first group.
#include <iostream>
#include <pipebound/app/command.hpp>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const pipebound::io::Results results = pipebound::app::run_command("hotspots", argv[1]);
  std::cout << results.summary["groups"][0]["posterior"]["mean"].get<double>() << '\n';
}
