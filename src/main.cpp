#include "pipebound/app/program.hpp"

int main(int argc, char** argv) { return pipebound::app::run_program(argc, argv); }
