// Both sums sort the sources by their distance into fine bins, for many modes at once. A kernel is those bins
// at its own rate, and a far pressure is their Fourier transform at the mode's frequency.
#include "solver/air/visible_faces.hpp"

#include <algorithm>

#include "body/shapes.hpp"
#include "solver/air/sphere_grid.hpp"
#include "solver/air/visible_scene.hpp"
#include "solver/radiation/cell_quadrature.hpp"

namespace chladni {
namespace {

constexpr double kPatchesPerWave = 3.5;
constexpr double kMostFacePatches = 2e5;
constexpr double kFarListenerM = 1e6;

using ModeBatch = std::vector<std::size_t>;
using FarPressures = std::array<std::complex<double>, kModesAtOnce>;

// Modes that lie within an octave, from the lowest up.
std::vector<ModeBatch> batches_of_modes(const std::vector<double>& frequency_hz, double alike_below_hz) {
  std::vector<ModeBatch> batches;
  for (const std::size_t mode : ascending(frequency_hz)) {
    if (batches.empty() || batches.back().size() == kModesAtOnce ||
        frequency_hz[mode] > std::max(alike_below_hz, 2 * frequency_hz[batches.back().front()]))
      batches.emplace_back();
    batches.back().push_back(mode);
  }
  return batches;
}

// [triangle][corner]
std::vector<ModeLanes> shapes_of_batch(const RadiatingSurface& surface, const ModeBatch& batch) {
  std::vector<ModeLanes> shapes(3 * surface.triangles.size(), ModeLanes::Zero());
  for (std::size_t lane = 0; lane < batch.size(); ++lane) {
    const std::vector<float> shape = surface.normal_shape(batch[lane]);
    for (std::size_t i = 0; i < shapes.size(); ++i) shapes[i][static_cast<Index>(lane)] = shape[i];
  }
  return shapes;
}

double patch_size_m(const VisibleScene& scene, double wavelength_m) {
  return std::clamp(wavelength_m / kPatchesPerWave, scene.breadth_m() * std::sqrt(2 / kMostFacePatches),
                    scene.breadth_m() / 12);
}

// Shares a source between the two bins around a place.
inline void add_to_bins(double place, float gain, const ModeLanes& strength, std::vector<ModeLanes>& bins) {
  const long bin = static_cast<long>(place);
  const float later = gain * static_cast<float>(place - static_cast<double>(bin));
  bins[bin] += (gain - later) * strength;
  bins[bin + 1] += later * strength;
}

// The sources of a batch of modes, as heard from far away.
class FarSources {
 public:
  FarSources(const std::vector<FacePatch>& patches, std::vector<ModeLanes> strengths,
             std::vector<double> wavenumbers)
      : patches_(patches), strengths_(std::move(strengths)), wavenumbers_(std::move(wavenumbers)) {
    constexpr double kBinsPerRadian = 6;
    Bounds box;
    for (const FacePatch& patch : patches) {
      for (const Vec3& point_m : patch.points_m) box.add(point_m);
    }
    centre_m_ = 0.5 * (box.low + box.high);
    radius_m_ = 0.501 * distance(box.low, box.high);
    bins_per_m_ = std::max(kBinsPerRadian * std::ranges::max(wavenumbers_), 16 / radius_m_);
  }

  // Adds the integral of gain * shape * exp(-j k (R - kFarListenerM)), with R the distance to `image_m`.
  void add(const Vec3& image_m, const std::vector<float>& gains, FarPressures& sums) const {
    const Vec3 per_m = bins_per_m_ * unit3(image_m);
    const double first = dot(per_m, centre_m_) - bins_per_m_ * radius_m_;
    std::vector<ModeLanes> bins(2 + static_cast<std::size_t>(2 * radius_m_ * bins_per_m_), ModeLanes::Zero());
    for (std::size_t i = 0; i < patches_.size(); ++i) {
      for (std::size_t point = 0; point < 3; ++point)
        add_to_bins(dot(per_m, patches_[i].points_m[point]) - first, gains[i], strengths_[3 * i + point],
                    bins);
    }
    ModeLanes angles = ModeLanes::Zero();
    for (Index lane = 0; lane < std::ssize(wavenumbers_); ++lane)
      angles[lane] = static_cast<float>(wavenumbers_[lane] / bins_per_m_);
    const ModeLanes cosine = angles.cos();
    const ModeLanes sine = angles.sin();
    ModeLanes real = ModeLanes::Zero();
    ModeLanes imaginary = ModeLanes::Zero();
    for (std::size_t bin = bins.size(); bin-- > 0;) {
      const ModeLanes turned = real * cosine - imaginary * sine + bins[bin];
      imaginary = real * sine + imaginary * cosine;
      real = turned;
    }
    const double lead_m = first / bins_per_m_ + kFarListenerM - norm3(image_m);
    for (Index lane = 0; lane < std::ssize(wavenumbers_); ++lane) {
      // Sharing between bins takes angle^2 / 12 off.
      sums.at(lane) += std::complex<double>(real[lane], imaginary[lane]) *
                       std::polar(1.0 + angles[lane] * angles[lane] / 12, wavenumbers_[lane] * lead_m);
    }
  }

 private:
  const std::vector<FacePatch>& patches_;
  std::vector<ModeLanes> strengths_;
  std::vector<double> wavenumbers_;
  Vec3 centre_m_{};
  double radius_m_ = 0;
  double bins_per_m_ = 0;
};

struct FarDirection {
  Vec3 listener_m{};
  double solid_angle = 0;
  std::size_t first = 0;  // Its places in a mode's directivity. A pole has a whole row.
  std::size_t count = 1;
  std::vector<Viewpoint> viewpoints{};
};

std::vector<FarDirection> far_directions(const VisibleScene& scene, const Workers& workers) {
  constexpr int kSteps = kSpherePolars - 1;
  std::vector<FarDirection> directions;
  for (int row = 0; row <= kSteps; ++row) {
    const double polar = pi * row / kSteps;
    const bool is_pole = row % kSteps == 0;
    const int columns = is_pole ? 1 : kSphereAzimuths;
    for (int column = 0; column < columns; ++column) {
      const Vec2 around = rotate({std::sin(polar), 0}, 2 * pi * column / columns);
      directions.push_back({kFarListenerM * Vec3{around.x, around.y, std::cos(polar)},
                            ring_solid_angle(row, kSteps) / columns,
                            static_cast<std::size_t>(row * kSphereAzimuths + column),
                            static_cast<std::size_t>(kSphereAzimuths / columns)});
    }
  }
  workers.for_each("", directions.size(), [&](std::size_t i) {
    // The horizon counts as above a floor, however high that lies.
    Vec3 listener_m = directions[i].listener_m;
    if (std::abs(listener_m[2]) < 1 && scene.reflectors().is_under_floor(listener_m))
      listener_m = scene.reflectors().image(Route::kFloor, listener_m);
    directions[i].viewpoints = scene.viewpoints(listener_m);
  });
  return directions;
}

// Integrals over the wetted faces of the squares of a batch's shapes, and of their gradients.
struct ShapeSquares {
  using Sums = Eigen::Array<double, kModesAtOnce, 1>;
  Sums value = Sums::Zero();
  Sums gradient = Sums::Zero();

  ShapeSquares(const RadiatingSurface& surface, const std::vector<ModeLanes>& shapes) {
    const double sides = surface.is_thin ? 2 : 1;
    for (std::size_t i = 0; i < surface.triangles.size(); ++i) {
      const double area_m2 = norm3(face_vector_m2(surface, i));
      if (!(area_m2 > 0)) continue;
      const Vec3 first_m =
          surface.nodes_m[surface.triangles[i][1]] - surface.nodes_m[surface.triangles[i][0]];
      const Vec3 second_m =
          surface.nodes_m[surface.triangles[i][2]] - surface.nodes_m[surface.triangles[i][0]];
      const Sums a = shapes[3 * i].cast<double>();
      const Sums b = shapes[3 * i + 1].cast<double>();
      const Sums c = shapes[3 * i + 2].cast<double>();
      value += sides * area_m2 / 12 * (a * a + b * b + c * c + (a + b + c).square());
      gradient += sides / (4 * area_m2) *
                  (dot(second_m, second_m) * (b - a).square() + dot(first_m, first_m) * (c - a).square() -
                   2 * dot(first_m, second_m) * (b - a) * (c - a));
    }
  }
};

// A plane wave of wavenumber K on a wall carries a layer of air 1 / sqrt(K^2 - k^2) thick, which is imaginary
// where it radiates. The body's size blurs k, by as much as gives a piston its reactance at short waves.
std::complex<double> carried_layer_m(double shape_wavenumber_squared, double wavenumber, double breadth_m) {
  const std::complex<double> blurred(wavenumber, -2 / (std::sqrt(pi) * breadth_m));
  return 1.0 / std::sqrt(shape_wavenumber_squared - blurred * blurred);
}

// Sets the frequency and the added mass, and the efficiency of that plane wave.
void load_as_plane_wave(double square, double gradient, double breadth_m, const Air& air, std::size_t mode,
                        AirLoad& load) {
  constexpr int kIterations = 8;
  const double vacuum_hz = load.frequency_hz[mode];
  for (int iteration = 0; iteration < kIterations && square > 0; ++iteration) {
    const double wavenumber = 2 * pi * load.frequency_hz[mode] / air.sound_speed;
    const std::complex<double> layer_m = carried_layer_m(gradient / square, wavenumber, breadth_m);
    load.added_mass[mode] = air.density * square * layer_m.real();
    load.efficiency[mode] = wavenumber * std::abs(layer_m.imag());
    if (air.loading) load.frequency_hz[mode] = vacuum_hz / std::sqrt(loaded_mass(load.added_mass[mode]));
  }
}

// Fills in the batch's directivity, and returns the integral of its square over the sphere in free air.
std::vector<double> radiate_batch(const RadiatingSurface& surface, const VisibleScene& scene,
                                  const std::vector<FarDirection>& directions, const ModeBatch& batch,
                                  const std::vector<ModeLanes>& shapes, const Air& air, AirLoad& load) {
  std::vector<double> wavenumbers;
  for (const std::size_t mode : batch)
    wavenumbers.push_back(2 * pi * load.frequency_hz[mode] / air.sound_speed);
  const double middle = (wavenumbers.front() + wavenumbers.back()) / 2;
  const FacePatches patches(surface, patch_size_m(scene, 2 * pi / (std::ranges::max(wavenumbers) + 1e-9)));
  const VisibleScene::Blend blend = scene.blend(patches.all());
  const FarSources sources(patches.all(), patches.strengths(shapes), wavenumbers);
  const double strength = air.density / (2 * pi);
  std::vector<double> powers(batch.size());
  for (const FarDirection& direction : directions) {
    FarPressures free{};
    sources.add(direction.listener_m, scene.facing_gains(patches.all(), direction.listener_m, middle), free);
    FarPressures heard = scene.is_plain() ? free : FarPressures{};
    for (const Viewpoint& viewpoint : direction.viewpoints) {
      if (!scene.is_plain())
        sources.add(viewpoint.image_m, scene.gains(patches.all(), blend, viewpoint, middle), heard);
    }
    for (std::size_t lane = 0; lane < batch.size(); ++lane) {
      const double mass = air.loading ? loaded_mass(load.added_mass[batch[lane]]) : 1;
      powers[lane] += direction.solid_angle * std::norm(strength * free.at(lane));
      std::fill_n(&load.directivity[batch[lane] * kSpherePolars * kSphereAzimuths + direction.first],
                  direction.count, std::complex<float>(strength / std::sqrt(mass) * heard.at(lane)));
    }
  }
  return powers;
}

void load_batch(const RadiatingSurface& surface, const VisibleScene& scene,
                const std::vector<FarDirection>& directions, const ModeBatch& batch, const Air& air,
                AirLoad& load) {
  // Beyond this wavenumber times the breadth, a beam can fall between the directions.
  constexpr double kNarrowestBeam = 30;
  const std::vector<ModeLanes> shapes = shapes_of_batch(surface, batch);
  const ShapeSquares squares(surface, shapes);
  ModeBatch resolved;
  for (Index lane = 0; lane < std::ssize(batch); ++lane) {
    const std::size_t mode = batch[lane];
    load.frequency_hz[mode] = surface.frequency_hz[mode];
    if (surface.frequency_hz[mode] > load.resolved_below_hz) continue;
    resolved.push_back(mode);
    load_as_plane_wave(squares.value[lane], squares.gradient[lane], scene.breadth_m(), air, mode, load);
  }
  if (directions.empty()) return;
  const std::vector<double> powers =
      resolved.empty() ? std::vector<double>()
                       : radiate_batch(surface, scene, directions, resolved, shapes, air, load);
  for (Index lane = 0; lane < std::ssize(batch); ++lane) {
    const std::size_t mode = batch[lane];
    const double wavenumber = 2 * pi * load.frequency_hz[mode] / air.sound_speed;
    const double square = squares.value[lane];
    if (!(square > 0 && wavenumber > 0)) continue;
    if (lane >= std::ssize(resolved)) {
      load.efficiency[mode] = 1;
    } else if (wavenumber * scene.breadth_m() < kNarrowestBeam ||
               wavenumber * wavenumber * square < 1.5 * squares.gradient[lane]) {
      load.efficiency[mode] = std::pow(wavenumber / air.density, 2) * powers[lane] / square;
    }
    load.loss_factor[mode] = air.density * load.efficiency[mode] * square / wavenumber /
                             (air.loading ? loaded_mass(load.added_mass[mode]) : 1);
  }
}

// With no directions, only the frequencies and the added mass.
AirLoad load_in_batches(const RadiatingSurface& surface, const VisibleScene& scene,
                        const std::vector<FarDirection>& directions, const Air& air, const Workers& workers) {
  AirLoad load = load_on_sphere(surface.frequency_hz.size());
  const std::vector<ModeBatch> batches =
      batches_of_modes(surface.frequency_hz, 2 * air.sound_speed / scene.breadth_m());
  workers.share("radiated power and directivity", batches.size(), [&](std::size_t index) {
    load_batch(surface, scene, directions, batches[index], air, load);
  });
  workers.gather(load.frequency_hz, load.added_mass, load.efficiency, load.loss_factor, load.directivity);
  return load;
}

// A listener's routes, and the distances that they span.
struct NearListener {
  std::vector<Viewpoint> viewpoints;
  double nearest_m = HUGE_VAL;
  double farthest_m = 0;
  double first_tap = 0;
};

// A point source stands for its patch only from some way off.
double distance_from_patch(const FacePatch& patch, std::size_t point, const Vec3& listener_m) {
  const Vec3 ray_m = listener_m - patch.points_m[point];
  return std::sqrt(std::max(dot(ray_m, ray_m), patch.area_m2 / 36));
}

NearListener place_listener(const VisibleScene& scene, const std::vector<FacePatch>& patches,
                            const Vec3& listener_m, double taps_per_m) {
  NearListener listener{scene.viewpoints(listener_m)};
  for (const Viewpoint& viewpoint : listener.viewpoints) {
    for (std::size_t i = 0; i < 3 * patches.size(); ++i) {
      const double distance_m = distance_from_patch(patches[i / 3], i % 3, viewpoint.image_m);
      listener.nearest_m = std::min(listener.nearest_m, distance_m);
      listener.farthest_m = std::max(listener.farthest_m, distance_m);
    }
  }
  listener.nearest_m = std::min(listener.nearest_m, listener.farthest_m);
  listener.first_tap = std::floor(listener.nearest_m * taps_per_m) - Stencil::kBefore - 1;
  return listener;
}

constexpr int kBinsPerTap = 8;

std::vector<ModeLanes> bins_to_taps(const std::vector<ModeLanes>& bins) {
  std::vector<ModeLanes> taps(bins.size() / kBinsPerTap, ModeLanes::Zero());
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    if ((bins[bin] == 0).all()) continue;
    const Stencil stencil(static_cast<double>(bin) / kBinsPerTap);
    for (int i = 0; i < Stencil::kPoints; ++i)
      taps[stencil.first + i] += static_cast<float>(stencil.weights[i]) * bins[bin];
  }
  return taps;
}

}  // namespace

RayleighKernels visible_kernels(const RadiatingSurface& surface, const std::vector<AirPoint>& listeners,
                                const Air& air, const Workers& workers) {
  const double taps_per_m = RayleighKernels::kRateHz / air.sound_speed;
  const VisibleScene scene(surface, air);
  const FacePatches faces(surface, patch_size_m(scene, air.sound_speed / kHighestRadiatedHz));
  const std::vector<FacePatch>& patches = faces.all();
  const VisibleScene::Blend blend = scene.blend(patches);
  RayleighKernels kernels;
  std::vector<NearListener> placed;
  for (const AirPoint& listener : listeners) {
    const NearListener& near = placed.emplace_back(place_listener(scene, patches, listener.at, taps_per_m));
    kernels.delay_s.push_back(near.first_tap / RayleighKernels::kRateHz);
    kernels.taps = std::max<std::size_t>(
        kernels.taps, Stencil(near.farthest_m * taps_per_m - near.first_tap).first + Stencil::kPoints + 1);
  }
  kernels.values.resize(surface.frequency_hz.size() * listeners.size() * kernels.taps);
  const std::vector<ModeBatch> batches =
      batches_of_modes(surface.frequency_hz, 2 * air.sound_speed / scene.breadth_m());
  workers.share("radiating to the listeners", batches.size(), [&](std::size_t index) {
    const ModeBatch& batch = batches[index];
    const std::vector<ModeLanes> strengths = faces.strengths(shapes_of_batch(surface, batch));
    const double wavenumber =
        pi * (surface.frequency_hz[batch.front()] + surface.frequency_hz[batch.back()]) / air.sound_speed;
    for (std::size_t listener = 0; listener < listeners.size(); ++listener) {
      std::vector<ModeLanes> bins(kBinsPerTap * kernels.taps, ModeLanes::Zero());
      for (const Viewpoint& viewpoint : placed[listener].viewpoints) {
        const std::vector<float> gains = scene.gains(patches, blend, viewpoint, wavenumber);
        for (std::size_t i = 0; i < strengths.size(); ++i) {
          const double distance_m = distance_from_patch(patches[i / 3], i % 3, viewpoint.image_m);
          add_to_bins(kBinsPerTap * (distance_m * taps_per_m - placed[listener].first_tap),
                      static_cast<float>(air.density / (2 * pi) * gains[i / 3] / distance_m), strengths[i],
                      bins);
        }
      }
      const std::vector<ModeLanes> taps = bins_to_taps(bins);
      for (Index lane = 0; lane < std::ssize(batch); ++lane) {
        std::ranges::transform(taps,
                               &kernels.values[(batch[lane] * listeners.size() + listener) * kernels.taps],
                               [lane](const ModeLanes& tap) { return tap[lane]; });
      }
    }
  });
  workers.gather(kernels.values);
  return kernels;
}

AirLoad visible_load(const RadiatingSurface& surface, const Air& air, const Workers& workers) {
  const VisibleScene scene(surface, air);
  return load_in_batches(surface, scene, far_directions(scene, workers), air, workers);
}

AirLoad visible_mass(const RadiatingSurface& surface, const Air& air, const Workers& workers) {
  return load_in_batches(surface, VisibleScene(surface, air), {}, air, workers);
}

}  // namespace chladni
