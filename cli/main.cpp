#include <CLI/CLI.hpp>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "pipeline/child_solve.hpp"
#include "readers/toml/read_model.hpp"

namespace chladni {
namespace {

// The subcommands, each with options of its own that live as long as it does.
class Commands {
 public:
  explicit Commands(CLI::App& app) : app_(app) {}

  template <typename Options>
  std::pair<CLI::App*, Options*> add(const char* name, const char* summary, void (*run)(const Options&)) {
    const std::shared_ptr<Options> options = std::make_shared<Options>();
    CLI::App* command = app_.add_subcommand(name, summary);
    runners_[command] = [options, run] { run(*options); };
    return {command, options.get()};
  }

  [[nodiscard]] const std::function<void()>& chosen() const {
    return runners_.at(app_.get_subcommands().front());
  }

 private:
  CLI::App& app_;
  std::map<const CLI::App*, std::function<void()>> runners_;
};

void add_model(CLI::App* command, std::string& model) {
  command->add_option("MODEL", model, "The model file (TOML)")->required();
}
void add_database(CLI::App* command, std::string& database) {
  command->add_option("DB", database, "The modal database")->required();
}
void add_json(CLI::App* command, bool& json) { command->add_flag("--json", json, "Print JSON"); }

CLI::Option* add_output(CLI::App* command, std::string& output, const char* type, const char* meaning) {
  return command->add_option("-o,--output", output, meaning)->type_name(type);
}

void add_threads(CLI::App* command, int& threads) {
  command->add_option("--threads", threads, "Threads in each process (default: every core)")
      ->check(CLI::Range(1, 4096));
}

void add_model_commands(Commands& commands) {
  const auto [starter, kind] = commands.add<FileOptions>("new", "Write a commented starter model", new_model);
  starter->add_option("KIND", kind->input, "plate, piano, guitar, bass, violin, bell, shell, drum or solid")
      ->required();
  add_output(starter, kind->output, "TOML", "The model to write (default: standard output)");

  commands.add<FileOptions>("examples", "Print the folder of the example models",
                            [](const FileOptions&) { print_examples_folder(); });

  const auto [check, options] =
      commands.add<FileOptions>("check", "Draw a model and give its mass, without solving it", check_model);
  add_model(check, options->input);
  add_output(check, options->output, "SVG",
             "The drawing to write (default: the model's name and -check.svg)");
  add_json(check, options->json);
}

void add_solve(Commands& commands) {
  const auto [command, options] = commands.add<SolveOptions>(
      "solve", "Compute a model's modes and radiation, and write a modal database",
      [](const SolveOptions& given) {
        if (is_measured_model(given.model)) return analyze({given.model, given.output});
        become_solver({"solve", given.model, given.output, std::to_string(given.threads),
                       given.fresh           ? ""
                       : given.reuse.empty() ? given.output
                                             : given.reuse});
      });
  add_model(command, options->model);
  add_output(command, options->output, "DB", "The database to write (HDF5)")->required();
  add_threads(command, options->threads);
  CLI::Option* reuse =
      command->add_option("--reuse", options->reuse,
                          "Take a plate's modes from this database if it is the same (default: the output)");
  command->add_flag("--fresh", options->fresh, "Compute the modes even if they could be reused")
      ->excludes(reuse->type_name("DB")->check(CLI::ExistingFile));
}

void add_database_commands(Commands& commands) {
  const auto [info, described] =
      commands.add<FileOptions>("info", "Describe a database and list its modes", print_info);
  add_database(info, described->input);
  add_json(info, described->json);

  const auto [report, page] =
      commands.add<ExportOptions>("report", "Show a database on one HTML page", write_report);
  add_database(report, page->database);
  add_output(report, page->output, "HTML", "The page to write")->required();

  const auto [exporter, options] =
      commands.add<ExportOptions>("export", "Write a database's modes for other programs", export_modes);
  add_database(exporter, options->database);
  exporter->add_option("--format", options->format, "The kind of file")
      ->required()
      ->transform(CLI::IsMember({"csv", "json", "vtu", "uff", "faust"}, CLI::ignore_case));
  add_output(exporter, options->output, "FILE", "The file to write")->required();
}

void add_response(Commands& commands) {
  const auto [command, options] = commands.add<ResponseOptions>(
      "response", "Print the response to a unit force as CSV: m/s/N to a point, Pa/N to a listener",
      print_response);
  add_database(command, options->database);
  command->add_option("--from", options->from, "Where the force acts: a point, or a key such as key60")
      ->required()
      ->type_name("POINT");
  command->add_option("--to", options->to, "A point or a listener")->required()->type_name("NAME");
  command
      ->add_option("--frequencies", options->frequencies,
                   "In Hz, as 100,250.5 (default: a sweep over the modes)")
      ->type_name("LIST");
}

void add_render(Commands& commands) {
  const auto [command, options] = commands.add<RenderOptions>(
      "render", "Play a database into a WAV file, one channel for each listener", render_file);
  add_database(command, options->database);
  command->add_option("-o,--output", options->output, "The sound file to write")
      ->required()
      ->type_name("WAV");
  CLI::Option_group* what = command->add_option_group("What to play");
  CLI::Option* midi = what->add_option("--midi", options->midi, "A Standard MIDI File")->type_name("FILE");
  what->add_option("--note", options->note, "One key, held throughout: A3, C#4 or a MIDI number")
      ->type_name("NOTE");
  what->add_option("--strike", options->strike, "An impulse on the bare body")->type_name("POINT");
  CLI::Option* pad =
      what->add_option("--pad", options->pad, "A recording of hits on a pad")->type_name("WAV");
  what->require_option(1);
  command
      ->add_option("--pad-key", options->pad_key,
                   "What the pad plays (default: the instrument's first stroke)")
      ->type_name("NOTE")
      ->needs(pad);
  CLI::Option* centre =
      command->add_option("--pad-centre", options->pad_centre, "Some hits in the middle of that pad")
          ->type_name("WAV")
          ->needs(pad);
  centre->needs(command->add_option("--pad-edge", options->pad_edge, "And some at its edge")
                    ->type_name("WAV")
                    ->needs(centre));
  command->add_option("--velocity", options->velocity, "Of the note or the strike")
      ->check(CLI::Range(1, 127))
      ->capture_default_str()
      ->excludes(midi)
      ->excludes(pad);
  command->add_option("--seconds", options->seconds, "The length (default: 4, or the MIDI file and 3 more)");
  command->add_option("--rate", options->rate_hz, "The sample rate in Hz")
      ->check(CLI::Range(8000, 384000))
      ->capture_default_str();
  command->add_flag("--pedal", options->pedal,
                    "Hold the sustain pedal down throughout; with --strike, mount the strings");
  command->add_flag("--pascals", options->pascals,
                    "Write the pressure as floats, instead of a peak of -1 dBFS");
  command->add_flag("--uncorrected", options->uncorrected,
                    "Let the body and the bow pull the strings out of tune, as they would");
  command
      ->add_option("--instrument", options->instrument,
                   "Use this file's [instrument] instead of the database's")
      ->type_name("TOML");
}

void add_compare(Commands& commands) {
  const auto [command, options] = commands.add<CompareOptions>(
      "compare", "Pair the modes of two bodies by shape, and show what differs", compare_files);
  command
      ->add_option("A", options->a, "A database, or a model, a recording or a Universal File to make one of")
      ->required();
  CLI::Option* second = command->add_option("B", options->b, "Another");
  CLI::Option* isotropic =
      command->add_flag("--isotropic", options->isotropic, "Compare the model A with its isotropic twin")
          ->excludes(second);
  command->add_option("--stiffness", options->stiffness, "The twin's: the mean over all directions, or E_L")
      ->check(CLI::IsMember({"mean", "E_L"}))
      ->capture_default_str()
      ->needs(isotropic);
  command->add_option("--note", options->note, "The note whose partials are compared, if both have a bridge")
      ->type_name("NOTE")
      ->capture_default_str();
  add_output(command, options->output, "HTML", "Also write a page, with shapes, plots and sounds");
  add_json(command, options->json);
  add_threads(command, options->threads);
}

void add_sweep(Commands& commands) {
  const auto [command, options] = commands.add<SweepOptions>(
      "sweep", "Solve a model for many values of its keys, into a table and a plot", sweep_model);
  add_model(command, options->model);
  command
      ->add_option_function<std::string>(
          "--vary", [given = options](const std::string& one) { given->vary.push_back(one); },
          "As body.thickness=2mm,3mm or body.grain=0:90:15. Repeat it for a grid")
      ->required()
      ->type_name("KEY=LIST")
      ->trigger_on_parse();
  add_output(command, options->output, "DIR", "The folder for the cases, sweep.csv and sweep.svg")
      ->required();
  add_threads(command, options->threads);
}

void add_fit(Commands& commands) {
  const auto [command, options] = commands.add<FitOptions>(
      "fit", "Change a model's numbers until its frequencies match measured or wanted ones",
      [](const FitOptions& given) {
        std::vector<std::string> words{"fit",
                                       given.model,
                                       given.targets,
                                       given.output,
                                       std::to_string(given.threads),
                                       given.remove_only ? "1" : "",
                                       given.json ? "1" : ""};
        words.insert(words.end(), given.vary.begin(), given.vary.end());
        become_solver(words);
      });
  add_model(command, options->model);
  command->add_option("--to", options->targets, "A table of frequency_hz or ratio, and perhaps mode or label")
      ->required()
      ->type_name("CSV");
  command
      ->add_option("--vary", options->vary, "As materials.spruce.E_L, rib.2.height=5mm:20mm or body.profile")
      ->required()
      ->type_name("KEY,KEY")
      ->delimiter(',')
      ->allow_extra_args(false);
  command->add_flag("--remove-only", options->remove_only, "Let no thickness, height or wall grow");
  add_output(command, options->output, "TOML", "The fitted model to write")->required();
  add_json(command, options->json);
  add_threads(command, options->threads);
}

void add_analyze(Commands& commands) {
  const auto [command, options] = commands.add<AnalyzeOptions>(
      "analyze", "Find the modes in a recording or in measured responses", analyze);
  command
      ->add_option("FILE", options->input,
                   "A sound file, a Universal File, a table, or a model of the kind \"measured\"")
      ->required();
  add_output(command, options->output, "DB|CSV", "Also write a database to play, or the table");
  command->add_option("--as", options->source, "What was recorded (default: as its partials suggest)")
      ->check(CLI::IsMember({"string", "bar", "drum", "bell", "body"}));
  command
      ->add_option("--note", options->note,
                   "The note that was recorded, such as A3 or 57 (default: as heard)")
      ->type_name("NOTE");
  command->add_option("--from", options->lowest_hz, "The lowest frequency")->type_name("HZ");
  command->add_option("--up-to", options->highest_hz, "The highest frequency")->type_name("HZ");
  command
      ->add_option("--force-scale", options->force_scale,
                   R"(What one volt of a measurement's reference stands for, as "440 N" or "2.27 mV/N")")
      ->type_name("SCALE");
  command
      ->add_option("--response-scale", options->response_scale,
                   R"(The same for its response, as "100 g" or "10 mV/g")")
      ->type_name("SCALE");
  command
      ->add_option(
          "--delay", options->delay,
          R"(By how much its response's channel lags the force's, as "0.25 ms"; or off (default: auto))")
      ->type_name("TIME");
  add_json(command, options->json);
}

void add_calibrate(Commands& commands) {
  const auto [command, options] = commands.add<CalibrateOptions>(
      "calibrate", "Put measured frequencies and decay times, or a recorded string's losses, into a database",
      calibrate);
  add_database(command, options->database);
  add_output(command, options->output, "DB", "The calibrated database to write")->required();
  CLI::Option_group* what = command->add_option_group("What was measured");
  CLI::Option* modes =
      what->add_option("--to", options->modes,
                       "The body's modes: a table, a database, a recording or a Universal File")
          ->type_name("FILE");
  CLI::Option* string =
      what->add_option("--string", options->string, "A recording of one note")->type_name("WAV");
  what->require_option(1);
  command->add_option("--only", options->only, "Take only these")
      ->check(CLI::IsMember({"frequencies", "decays"}))
      ->needs(modes);
  command->add_option("--note", options->note, "The recorded note (default: by its pitch)")
      ->type_name("NOTE")
      ->needs(string);
  command->add_flag("--spread", options->spread, "Let the other modes or strings follow the measured ones");
}

int run(int count, char** arguments) {
  CLI::App app("Draw an instrument's body, compute how it vibrates and radiates, and play it.", "chladni");
  app.set_version_flag("--version", "chladni " CHLADNI_VERSION);
  app.require_subcommand(0, 1);
  Commands commands(app);
  for (void (*add)(Commands&) : {add_model_commands, add_solve, add_database_commands, add_response,
                                 add_render, add_compare, add_sweep, add_fit, add_analyze, add_calibrate})
    add(commands);
  try {
    app.parse(count, arguments);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kExitBadInput;
  }
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return kExitBadInput;
  }
  return run_command(commands.chosen());
}

}  // namespace
}  // namespace chladni

int main(int count, char** arguments) {
  return chladni::run(count, arguments);
}  // NOLINT(bugprone-exception-escape)
