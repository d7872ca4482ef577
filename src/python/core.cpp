// The compiled half of the Python package. pipebound/__init__.py is its only user.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <sstream>
#include <system_error>

#include "pipebound/app/command.hpp"
#include "pipebound/io/input_error.hpp"
#include "pipebound/io/output_folder.hpp"
#include "pipebound/io/version.hpp"

namespace pipebound::python {
namespace {

namespace py = pybind11;

/// Text that names a file need not be UTF-8.
py::object decoded(const std::string& text) {
  return py::bytes(text).attr("decode")("utf-8", "replace");
}

/// The results and the warnings. Other Python threads run meanwhile, and Ctrl-C is heard after
/// each task.
py::tuple run(const std::string& command, const std::string& deck,
              const std::optional<std::string>& deck_text, std::uint64_t seed) {
  std::ostringstream warnings;
  app::Progress progress(warnings, app::Progress::Style::quiet);
  parallel::Farm farm(app::task_kinds());
  farm.watch([](const std::string& /*label*/, std::size_t /*done*/, std::size_t /*total*/) {
    const py::gil_scoped_acquire held;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  });
  app::Run request{deck, seed, farm, progress, std::nullopt, deck_text};
  io::Results results;
  {
    const py::gil_scoped_release released;
    results = app::run_command(app::command_named(command), request);
  }
  return py::make_tuple(std::move(results), decoded(warnings.str()));
}

py::object summary_json(const io::Results& results) {
  return decoded(
      results.summary.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace));
}

py::dict tables(const io::Results& results) {
  py::dict all;
  for (const io::ResultTable& table : results.tables) {
    py::dict columns;
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      py::list cells;
      for (const auto& row : table.rows) cells.append(row[column].value);
      columns[decoded(table.columns[column])] = cells;
    }
    all[decoded(table.name)] = columns;
  }
  return all;
}

void translate_error(std::exception_ptr thrown) {
  const auto raise_input_error = [](const std::exception& error) {
    PyErr_SetObject(py::module_::import("pipebound").attr("InputError").ptr(),
                    decoded(error.what()).ptr());
  };
  try {
    if (thrown) std::rethrow_exception(std::move(thrown));
  } catch (const io::InputError& error) {
    raise_input_error(error);
  } catch (const std::domain_error& error) {
    raise_input_error(error);
  } catch (const std::system_error& error) {
    PyErr_SetObject(PyExc_OSError,
                    py::make_tuple(error.code().value(), decoded(error.what())).ptr());
  }
}

void define(py::module_& module) {
  py::register_local_exception_translator(translate_error);
  module.attr("version") = io::program_version();
  module.attr("default_seed") = app::default_seed;
  py::class_<io::Results>(module, "Results")
      .def_readonly("command", &io::Results::command)
      .def_readonly("seed", &io::Results::seed)
      .def("text", [](const io::Results& results) { return decoded(results.text); })
      .def("summary_json", summary_json)
      .def("tables", tables)
      .def("save", [](const io::Results& results, const std::string& folder) {
        io::OutputFolder(folder).publish(results);
      });
  module.def("run", run);
  module.def("load", [](const std::string& file) { return io::read_results(file); });
}

}  // namespace
}  // namespace pipebound::python

PYBIND11_MODULE(_core, module) { pipebound::python::define(module); }
