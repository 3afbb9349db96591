#include <CLI/CLI.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"

namespace chladni {
namespace {

CLI::App* add_solve(CLI::App& app, SolveOptions& options) {
  CLI::App* command =
      app.add_subcommand("solve", "Compute a model's modes and radiation, and write a modal database");
  command->add_option("MODEL", options.model, "The model file (TOML)")->required();
  command->add_option("-o,--output", options.output, "The database to write (HDF5)")
      ->required()
      ->type_name("DB");
  command->add_option("--threads", options.threads, "Threads in each process (default: every core)")
      ->check(CLI::Range(1, 4096));
  CLI::Option* reuse =
      command->add_option("--reuse", options.reuse,
                          "Take the modes from this database if the body is the same (default: the output)");
  command->add_flag("--fresh", options.fresh, "Compute the modes even if they could be reused")
      ->excludes(reuse->type_name("DB")->check(CLI::ExistingFile));
  return command;
}

CLI::App* add_response(CLI::App& app, ResponseOptions& options) {
  CLI::App* command = app.add_subcommand(
      "response", "Print the response to a unit force as CSV: m/s/N to a point, Pa/N to a listener");
  command->add_option("DB", options.database, "The modal database")->required();
  command->add_option("--from", options.from, "Where the force acts: a point, or a key such as key60")
      ->required()
      ->type_name("POINT");
  command->add_option("--to", options.to, "A point or a listener")->required()->type_name("NAME");
  command
      ->add_option("--frequencies", options.frequencies,
                   "In Hz, as 100,250.5 (default: a sweep over the modes)")
      ->type_name("LIST");
  return command;
}

CLI::App* add_render(CLI::App& app, RenderOptions& options) {
  CLI::App* command =
      app.add_subcommand("render", "Play a database into a WAV file, one channel for each listener");
  command->add_option("DB", options.database, "The modal database")->required();
  command->add_option("-o,--output", options.output, "The sound file to write")->required()->type_name("WAV");
  CLI::Option_group* what = command->add_option_group("What to play");
  CLI::Option* midi = what->add_option("--midi", options.midi, "A Standard MIDI File")->type_name("FILE");
  what->add_option("--note", options.note, "One key, held throughout: A3, C#4 or a MIDI number")
      ->type_name("NOTE");
  what->add_option("--strike", options.strike, "An impulse on the bare body")->type_name("POINT");
  what->require_option(1);
  command->add_option("--velocity", options.velocity, "Of the note or the strike")
      ->check(CLI::Range(1, 127))
      ->capture_default_str()
      ->excludes(midi);
  command->add_option("--seconds", options.seconds, "The length (default: 4, or the MIDI file and 3 more)");
  command->add_option("--rate", options.rate_hz, "The sample rate in Hz")
      ->check(CLI::Range(8000, 384000))
      ->capture_default_str();
  command->add_flag("--pedal", options.pedal,
                    "Hold the sustain pedal down throughout; with --strike, mount the strings");
  command->add_flag("--pascals", options.pascals,
                    "Write the pressure as floats, instead of a peak of -1 dBFS");
  command
      ->add_option("--instrument", options.instrument,
                   "Use this file's [instrument] instead of the database's")
      ->type_name("TOML");
  return command;
}

int run(int count, char** arguments) {
  CLI::App app("Draw an instrument's body, compute how it vibrates and radiates, and play it.", "chladni");
  app.set_version_flag("--version", "chladni " CHLADNI_VERSION);
  app.require_subcommand(0, 1);
  SolveOptions solve_options;
  ResponseOptions response_options;
  RenderOptions render_options;
  std::string info_file;
  bool json = false;
  const CLI::App* solve = add_solve(app, solve_options);
  CLI::App* info = app.add_subcommand("info", "Describe a database and list its modes");
  info->add_option("DB", info_file, "The modal database")->required();
  info->add_flag("--json", json, "Print JSON");
  const CLI::App* response = add_response(app, response_options);
  add_render(app, render_options);
  try {
    app.parse(count, arguments);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kExitBadInput;
  }
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return kExitBadInput;
  }
  return run_command([&] {
    if (solve->parsed()) {
      start_solver(solve_options);
    } else if (info->parsed()) {
      print_info(info_file, json);
    } else if (response->parsed()) {
      print_response(response_options);
    } else {
      render(render_options);
    }
  });
}

}  // namespace
}  // namespace chladni

int main(int count, char** arguments) {
  return chladni::run(count, arguments);
}  // NOLINT(bugprone-exception-escape)
