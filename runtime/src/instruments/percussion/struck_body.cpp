#include "instruments/percussion/struck_body.hpp"

#include <algorithm>
#include <utility>

namespace chladni {
namespace {

constexpr std::size_t kMostContacts = 1 + SnareWires::kPlaces;
constexpr std::size_t kFreeMotions = 6;
constexpr std::size_t kBlocksPerShedding = 64;
// Modes are put to rest once they lie 70 dB under the rest of their body, or 120 dB under its loudest moment.
constexpr float kMaskedShare = 1e-7F;
constexpr float kFaintestShare = 1e-12F;

bool has_snares(const StruckBody::Setting& setting) {
  return setting.voice.snares != 0 && setting.body->snares.mass_kg > 0;
}

constexpr std::size_t kRadialPlaces = 16;

// The head on which blows can be moved, or null.
const DrumHead* movable_head(const StruckBody::Setting& setting) {
  if (!setting.movable || setting.strokes.empty() || setting.voice.swing_rad > 0) return nullptr;
  return head_at(*setting.body, {setting.strokes.front().r_m, setting.strokes.front().z_m});
}

std::vector<Patch> patches_of(const StruckBody::Setting& setting) {
  std::vector<Patch> patches;
  for (int side = 0; side < (setting.voice.swing_rad > 0 ? 2 : 1); ++side) {
    for (const Stroke& stroke : setting.strokes)
      patches.push_back({stroke.r_m, stroke.z_m, stroke.angle_rad + side * std::numbers::pi,
                         stroke.radius_m / setting.voice.scale});
  }
  if (const DrumHead* head = movable_head(setting)) {
    Patch patch = patches.front();
    for (std::size_t i = 0; i < kRadialPlaces; ++i) {
      patch.r_m = 0.92 * head->radius_m * static_cast<double>(i) / (kRadialPlaces - 1);
      patches.push_back(patch);
    }
  }
  if (has_snares(setting)) std::ranges::copy(SnareWires::patches(*setting.body), std::back_inserter(patches));
  return patches;
}

// A free solid recoils, which the striker feels as if it were itself lighter.
double reduced_mass_kg(const Stroke& stroke, const Revolution& body, double scale) {
  if (body.inertia_kg_m2 == 0) return stroke.mass_kg;
  const Meridian::Piece& piece = body.meridian.pieces[body.meridian.locate(stroke.r_m, stroke.z_m).piece];
  const double along_r = piece.to_r - piece.from_r;
  const double along_z = piece.to_z - piece.from_z;
  const double arm_m =
      (stroke.r_m * along_r + (stroke.z_m - body.centroid_m) * along_z) / std::hypot(along_r, along_z);
  return 1 /
         (1 / stroke.mass_kg + (1 / body.mass_kg + arm_m * arm_m / body.inertia_kg_m2) / std::pow(scale, 3));
}

float product(std::span<const Tile> a, std::span<const Tile> b) {
  float sum = 0;
  for (std::size_t i = 0; i < a.size() * kLanes; ++i)
    sum += a[i / kLanes][i % kLanes] * b[i / kLanes][i % kLanes];
  return sum;
}

float twice_energy(std::span<const ModeTile> tiles) {
  Tile sums{};
  for (const ModeTile& tile : tiles) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) sums[lane] += twice_energy(tile, lane);
  }
  return sum_of_lanes(sums);
}

}  // namespace

StruckBody::StruckBody(const Setting& setting)
    : rate_hz_(setting.rate_hz),
      kernels_(setting.kernels),
      strokes_(setting.strokes),
      force_n_(setting.force_n),
      patches_(patches_of(setting)),
      movable_(movable_head(setting) != nullptr),
      modes_(select_voice_modes(setting.database.elastic, *setting.body, setting.voice.scale, patches_,
                                rate_hz_)),
      hearing_(setting.body, setting.voice, modes_, setting.database.listeners, rate_hz_),
      tension_(*setting.body, modes_, setting.voice.scale, rate_hz_),
      listeners_(setting.database.listeners.size()),
      tiles_(modes_.tiles()) {
  const Revolution& body = *setting.body;
  const Voice& voice = setting.voice;
  for (std::size_t i = 0; i < modes(); ++i) {
    tiles_[i / kLanes].spring[i % kLanes] = static_cast<float>(modes_.modes[i].oscillator.spring);
    tiles_[i / kLanes].loss[i % kLanes] = static_cast<float>(modes_.modes[i].oscillator.loss);
  }
  for (Stroke& stroke : strokes_) {
    if (setting.database.rigid.size() >= kFreeMotions)
      stroke.mass_kg = reduced_mass_kg(stroke, body, voice.scale);
  }
  if (voice.swing_rad > 0 && !strokes_.empty()) {
    const Stroke& stroke = strokes_.front();
    const double reach_m =
        voice.scale * std::max(0.5 * stroke.r_m + 1e-3, 0.75 * std::abs(voice.pivot_z_m - stroke.z_m));
    // A bell that swings only a little gets a clapper that hangs close, or it would never be struck.
    const double clearance_rad =
        std::clamp(std::atan2(voice.scale * stroke.r_m - stroke.radius_m, reach_m), 0.05, 0.45);
    swing_.emplace(voice, std::min(clearance_rad, 0.45 * voice.swing_rad), reach_m);
  }
  const std::size_t sets = (swings() ? 2 : 1) * listeners_;
  tails_.resize(sets * tiles_.size());
  feedthrough_.resize(sets * kMostContacts);
  for (std::size_t set = 0; set < sets; ++set)
    hearing_.aim(set % listeners_, 0, std::span(tails_).subspan(set * tiles_.size(), tiles_.size()));
  for (const DrumHead& head : body.heads) {
    Overtones& overtones = overtones_.emplace_back();
    overtones.smoothing =
        modes() > 0 ? static_cast<float>(-std::expm1(-0.6 * modes_.modes.back().oscillator.angle)) : 1;
    for (std::size_t listener = 0; listener < listeners_; ++listener) {
      // A head that faces away is heard from the floor and the walls, which are not modelled, or not at all.
      const double facing = (1 + (head.z_m < 0 ? -0.6 : 0.6) * hearing_.elevation(listener)) / 1.6;
      overtones.gains.push_back(
          static_cast<float>(facing * body.air_density_kg_m3 /
                             (2 * std::numbers::pi * voice.scale * head.surface_density_kg_m2 *
                              std::max(head.radius_m, distance_m(listener)))));
    }
  }
  for (const Patch& patch : patches_)
    head_of_.push_back(head_at(body, patch) != nullptr ? head_at(body, patch) - body.heads.data()
                                                       : body.heads.size());
  if (!has_snares(setting)) return;
  // Each place is solved alone. Counting what its neighbours can add as its own keeps that stable.
  const std::span<const Touch> places = std::span(modes_.touches).last(SnareWires::kPlaces);
  SnareWires::Places compliance_m_n{};
  for (std::size_t i = 0; i < places.size(); ++i) {
    for (const Touch& other : places) compliance_m_n[i] += std::abs(product(places[i].shape, other.shape));
  }
  snares_.emplace(body.snares, compliance_m_n, rate_hz_);
}

double StruckBody::energy_j() const { return twice_energy(tiles_) / 2; }

void StruckBody::strike(std::size_t stroke, double velocity, std::size_t sample, std::optional<float> place) {
  if (velocity == 0) return;
  if (swing_) return swing_->ring(0.6 + 0.4 * velocity);
  // Of two blows at one moment, the harder counts.
  if (waiting_ && waiting_->strength > velocity * std::sqrt(velocity)) return;
  const std::size_t touch =
      place && movable_ ? strokes_.size() + std::lround(*place * (kRadialPlaces - 1)) : stroke;
  waiting_ = Blow{stroke, touch, velocity * std::sqrt(velocity), sample};
}

void StruckBody::release() {
  if (swing_) swing_->ring(0);
}

void StruckBody::silence() {
  for (ModeTile& tile : tiles_) tile.d = tile.v = {};
  tension_.update(tiles_);
  if (snares_) snares_->reset();
  if (swing_) swing_->stop();
  for (Overtones& overtones : overtones_) overtones.lows = {};
  awake_ = force_left_ = 0;
  loudest_ = 0;
  waiting_.reset();
  blow_ = {};
  hammer_ = {};
}

void StruckBody::aim(std::size_t set, double swing_rad) {
  for (std::size_t listener = 0; listener < listeners_; ++listener)
    hearing_.aim(listener, swing_rad,
                 std::span(tails_).subspan((set * listeners_ + listener) * tiles_.size(), awake_));
}

void StruckBody::wake() {
  if (awake_ == tiles_.size()) return;
  awake_ = tiles_.size();
  tension_.update(tiles_);
  for (std::size_t set = 0; set < 2 && swing_; ++set) aim(set, swing_->angle_rad(0));
}

// The gains on d and v give a mode's acceleration only together with the force that acts on it now.
void StruckBody::find_feedthrough() {
  for (std::size_t place = 0; place < feedthrough_.size(); ++place) {
    const std::size_t contact = place % kMostContacts;
    if (contact > 0 && !snares_) continue;
    const Touch& touch =
        modes_.touches[contact == 0 ? blow_.touch : patches_.size() - kMostContacts + contact];
    const TailTile* tails = tails_.data() + place / kMostContacts * tiles_.size();
    Tile sums{};
    for (std::size_t i = 0; i < tiles_.size(); ++i) {
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        sums[lane] -= tails[i].of_d[lane] * touch.shape[i][lane] / (tiles_[i].spring[lane] + 1e-20F);
    }
    feedthrough_[place].wanted = sum_of_lanes(sums);
  }
}

void StruckBody::begin(const Blow& blow) {
  const Stroke& stroke = strokes_[blow.stroke];
  blow_ = blow;
  force_left_ = swing_ ? 0 : force_n_->size();
  if (force_left_ == 0)
    hammer_ = Hammer(stroke.mass_kg, {stroke.stiffness, stroke.exponent, stroke.relaxation_s},
                     (swing_ ? 1 : stroke.speed_m_s) * blow.strength, rate_hz_);
  find_feedthrough();
  for (Feedthrough& gain : feedthrough_) gain.now = gain.wanted;
}

// Along the outward normal, as the displacement is. A striker comes from outside.
double StruckBody::striker_force(double felt_m, double compliance_m_n) {
  if (force_left_ > 0) return -blow_.strength * (*force_n_)[force_n_->size() - force_left_--];
  if (!hammer_.is_flying()) return 0;
  const double force_n = hammer_.step(-felt_m, compliance_m_n);
  if (swing_ && !hammer_.is_flying()) swing_->rebound(std::max(0.0, -hammer_.speed_m_s()));
  return -force_n;
}

void StruckBody::hear_overtones(std::span<const float> forces, std::size_t sample,
                                std::span<Tile* const> sums) {
  for (std::size_t head = 0; head < overtones_.size(); ++head) {
    Overtones& overtones = overtones_[head];
    float force = head_of_[blow_.touch] == head ? forces[0] : 0;
    for (std::size_t contact = 1; contact < forces.size() && head + 1 == overtones_.size(); ++contact)
      force += forces[contact];
    for (float& low : overtones.lows) {
      low += overtones.smoothing * (force - low);
      force -= low;
    }
    for (std::size_t set = 0; set < sums.size(); ++set)
      sums[set][sample][0] += overtones.gains[set % listeners_] * force;
  }
}

void StruckBody::step_touched(std::span<Tile* const> sums) {
  const std::size_t contacts = snares_ ? kMostContacts : 1;
  std::array<const Tile*, kMostContacts> shapes{};
  for (std::size_t i = 1; i < contacts; ++i)
    shapes[i] = modes_.touches[patches_.size() - kMostContacts + i].shape.data();
  for (std::size_t sample = 0; sample < kBlock; ++sample) {
    if (waiting_ && waiting_->sample <= sample) begin(*std::exchange(waiting_, std::nullopt));
    const Touch& touch = modes_.touches[blow_.touch];
    shapes[0] = touch.shape.data();
    const std::size_t first = hammer_.is_flying() || force_left_ > 0 ? 0 : 1;
    const std::span<const Tile* const> touching = std::span(shapes).subspan(first, contacts - first);
    std::array<float, kMostContacts> felt{};
    std::array<float, kMostContacts> forces{};
    kernels_.coast_and_feel(awake(), touching, felt.data() + first);
    forces[0] = static_cast<float>(striker_force(felt[0], touch.compliance_m_n));
    if (snares_) std::ranges::copy(snares_->step({felt[1], felt[2], felt[3], felt[4]}), forces.begin() + 1);
    kernels_.push_and_hear(
        {awake(), touching, forces.data() + first, tails_.data(), tiles_.size(), sums, sample});
    for (std::size_t set = 0; set < sums.size(); ++set) {
      for (std::size_t i = first; i < contacts; ++i) {
        Feedthrough& gain = feedthrough_[set * kMostContacts + i];
        gain.now += (gain.wanted - gain.now) / (kBlocksPerTension * kBlock);
        sums[set][sample][0] += gain.now * forces[i];
      }
    }
    hear_overtones(std::span(forces).first(contacts), sample, sums);
  }
}

void StruckBody::shed_modes() {
  const float energy = twice_energy(awake());
  loudest_ = std::max(loudest_, energy);
  if (hammer_.is_flying() || force_left_ > 0 || waiting_) return;
  // Snares keep feeding every mode, until they lie still with the head.
  if (snares_ && energy > kFaintestShare * 100 * loudest_) return;
  while (awake_ > 0 && (snares_ || twice_energy(awake().last(kInterleave)) <=
                                       std::max(kMaskedShare * energy, kFaintestShare * loudest_))) {
    for (ModeTile& tile : awake().last(kInterleave)) tile.d = tile.v = {};
    awake_ -= kInterleave;
  }
  if (awake_ > 0) return;
  loudest_ = 0;
  if (snares_) snares_->reset();
}

void StruckBody::step(std::size_t block, std::span<Tile* const> sums) {
  if (swing_ && swing_->is_moving()) {
    if (const std::optional<Swing::Impact> impact = swing_->advance(kBlock / rate_hz_))
      waiting_ = Blow{0, impact->side > 0 ? 0 : strokes_.size(), impact->speed_m_s, 0};
  }
  if (waiting_) wake();
  if (awake_ == 0) return;
  const bool touched = waiting_ || hammer_.is_flying() || force_left_ > 0 || snares_ ||
                       std::ranges::any_of(overtones_, [](const Overtones& head) {
                         return std::abs(head.lows[0]) + std::abs(head.lows[1]) > 1e-9F;
                       });
  const bool turned = swing_ && block % kBlocksPerTurn == 0;
  if (turned) aim(block / kBlocksPerTurn % 2, swing_->angle_rad(kBlocksPerTurn * kBlock / rate_hz_));
  const bool stretched = !overtones_.empty() && block % kBlocksPerTension == 0;
  if (stretched) tension_.update(awake());
  if (touched && (turned || (stretched && hammer_.is_flying()))) find_feedthrough();
  if (touched) {
    step_touched(sums);
  } else {
    static constexpr std::array<float, kBlock> kNoForce{};
    kernels_.step_body({awake(), nullptr, kNoForce.data(), 1, tails_.data(), tiles_.size(), sums, nullptr});
  }
  if (block % kBlocksPerShedding == 0) shed_modes();
}

}  // namespace chladni
