// The library calls that the front ends share, and a body of a kind that none of them knows.
#include <catch2/catch.hpp>
#include <numbers>
#include <sstream>

#include "body/nodal/nodal_shapes.hpp"
#include "design/comparison.hpp"
#include "exporter/database/database_file.hpp"
#include "exporter/formats/formats.hpp"
#include "pipeline/mount.hpp"
#include "pipeline/render.hpp"
#include "pipeline/solve.hpp"
#include "readers/sound/sound_file.hpp"
#include "report/report.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"

namespace chladni::test {
namespace {

struct Cancelled {};

// A hinged strip of 1 kg and 1 m, standing on its edge, with its modes out of order.
ModalBody hinged_strip() {
  constexpr int kStations = 21;
  ModalBody body{.file = "strip"};
  body.playback.kind = "strip";
  body.playback.mass_kg = 1;
  body.playback.listeners = {{"ear", {0, 1, 0}, 0}};
  body.playback.kernel_taps = 1;
  body.playback.elastic = {{400, 100, 900}, {0.01, 0.01, 0.01}, {"2", "1", "3"}, {}, {1, 1, 1}};
  auto shapes = std::make_unique<NodalShapes>();
  for (int node = 0; node < 2 * kStations; ++node) {
    const int station = node / 2;
    shapes->numbers.push_back(node + 1);
    shapes->positions_m.push_back({station / (kStations - 1.0), 0, 0.05 * (node % 2)});
    shapes->normals.push_back({0, 1, 0});
    if (node % 2 == 1 && node > 1) shapes->quads.push_back({node - 3, node - 2, node, node - 1});
  }
  for (const int half_waves : {2, 1, 3}) {
    for (const Vec3& at : shapes->positions_m) {
      const double shape = std::numbers::sqrt2 * std::sin(half_waves * std::numbers::pi * at[0]);
      shapes->displacement.insert(shapes->displacement.end(), {0, static_cast<float>(shape), 0});
    }
  }
  body.shapes = std::move(shapes);
  body.sort_modes();
  return body;
}

TEST_CASE("A body of a new kind is stored, shown, exported, compared and struck") {
  const Scratch scratch;
  write_database(hinged_strip(), scratch.path("strip.h5"));
  const ModalBody body = read_database(scratch.path("strip.h5"));
  CHECK(body.playback.elastic.label == std::vector<std::string>{"1", "2", "3"});
  const SurfaceMotion motion = body.shapes->motion_near({0.25, 0.3, 0}, body.playback);
  CHECK(motion.port.direction == Vec3{0, 1, 0});
  CHECK_THAT(motion.shape, Catch::Approx(std::vector<float>{1, std::numbers::sqrt2_v<float>, 1}));

  std::ostringstream vtu;
  write_vtu(body, vtu);
  CHECK_THAT(vtu.str(), Catch::Contains(R"(NumberOfPoints="42" NumberOfCells="20")"));
  const std::vector<ModePair> pairs = pair_modes(body, hinged_strip());
  REQUIRE(pairs.size() == 3);
  for (const ModePair& pair : pairs) CHECK((pair.a == pair.b && pair.mac == Approx(1)));

  const std::string mallet = scratch.write("mallet.toml", "kind = 'mallet'");
  const ModalBody struck = read_playable(scratch.path("strip.h5"), mallet);
  CHECK(struck.playback.elastic.port_shape.front() == Approx(std::numbers::sqrt2));
  CHECK_THAT(report_page(struck),
             Catch::Contains("A strip of 1 kg, with 3 modes") && !Catch::Contains("nan "));
  RenderOptions options;
  options.database = scratch.path("strip.h5");
  options.output = scratch.path("strip.wav");
  options.instrument = mallet;
  options.note = "C4";
  options.seconds = 0.5;
  CHECK(prepare_rendering(options).write() > 0);
  CHECK(read_sound_file(options.output).frames() == 24000);
}

TEST_CASE("Solving and rendering report their progress, and can be cancelled") {
  const Model model = plate(
      rectangle(0.4, 0.3), "0.004", "'supported'",
      "[[point]]\nname = 'a'\nat = [0.1, 0.1]\n[instrument]\nkind = 'mallet'\n" + isotropic(1e10, 0.3, 500));
  int reports = 0;
  int patience = -1;
  const Progress progress = [&](std::string_view, std::size_t, std::size_t) {
    if (++reports == patience) throw Cancelled{};
  };
  const Scratch scratch;
  write_database(solve(model, {2, progress}), scratch.path("plate.h5"));
  const int all = reports;
  REQUIRE(all > 4);
  for (const int stop : {1, all / 2, all - 1}) {
    reports = 0;
    patience = stop;
    CHECK_THROWS_AS(solve(model, {2, progress}), Cancelled);
    // The other thread may finish the step that it has begun.
    CHECK(reports <= stop + 1);
  }

  RenderOptions options;
  options.database = scratch.path("plate.h5");
  options.output = scratch.path("plate.wav");
  options.note = "C4";
  reports = 0;
  patience = 3;
  CHECK_THROWS_AS(prepare_rendering(options).write(progress), Cancelled);
  CHECK(std::distance(std::filesystem::directory_iterator(scratch.path("")), {}) == 1);
}

}  // namespace
}  // namespace chladni::test
