// Boundary elements on any surface, against closed forms, sources inside the body, and the boundary elements
// for bodies of revolution.
#include <map>

#include "model/round_model.hpp"
#include "readers/toml/read_model.hpp"
#include "solver/air/radiate.hpp"
#include "solver/boundary/triangle_mesh.hpp"
#include "solver/radiation/round_radiation.hpp"
#include "solver/revolved/solve_body.hpp"
#include "tests/solver/surfaces.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/files.hpp"
#include "tests/support/plates.hpp"

namespace chladni::test {
namespace {

using Pressure = std::complex<double>;
constexpr Pressure kJ{0, 1};
constexpr double kRho = kOpenAir.density;

// Joins the nodes that coincide, and drops the triangles that this flattens.
RadiatingSurface welded(const RadiatingSurface& loose) {
  RadiatingSurface surface;
  surface.is_thin = loose.is_thin;
  std::map<std::array<long, 3>, int> numbers;
  for (NodeTriple nodes : loose.triangles) {
    for (int& node : nodes) {
      const Vec3& at = loose.nodes_m[node];
      const std::array<long, 3> key{std::lround(1e7 * at[0]), std::lround(1e7 * at[1]),
                                    std::lround(1e7 * at[2])};
      node = numbers.emplace(key, static_cast<int>(numbers.size())).first->second;
      if (numbers.size() > surface.nodes_m.size()) surface.nodes_m.push_back(at);
    }
    if (nodes[0] != nodes[1] && nodes[1] != nodes[2] && nodes[2] != nodes[0])
      surface.triangles.push_back(nodes);
  }
  return surface;
}

// `shape` takes a place and the normal there. It is met at the middle of each side, which keeps its flux.
void add_mode(RadiatingSurface& surface, double wavenumber, const std::function<double(Vec3, Vec3)>& shape) {
  std::vector<float> values;
  for (const NodeTriple& nodes : surface.triangles) {
    const FlatTriangle facet{surface.nodes_m[nodes[0]], surface.nodes_m[nodes[1]], surface.nodes_m[nodes[2]]};
    const Vec3 normal = unit3(vector_area(facet));
    Vec3 middles{};
    for (int i = 0; i < 3; ++i) middles[i] = shape(0.5 * (facet[(i + 1) % 3] + facet[(i + 2) % 3]), normal);
    for (const double opposite : middles)
      values.push_back(static_cast<float>(middles[0] + middles[1] + middles[2] - 2 * opposite));
  }
  surface.normal_shape = [own = surface.frequency_hz.size(), values, others = surface.normal_shape](
                             std::size_t mode) { return mode == own ? values : others(mode); };
  surface.frequency_hz.push_back(hz_at(wavenumber));
}

void check_pressure(const std::string& what, Pressure found, Pressure exact, double tolerance) {
  check_error(what, 100 * std::abs(found / exact - 1.0), 100 * tolerance, "%");
}

constexpr double kSphereRadius = 0.1;
constexpr Vec3 kSphereCentre{0.3, -0.1, 0.2};

RadiatingSurface whole_sphere() {
  RadiatingSurface loose;
  add_ball(loose, kSphereCentre, kSphereRadius);
  return welded(loose);
}

// For an acceleration of 1 or of cos(theta), on the axis.
Pressure sphere_pressure(int order, double k, double r) {
  constexpr double kA = kSphereRadius;
  const Pressure wave = kRho * kA * kA / r * std::polar(1.0, -k * (r - kA));
  if (order == 0) return wave / (1.0 + kJ * k * kA);
  return wave * kA / r * (1.0 + kJ * k * r) / (2 - k * kA * k * kA + 2.0 * kJ * k * kA);
}

TEST_CASE("Spheres pulsate and oscillate in free air") {
  const int order = GENERATE(0, 1);
  RadiatingSurface sphere = whole_sphere();
  // The interior resonates at pi and 2 pi, and at 4.493 and 7.725, if its wall is soft; and at 2.082, 4.493
  // and 5.940 if it is rigid.
  const std::vector<double> sizes{0.02, 0.3, 1, 2.0816, pi, 4.4934, 5.9404, 2 * pi, 7.7253};
  for (const double ka : sizes)
    add_mode(sphere, ka / kSphereRadius, [&](Vec3, Vec3 normal) { return order == 0 ? 1 : normal[2]; });
  const std::array<double, 2> ranges_m{2, 0.13};
  const Radiation radiation = radiate(
      sphere,
      listeners_at({kSphereCentre + Vec3{0, 0, ranges_m[0]}, kSphereCentre + Vec3{0, 0, ranges_m[1]}}),
      kOpenAir, Workers{2});
  const double square_m2 = 4 * pi * kSphereRadius * kSphereRadius / (2 * order + 1);
  for (std::size_t mode = 0; mode < sizes.size(); ++mode) {
    CAPTURE(order, sizes[mode]);
    const double k = sizes[mode] / kSphereRadius;
    const std::vector<Pressure> heard = kernel_pressures(radiation.kernels, mode, hz_at(k));
    for (std::size_t i = 0; i < 2; ++i)
      check_pressure("pressure", heard[i], sphere_pressure(order, k, ranges_m.at(i)), 0.01);
    check_pressure("pressure", radiation.load.directivity[mode * 37 * 36],
                   sphere_pressure(order, k, 1e6) * std::polar(1e6, k * (1e6 + kSphereCentre[2])), 0.01);
    const Pressure load_kg = square_m2 * sphere_pressure(order, k, kSphereRadius);
    check_relative("added mass", radiation.load.added_mass[mode], load_kg.real(), 0.01);
    check_relative("damping", radiation.load.loss_factor[mode], -load_kg.imag(), 0.01);
    check_relative("damping", radiation.load.efficiency[mode], -load_kg.imag() * k / kRho / square_m2, 0.01);
  }
}

constexpr std::size_t kLinesPerThird = 7;

// Of the third octaves from 20 Hz to 16 kHz.
std::vector<double> third_octave_lines_hz() {
  std::vector<double> lines_hz;
  for (int line = -122; line <= 87; ++line)
    lines_hz.push_back(1000 * std::exp2(line / (3.0 * kLinesPerThird)));
  return lines_hz;
}

// The error in each third octave, and its change from one to the next.
void check_third_octaves(const std::function<Pressure(std::size_t line)>& found,
                         const std::function<Pressure(std::size_t line)>& exact, double level_db = 1.5,
                         double step_db = 1.5) {
  std::vector<double> errors_db;
  std::vector<double> steps_db;
  for (std::size_t first = 0; first < third_octave_lines_hz().size(); first += kLinesPerThird) {
    std::array<double, 2> powers{};
    for (std::size_t line = first; line < first + kLinesPerThird; ++line)
      powers = {powers[0] + std::norm(found(line)), powers[1] + std::norm(exact(line))};
    errors_db.push_back(decibels(powers[0] / powers[1]) / 2);
    if (first > 0) steps_db.push_back(errors_db.back() - errors_db[errors_db.size() - 2]);
  }
  CAPTURE(errors_db);
  check_error("level", largest_magnitude(errors_db), level_db, "dB");
  check_error("step", largest_magnitude(steps_db), step_db, "dB");
}

TEST_CASE("A sphere's kernels hold from 20 Hz to 16 kHz, through the crossover") {
  RadiatingSurface sphere = whole_sphere();
  add_mode(sphere, 0, [](Vec3, Vec3) { return 1; });
  add_mode(sphere, 0, [](Vec3, Vec3 normal) { return normal[2]; });
  const Radiation radiation =
      radiate(sphere, listeners_at({kSphereCentre + Vec3{1.2, 0, 1.6}}), kOpenAir, Workers{2});
  const std::vector<double> lines_hz = third_octave_lines_hz();
  for (const int order : {0, 1}) {
    check_third_octaves(
        [&](std::size_t line) { return kernel_pressures(radiation.kernels, order, lines_hz[line])[0]; },
        [&](std::size_t line) {
          return (order == 0 ? 1 : 0.8) * sphere_pressure(order, lines_hz[line] / hz_at(1), 2);
        });
  }
}

RadiatingSurface thin_disc(double radius_m) {
  RadiatingSurface loose;
  loose.is_thin = true;
  add_sheet(loose, 100, [&](double out, double around) {
    return turned({radius_m * out, 0}, 2 * pi * around);
  });
  return welded(loose);
}

TEST_CASE("A disc without a baffle has Lamb's added mass and a dipole's efficiency") {
  constexpr double kRadius = 0.15;
  constexpr double kSize = 0.05;
  RadiatingSurface disc = thin_disc(kRadius);
  add_mode(disc, 0, [](Vec3, Vec3) { return 1; });
  add_mode(disc, 0, [](Vec3 at, Vec3) { return at[0]; });
  add_mode(disc, kSize / kRadius, [](Vec3, Vec3) { return 1; });
  add_mode(disc, 10, [](Vec3, Vec3) { return 0; });
  const Radiation radiation = radiate(disc, listeners_at({{0, 0, 3}}), kOpenAir, Workers{2});
  const AirLoad& load = radiation.load;
  const double mass_kg = 8 * kRho * std::pow(kRadius, 3) / 3;
  check_relative("added mass", load.added_mass[0], mass_kg, 0.03);
  check_relative("added mass", load.added_mass[1], 16 * kRho * std::pow(kRadius, 5) / 45, 0.03);
  check_relative("efficiency", load.efficiency[2], 8 * std::pow(kSize, 4) / (27 * pi * pi), 0.03);
  const double k = kSize / kRadius;
  check_pressure("pressure", kernel_pressures(radiation.kernels, 0, hz_at(k))[0],
                 mass_kg / (4 * pi * 9) * (1.0 + kJ * k * 3.0) * std::polar(1.0, -3 * k), 0.03);
  CHECK(load.efficiency[3] == 0);
  CHECK(kernel_pressures(radiation.kernels, 3, hz_at(10))[0] == 0.0);
}

// The modes of a body of revolution, each with a crest at an azimuth of 0.
RadiatingSurface revolved_surface(const CircumferentialModes& modes) {
  constexpr int kSectors = 144;
  const std::size_t rings = 2 * modes.exposed;
  RadiatingSurface surface;
  std::vector<std::pair<Meridian::Place, double>> corners;
  for (std::size_t ring = 0; ring < rings; ++ring) {
    for (int sector = 0; sector < kSectors; ++sector) {
      for (const NodePair& step : {NodePair{0, 0}, {0, 1}, {1, 1}, {0, 0}, {1, 1}, {1, 0}}) {
        corners.emplace_back(Meridian::Place{ring / 2, 0.5 * static_cast<double>(ring % 2 + step.first)},
                             2 * pi * (sector + step.second) / kSectors);
        surface.nodes_m.push_back(
            turned(position_of(modes.meridian, corners.back().first), corners.back().second));
      }
    }
  }
  for (int first = 0; first < std::ssize(corners); first += 3)
    surface.triangles.push_back({first, first + 1, first + 2});
  surface = welded(surface);
  for (const CircumferentialMode& mode : modes.all) surface.frequency_hz.push_back(mode.frequency_hz);
  REQUIRE(3 * surface.triangles.size() == corners.size());
  surface.normal_shape = [&modes, corners](std::size_t index) {
    const CircumferentialMode& mode = modes.all[index];
    std::vector<float> values;
    for (const auto& [place, angle] : corners)
      values.push_back(
          static_cast<float>(Meridian::value(mode.normal, place) * std::cos(mode.harmonic * angle)));
    return values;
  };
  return surface;
}

// A listener near a node of a mode, with under a third of its largest pressure, is passed over.
void check_against_revolved(const RoundBody& body, double range_m) {
  const CircumferentialModes modes = solve_circumferential(body, Workers{2});
  Polyline places;
  std::vector<Vec3> places_m;
  for (const double polar : {0.3, 0.9, 1.5, 2.1, 2.7}) {
    places.push_back(rotate({0, range_m}, -polar));
    places_m.push_back(turned(places.back(), 0));
  }
  const OwnRadiation exact = radiate_modes(modes, body.air, places, Workers{2});
  const Radiation found = radiate(revolved_surface(modes), listeners_at(places_m), kOpenAir, Workers{2});
  std::size_t compared = 0;
  for (std::size_t mode = 0; mode < modes.all.size(); ++mode) {
    const double hz = modes.all[mode].frequency_hz;
    if (hz == 0 || largest_magnitude(modes.all[mode].normal) < 1e-6) continue;
    CAPTURE(hz);
    const std::span<const Pressure> wanted(&exact.at_listeners[mode * places.size()], places.size());
    const std::vector<Pressure> heard = kernel_pressures(found.kernels, mode, hz);
    std::vector<double> errors_db;
    for (std::size_t i = 0; i < heard.size(); ++i) {
      if (std::abs(wanted[i]) > largest_magnitude(wanted) / 3)
        errors_db.push_back(decibels(std::abs(heard[i] / wanted[i])));
    }
    check_error("pressure", largest_magnitude(errors_db), 1, "dB");
    check_error("power", decibels(found.load.loss_factor[mode] / exact.modes[mode].loss_factor) / 2, 1, "dB");
    ++compared;
  }
  CHECK(compared > 3);
}

TEST_CASE("A bell sounds the same as any surface and as a body of revolution") {
  RoundBody bell = read_model(source_file("tests/reference/bell.toml")).drawn<RoundModel>().bodies.front();
  bell.modes.count = 24;
  check_against_revolved(bell, 3);
}

RoundBody bronze_body(const std::string& profile, int modes) {
  const Scratch scratch;
  const std::string text = "[body]\nkind = 'revolved'\nmaterial = 'm'\nprofile = " + profile +
                           "\n[modes]\ncount = " + std::to_string(modes) + "\n" +
                           isotropic(105e9, 0.33, 8600);
  return read_model(scratch.write("body.toml", text)).drawn<RoundModel>().bodies.front();
}

TEST_CASE("Thin walls, holes and slits sound the same as any surface and as bodies of revolution") {
  SECTION("A can with a hole, whose first mode lies near its air's resonance") {
    check_against_revolved(bronze_body("[[0.004, 0], [0.1, 0], [0.1, 0.08], [0.025, 0.08], [0.025, 0.078], "
                                       "[0.098, 0.078], [0.098, 0.002], [0.004, 0.002]]",
                                       12),
                           1);
  }
  SECTION("A tube with a wall of 1 mm") {
    check_against_revolved(bronze_body("[[0.018, 0], [0.019, 0], [0.019, 0.6], [0.018, 0.6]]", 8), 2);
  }
  SECTION("Two flanges 1 mm apart") {
    check_against_revolved(bronze_body("[[0.004, 0], [0.06, 0], [0.06, 0.004], [0.012, 0.004], [0.012, "
                                       "0.005], [0.06, 0.005], [0.06, 0.008], [0.004, 0.008]]",
                                       8),
                           1);
  }
}

// [frequency][listener]: the pressure of a cylinder whose top moves up, and whose bottom does so too or
// stands still.
OwnRadiation cylinder_sound(double radius_m, double height_m, float bottom,
                            const std::vector<double>& frequency_hz, const Polyline& listeners) {
  CircumferentialModes modes;
  CircumferentialMode mode;
  const Polyline corners{{0, -height_m}, {radius_m, -height_m}, {radius_m, 0}, {0, 0}};
  for (int side = 0; side < 3; ++side) {
    for (int step = 0; step < 16; ++step) {
      const Vec2 from = mix(corners[side], corners[side + 1], step / 16.0);
      const Vec2 to = mix(corners[side], corners[side + 1], (step + 1) / 16.0);
      modes.meridian.pieces.push_back({from.x, from.y, to.x, to.y});
    }
    mode.normal.resize(modes.meridian.samples(), std::array{-bottom, 0.0F, 1.0F}.at(side));
  }
  modes.exposed = modes.meridian.pieces.size();
  for (const double hz : frequency_hz) modes.all.emplace_back(mode).frequency_hz = hz;
  return radiate_modes(modes, kOpenAir, listeners, Workers{2});
}

RadiatingSurface closed_cylinder(double radius_m, double height_m) {
  RadiatingSurface loose;
  const Polyline corners{{0, 0}, {radius_m, 0}, {radius_m, -height_m}, {0, -height_m}};
  for (int side = 0; side < 3; ++side) {
    add_sheet(loose, 60, [&](double along, double around) {
      return turned(mix(corners[side], corners[side + 1], along), 2 * pi * around);
    });
  }
  return welded(loose);
}

// Returns the caveats.
std::vector<std::string> check_disc_or_box(bool is_thin, const Polyline& places, double level_db,
                                           double step_db) {
  constexpr double kRadius = 0.2;
  const double height_m = is_thin ? 0.0005 : 0.1;
  RadiatingSurface surface = is_thin ? thin_disc(kRadius) : closed_cylinder(kRadius, height_m);
  add_mode(surface, 0, [](Vec3, Vec3 normal) { return normal[2] > 0.5 ? 1 : 0; });
  const std::vector<double> lines_hz = third_octave_lines_hz();
  const OwnRadiation exact = cylinder_sound(kRadius, height_m, is_thin ? 1 : 0, lines_hz, places);
  const Radiation found =
      radiate(surface, listeners_at({turned(places[0], 0), turned(places[1], 1)}), kOpenAir, Workers{2});
  for (std::size_t i = 0; i < places.size(); ++i) {
    check_third_octaves(
        [&](std::size_t line) { return kernel_pressures(found.kernels, 0, lines_hz[line])[i]; },
        [&](std::size_t line) { return exact.at_listeners[line * places.size() + i]; }, level_db, step_db);
  }
  return found.caveats;
}

TEST_CASE("A disc and a drum-shaped box pass through the crossover without a step") {
  CHECK(check_disc_or_box(GENERATE(true, false), {{0.3, 2}, {1, 1.5}}, 1.5, 1.5).empty());
}

// A limit of the method, which the manual states.
TEST_CASE("The sound of edges alone is rough above the crossover") {
  CHECK_THAT(check_disc_or_box(true, {{2, 1}, {2, 0.3}}, 7, 3.5).at(0), Catch::Contains("waves from edges"));
  check_disc_or_box(false, {{2, 0.3}, {1, -1.5}}, 7, 3.5);
}

// Point sources within a body make a field outside it that is known exactly.
struct InnerSources {
  std::vector<std::pair<Vec3, double>> sources;
  double k = 0;

  [[nodiscard]] Pressure at(const Vec3& point_m) const {
    Pressure sum;
    for (const auto& [place_m, strength] : sources)
      sum += std::polar(1 / distance(point_m, place_m), -k * distance(point_m, place_m)) * strength;
    return sum;
  }

  // The real and the imaginary part of their acceleration are two modes.
  void check(RadiatingSurface surface, const Air& air, const std::vector<Vec3>& places_m,
             double tolerance) const {
    for (const Pressure part : {Pressure(1), -kJ}) {
      add_mode(surface, k, [&](Vec3 on, Vec3 normal) {
        return (part * (at(on - 1e-7 * normal) - at(on + 1e-7 * normal))).real() / (2e-7 * kRho);
      });
    }
    const Radiation radiation = radiate(surface, listeners_at(places_m), air, Workers{2});
    const std::vector<Pressure> real = kernel_pressures(radiation.kernels, 0, hz_at(k));
    const std::vector<Pressure> imaginary = kernel_pressures(radiation.kernels, 1, hz_at(k));
    for (std::size_t i = 0; i < places_m.size(); ++i)
      check_pressure("pressure", real[i] + kJ * imaginary[i], at(places_m[i]), tolerance);
    constexpr std::size_t kSideways = 12 * 36;  // At 60 degrees from +z, towards +x.
    const std::vector<std::complex<float>>& far = radiation.load.directivity;
    check_pressure("pressure", Pressure(far[kSideways]) + kJ * Pressure(far[37 * 36 + kSideways]),
                   at(1e7 * Vec3{std::sqrt(0.75), 0, 0.5}) * std::polar(1e7, 1e7 * k), tolerance);
  }
};

TEST_CASE("The tines of a fork radiate as the sources within them") {
  // Cubes of 2 mm: two tines of 4 by 4 by 80 mm, 2 mm apart, on a yoke.
  const auto is_steel = [](const Vec3& mm) {
    return std::abs(mm[0]) < 5 && std::abs(mm[1]) < 2 && mm[2] > -6 && mm[2] < 80 &&
           (std::abs(mm[0]) > 1 || mm[2] < 0);
  };
  RadiatingSurface loose;
  for (int cube = 0; cube < 5 * 2 * 43; ++cube) {
    const std::array<int, 3> index{cube % 5, cube / 5 % 2, cube / 10};
    const Vec3 mm{2.0 * index[0] - 4, 2.0 * index[1] - 1, 2.0 * index[2] - 5};
    for (int face = 0; face < 6; ++face) {
      std::array<Vec3, 3> axes{};
      for (int i = 0; i < 3; ++i) axes.at(i)[(face + i) % 3] = face < 3 || i == 2 ? 2 : -2;
      if (!is_steel(mm) || is_steel(mm + axes[0])) continue;
      add_sheet(loose, 3, [&](double x, double y) {
        return 1e-3 * (mm + 0.5 * axes[0] + (x - 0.5) * axes[1] + (y - 0.5) * axes[2]);
      });
    }
  }
  InnerSources quadrupole{{}, 440 / hz_at(1)};
  for (int mm = 0; mm < 78; mm += 2) {
    for (const Vec2 source : {Vec2{-3.2, 1}, {-2.8, -1}, {2.8, -1}, {3.2, 1}})
      quadrupole.sources.emplace_back(1e-3 * Vec3{source.x, 0, 1.0 * mm}, source.y * mm * mm);
  }
  quadrupole.check(welded(loose), kOpenAir, {{0.5, 0, 0.05}, {0.03, 0, 0.06}, {0, 0.03, 0.06}}, 0.05);
}

TEST_CASE("A floor mirrors a sphere, from a hair's breadth to far away") {
  const double gap_m = GENERATE(0.001, 0.05, 3.0);
  CAPTURE(gap_m);
  Air air = kOpenAir;
  const double floor_z_m = kSphereCentre[2] - kSphereRadius - gap_m;
  air.floor_z_m = floor_z_m;
  const Vec3 source_m = kSphereCentre + Vec3{0.03, 0, -0.02};
  const InnerSources pair{{{source_m, 1}, {{source_m[0], source_m[1], 2 * floor_z_m - source_m[2]}, 1}}, 9};
  pair.check(whole_sphere(), air, {{1, 0, 1}, {0.6, 0, floor_z_m + 0.01}}, gap_m > 1 ? 0.03 : 0.01);
}

TEST_CASE("A floor changes a small source's power as its image does") {
  constexpr double kRadius = 0.01;
  constexpr double kWavenumber = 5;
  const double height_m = GENERATE(0.05, 0.4);
  RadiatingSurface loose;
  add_ball(loose, {0, 0, height_m}, kRadius);
  RadiatingSurface ball = welded(loose);
  add_mode(ball, kWavenumber, [](Vec3, Vec3) { return 1; });
  Air air = kOpenAir;
  air.floor_z_m = 0;
  const Radiation radiation = radiate(ball, listeners_at({{1, 0, -0.1}}), air, Workers{2});
  const double way = 2 * kWavenumber * height_m;
  check_relative("efficiency", radiation.load.efficiency[0],
                 std::pow(kWavenumber * kRadius, 2) * (1 + std::sin(way) / way), 0.01);
  CHECK(largest_magnitude(radiation.kernels.values) == 0);
  CHECK(radiation.load.directivity[19 * 36] == 0.0F);
}

// By reciprocity with Lamb's flow past a disc, a source at z on its axis seems to lie at z + 2 (a - z atan(a
// / z)) / pi.
TEST_CASE("A round lid displaces a source in long waves") {
  constexpr double kLid = 0.2;
  constexpr double kHeight = 0.08;
  constexpr double kWavenumber = 0.2;
  RadiatingSurface loose;
  add_ball(loose, {0, 0, kHeight}, 0.01);
  RadiatingSurface ball = welded(loose);
  add_mode(ball, kWavenumber, [](Vec3, Vec3) { return 1; });
  Air air = kOpenAir;
  Lid& lid = air.lid.emplace();
  for (int i = 0; i < 90; ++i) lid.corners_m.push_back(turned({kLid, 0}, 2 * pi * i / 90));
  const std::vector<std::complex<float>> far = radiate(ball, {}, air, Workers{2}).load.directivity;
  check_relative("shift", std::arg(far.front() / far.back()) / (2 * kWavenumber) - kHeight,
                 2 / pi * (kLid - kHeight * std::atan(kLid / kHeight)), 0.03);
}

TEST_CASE("A light sealed shell has many modes, each lowered by the air outside it") {
  RadiatingSurface loose;
  add_ball(loose, kSphereCentre, kSphereRadius);
  add_ball(loose, kSphereCentre, -0.999 * kSphereRadius);
  RadiatingSurface shell = welded(loose);
  constexpr double kShape = 12;  // For a mass of 7 grams.
  for (int i = 1; i <= 40; ++i) add_mode(shell, i, [](Vec3, Vec3) { return kShape; });
  Air air = kOpenAir;
  air.loading = true;
  const Radiation radiation = radiate(shell, {}, air, Workers{2});
  CHECK_THAT(radiation.caveats.back(), Catch::Contains("sealed"));
  const auto load_at = [](double hz) {
    return 4 * pi * std::pow(kShape * kSphereRadius, 2) * sphere_pressure(0, hz / hz_at(1), kSphereRadius);
  };
  std::vector<double> expected_hz;
  std::vector<double> expected_losses;
  for (const double vacuum_hz : shell.frequency_hz) {
    double hz = vacuum_hz;
    for (int i = 0; i < 50; ++i) hz = vacuum_hz / std::sqrt(1 + load_at(hz).real());
    expected_hz.push_back(hz);
    expected_losses.push_back(-load_at(hz).imag() / (1 + load_at(hz).real()));
  }
  check_close("damping", radiation.load.loss_factor, expected_losses, 0.03);
  check_close("frequencies", radiation.load.frequency_hz, expected_hz, 0.01);
  check_close("frequencies", load_by_air(shell, air, Workers{2}).frequency_hz, expected_hz, 0.01);
}

TEST_CASE("The user is told where Rayleigh's integral stands in, and of a floor that is moved") {
  RadiatingSurface sphere = whole_sphere();
  add_mode(sphere, 200, [](Vec3, Vec3) { return 1; });
  Air air = kOpenAir;
  air.floor_z_m = kSphereCentre[2] - kSphereRadius;
  const Radiation touching = radiate(sphere, {}, air, Workers{2});
  REQUIRE(touching.caveats.size() == 2);
  CHECK_THAT(touching.caveats[0], Catch::Contains("mm lower"));
  CHECK_THAT(touching.caveats[1], Catch::Contains("give way to Rayleigh's integral"));
  air.rayleigh = true;
  CHECK_THAT(radiate(sphere, {}, air, Workers{2}).caveats.at(0), Catch::Contains("All the sound"));
}

}  // namespace
}  // namespace chladni::test
