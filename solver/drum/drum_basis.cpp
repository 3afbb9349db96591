#include "solver/drum/drum_basis.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace chladni {
namespace {

// An estimate of what hoops, lugs and stands take from a shell.
constexpr double kFittingsLossFactor = 0.008;

// The zeros of J_m up to `largest`, and at least two.
std::vector<double> bessel_zeros(int m, double largest) {
  std::vector<double> zeros;
  // They lie above m, and more than 1 apart.
  for (int step = m + 1; step < largest || zeros.size() < 2; ++step) {
    double low = step;
    double high = step + 1;
    const bool rising = jn(m, low) < 0;
    if (rising == (jn(m, high) < 0)) continue;
    for (int i = 0; i < 45; ++i) ((jn(m, (low + high) / 2) < 0) == rising ? low : high) = (low + high) / 2;
    zeros.push_back(low);
  }
  return zeros;
}

void append_pieces(Meridian& meridian, Vec2 from, Vec2 to, double longest_m) {
  const int count = static_cast<int>(std::ceil(norm(to - from) / longest_m));
  for (int i = 0; i < count; ++i) {
    const Vec2 start = mix(from, to, 1.0 * i / count);
    const Vec2 end = i + 1 == count ? to : mix(from, to, (i + 1.0) / count);
    meridian.pieces.push_back({start.x, start.y, end.x, end.y});
  }
}

// The Bessel functions reach this far past the shortest wave, for the air couples each to its neighbours.
double reach(double wavenumber, double radius_m) { return 1.15 * wavenumber * radius_m + 5 * pi; }

}  // namespace

class DrumBasis::Builder {
 public:
  explicit Builder(const Meridian& meridian) : meridian_(meridian) {}

  // A head's mass ties each of its motions to the shell's. `with_lift` is their product with (r / R)^m.
  void add(const Motion& motion, double mass, std::array<double, 2> with_lift = {},
           std::array<double, 2> lift = {}) {
    rows_.push_back({motion, mass, with_lift, lift, std::vector<double>(meridian_.samples()), {}});
  }

  void set(std::size_t first, std::size_t end,
           const std::function<double(std::size_t sample, Vec2 at)>& normal) {
    for (std::size_t i = first; i < end; ++i)
      rows_.back().normal[i] = normal(i, sample_position(meridian_, i));
  }

  void set_tangential(std::size_t sample, double along, double around) {
    std::vector<double>& values = rows_.back().tangential;
    values.resize(2 * meridian_.samples());
    values[2 * sample] = along;
    values[2 * sample + 1] = around;
  }

  [[nodiscard]] Motions finish(std::array<double, 2> lift_mass, bool has_shell) const {
    const Index count = std::ssize(rows_);
    Motions motions{{},
                    MatrixXd(meridian_.samples(), count),
                    MatrixXd::Zero(has_shell ? 2 * std::ssize(rows_.front().normal) : 0, count),
                    MatrixXd::Zero(count, count)};
    for (Index i = 0; i < count; ++i) {
      const Row& a = rows_[i];
      motions.all.push_back(a.motion);
      std::ranges::copy(a.normal, &motions.normal(0, i));
      std::ranges::copy(a.tangential, motions.tangential.col(i).begin());
      motions.mass(i, i) = a.mass;
      for (Index place = 0; place < 2 * count; ++place) {
        const Row& b = rows_[place / 2];
        const std::size_t h = place % 2;
        motions.mass(i, place / 2) += a.with_lift.at(h) * b.lift.at(h) +
                                      a.lift.at(h) * (b.with_lift.at(h) + lift_mass.at(h) * b.lift.at(h));
      }
    }
    return motions;
  }

 private:
  struct Row {
    Motion motion;
    double mass;
    std::array<double, 2> with_lift;
    std::array<double, 2> lift;
    std::vector<double> normal;
    std::vector<double> tangential;
  };

  const Meridian& meridian_;
  std::vector<Row> rows_;
};

double bending_stiffness(const Head& head) {
  return head.film.E_L * std::pow(head.thickness_m, 3) / (12 * (1 - head.film.nu_LR * head.film.nu_LR));
}

double head_wavenumber(const Head& head, const Air& air, double frequency_hz) {
  const double omega = 2 * pi * frequency_hz;
  const double bending = bending_stiffness(head);
  double k = omega * std::sqrt(head.surface_density_kg_m2 / head.tension_n_m);
  for (int round = 0; round < 12; ++round) {
    const double inertia =
        omega * omega * (head.surface_density_kg_m2 + (air.loading ? 2 * air.density / k : 0));
    k = std::sqrt(2 * inertia /
                  (head.tension_n_m + std::sqrt(std::pow(head.tension_n_m, 2) + 4 * bending * inertia)));
  }
  return k;
}

DrumBasis::DrumBasis(const Drum& drum, const CircumferentialModes& shell, const Air& air, double top_hz)
    : drum_(drum), shell_(shell), air_(air), top_hz_(top_hz), wavenumber_(2 * pi * top_hz / air.sound_speed) {
  for (const Head& head : drum.heads) wavenumber_ = std::max(wavenumber_, head_wavenumber(head, air, top_hz));
  const auto piece_m = [this](double radius_m) { return 2.4 * radius_m / reach(wavenumber_, radius_m); };
  if (drum.rim(1).x > 0) append_pieces(meridian_, {0, drum.rim(1).y}, drum.rim(1), piece_m(drum.rim(1).x));
  wall_start_ = meridian_.samples();
  for (std::size_t i = drum.wall.size() - 1; i > 0; --i)
    append_pieces(meridian_, drum.wall[i], drum.wall[i - 1],
                  std::min(drum.rim(0).x / 2, 2.4 / std::max(shell.wavenumber_m, 1.0)));
  wall_end_ = meridian_.samples();
  append_pieces(meridian_, drum.rim(0), {0, 0}, piece_m(drum.rim(0).x));
  if (!drum.shell) return;
  for (std::size_t i = wall_start_; i < wall_end_; ++i)
    on_shell_.push_back(shell.section.locate(sample_position(meridian_, i)));
  for (std::size_t end = 0; end < drum.heads.size(); ++end)
    on_shell_.push_back(shell.section.locate(drum.rim(end)));
}

int DrumBasis::harmonics() const {
  double highest = 2 * pi * top_hz_ / air_.sound_speed * meridian_.radius_m();
  for (std::size_t end = 0; end < drum_.heads.size(); ++end)
    highest = std::max(highest, head_wavenumber(drum_.heads[end], air_, top_hz_) * drum_.rim(end).x);
  for (const CircumferentialMode& mode : shell_.all) {
    if (mode.frequency_hz < 1.1 * top_hz_) highest = std::max<double>(highest, mode.harmonic);
  }
  return 2 + static_cast<int>(highest);
}

void DrumBasis::add_disc(std::size_t end, int m, Builder& builder) const {
  const double radius_m = drum_.rim(end).x;
  const double area = radius_m * radius_m;
  const auto set = [&](const std::function<double(double)>& shape) {
    builder.set(end == 0 ? wall_end_ : 0, end == 0 ? meridian_.samples() : wall_start_,
                [&](std::size_t, Vec2 at) { return shape(at.x / radius_m); });
  };
  if (end == drum_.heads.size()) {
    // The opening has no mass but the air's. A film of that keeps the matrix definite where the mesh is too
    // coarse.
    const double film = 1e-5 * air_.density * radius_m * area;
    for (const double zero : bessel_zeros(m, 2 * pi * (1.3 * top_hz_ / air_.sound_speed * radius_m + 1.5))) {
      builder.add({}, film);
      set([=](double x) { return jn(m, zero * x); });
    }
    // The flow is fastest at the rim.
    for (const int power : {m, m + 10}) {
      builder.add({}, film);
      set([=](double x) { return std::pow(x, power); });
    }
    return;
  }
  const Head& head = drum_.heads[end];
  int number = 0;
  for (const double zero : bessel_zeros(m, reach(head_wavenumber(head, air_, top_hz_), radius_m))) {
    const double k2 = zero * zero / area;
    const double edge = jn(m + 1, zero);
    const double slope = k2 * area * edge * edge / 2;
    const double bending = bending_stiffness(head) * k2;
    std::array<double, 2> with_lift{};
    with_lift.at(end) = head.surface_density_kg_m2 * area * edge / zero;
    builder.add({static_cast<Motion::Part>(end), ++number, slope * (head.tension_n_m + bending),
                 slope * (head.loss_factor * head.tension_n_m + head.film.loss_factor * bending), slope},
                head.surface_density_kg_m2 * slope / k2, with_lift);
    set([=](double x) { return jn(m, zero * x); });
  }
}

// A rim that rises carries the head with it as (r / R)^m. The little tension that this stores is given back
// by the shell's own compression, and both are left out.
void DrumBasis::add_shell(int m, Builder& builder) const {
  const double scale = std::sqrt(turn_weight(m));
  for (const CircumferentialMode& mode : shell_.all) {
    if (mode.harmonic != m) continue;
    std::array<double, 2> lift{};
    for (std::size_t end = 0; end < drum_.heads.size(); ++end)
      lift.at(end) = (end == 0 ? scale : -scale) *
                     shell_.displacement(mode, on_shell_[wall_end_ - wall_start_ + end])[2];
    const double stiffness = std::pow(2 * pi * mode.frequency_hz, 2);
    builder.add(
        {Motion::Part::kShell, mode.circles, stiffness, (mode.loss_factor + kFittingsLossFactor) * stiffness},
        1, {}, lift);
    builder.set(0, meridian_.samples(), [&](std::size_t sample, Vec2 at) {
      if (sample < wall_start_ || sample >= wall_end_) {
        const std::size_t end = sample < wall_start_ ? 1 : 0;
        return lift.at(end) * std::pow(at.x / drum_.rim(end).x, m);
      }
      const std::array<double, 3> moved = shell_.displacement(mode, on_shell_[sample - wall_start_]);
      return scale * dot(outward(meridian_.pieces[sample / Meridian::kSamples]), {moved[0], moved[2]});
    });
    for (std::size_t sample = wall_start_; sample < wall_end_; ++sample) {
      const Meridian::Piece& piece = meridian_.pieces[sample / Meridian::kSamples];
      const auto [r, theta, z] = shell_.displacement(mode, on_shell_[sample - wall_start_]);
      builder.set_tangential(sample, scale * dot(unit(end_of(piece) - start_of(piece)), {r, z}),
                             scale * theta);
    }
  }
}

Motions DrumBasis::motions(int m) const {
  Builder builder(meridian_);
  std::array<double, 2> lift_mass{};
  for (std::size_t end = 0; end < drum_.heads.size(); ++end) {
    add_disc(end, m, builder);
    lift_mass.at(end) = drum_.heads[end].surface_density_kg_m2 * std::pow(drum_.rim(end).x, 2) / (2 * m + 2);
  }
  add_shell(m, builder);
  if (drum_.is_open() && air_.loading) add_disc(1, m, builder);
  if (drum_.vent_area_m2 > 0 && air_.loading && m == 0) {
    // A vent is small beside any wave that it affects, so its flow is spread over the whole wall.
    const std::vector<double> weights = sample_weights(meridian_);
    double wall = 0;
    for (std::size_t i = wall_start_; i < wall_end_; ++i) wall += weights[i];
    builder.add({Motion::Part::kVent},
                2 * pi * wall * wall * air_.density * drum_.vent_length_m / drum_.vent_area_m2);
    builder.set(wall_start_, wall_end_, [](std::size_t, Vec2) { return 1.0; });
  }
  return builder.finish(lift_mass, drum_.shell.has_value());
}

}  // namespace chladni
