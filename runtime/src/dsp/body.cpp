#include "dsp/body.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace chladni {
namespace {

constexpr std::size_t kBlocksBetweenMoves = 16;

}  // namespace

Body::Body(const BodyModes& modes, const RadiationDesign& radiation, bool coupled, const Kernels& kernels)
    : kernels_(kernels),
      stride_(round_up(modes.ports(), kLanes)),
      unit_gain_(!coupled && modes.ports() == 1),
      modes_(round_up(modes.modes.size(), kLanes * kInterleave) / kLanes),
      gains_(modes.ports(), modes_.size() * kLanes),
      shapes_(coupled ? modes.modes.size() : 0, modes.ports()),
      modes_ahead_(coupled ? kBlock * gains_.columns() : 0),
      ports_ahead_(kBlock * stride_),
      tails_(radiation.listeners.size() * modes_.size()),
      tail_sums_(radiation.listeners.size()),
      // A few ports are packed tightly. Many are padded to whole tiles, which keeps their loads aligned.
      history_stride_(2 * modes.ports() > stride_ ? stride_ : modes.ports()) {
  for (std::size_t mode = 0; mode < modes.modes.size(); ++mode) {
    const std::size_t tile = mode / kLanes;
    const std::size_t lane = mode % kLanes;
    modes_[tile].spring[lane] = static_cast<float>(modes.modes[mode].oscillator.spring);
    modes_[tile].loss[lane] = static_cast<float>(modes.modes[mode].oscillator.loss);
    for (std::size_t port = 0; port < modes.ports(); ++port) {
      gains_(port, mode) = static_cast<float>(modes.modes[mode].gain * modes.shapes(mode, port));
      if (coupled) shapes_(mode, port) = static_cast<float>(modes.shapes(mode, port));
    }
    const double scale = unit_gain_ ? gains_(0, mode) : 1;
    for (std::size_t listener = 0; listener < radiation.listeners.size(); ++listener) {
      const Tail& tail = radiation.listeners[listener].tails[mode];
      tails_[listener * modes_.size() + tile].of_d[lane] = static_cast<float>(scale * tail.of_d);
      tails_[listener * modes_.size() + tile].of_v[lane] = static_cast<float>(scale * tail.of_v);
    }
  }
  for (TileBlock& sums : tail_sums_) tail_places_.push_back(sums.data());
  for (const ListenerDesign& design : radiation.listeners) {
    head_length_ = design.head.rows();
    Ear& ear = ears_.emplace_back();
    ear.delay = design.delay;
    ear.pending.resize(std::bit_ceil(design.delay + head_length_ + 1));
    ear.taps.resize(round_up(head_length_ * history_stride_, kLanes));
    for (std::size_t n = 0; n < head_length_; ++n) {
      for (std::size_t port = 0; port < modes.ports(); ++port) {
        ear.taps[(head_length_ - 1 - n) * history_stride_ + port] = static_cast<float>(design.head(n, port));
      }
    }
  }
  history_.resize((head_length_ + (kBlocksBetweenMoves + 1) * kBlock) * history_stride_ + kLanes);
}

void Body::remember(const float* forces) {
  const std::size_t past = head_length_ - 1;
  history_start_ += kBlock;
  if (history_start_ > kBlocksBetweenMoves * kBlock) {
    std::copy_n(history_.data() + history_start_ * history_stride_, past * history_stride_, history_.data());
    history_start_ = 0;
  }
  float* newest = history_.data() + (history_start_ + past) * history_stride_;
  for (std::size_t n = 0; n < kBlock; ++n) {
    // A whole tile is quicker to copy than a part. What overshoots is overwritten, or meets taps of zero.
    for (std::size_t port = 0; port < history_stride_; port += kLanes) {
      std::memcpy(newest + n * history_stride_ + port, forces + n * stride_ + port, sizeof(Tile));
    }
  }
}

void Body::step(const float* forces, float* pressures) {
  const bool coupled = !modes_ahead_.empty();
  std::ranges::fill(tail_sums_, TileBlock{});
  kernels_.step_body({modes_, unit_gain_ ? nullptr : &gains_, forces, stride_, tails_.data(), modes_.size(),
                      std::span(tail_places_).first(pressures != nullptr ? ears_.size() : 0),
                      coupled ? modes_ahead_.data() : nullptr});
  if (coupled) kernels_.combine(modes_ahead_.data(), gains_.columns(), shapes_, ports_ahead_.data());
  if (ears_.empty() || pressures == nullptr) return;
  remember(forces);
  for (std::size_t listener = 0; listener < ears_.size(); ++listener) {
    Ear& ear = ears_[listener];
    TileBlock head{};
    kernels_.convolve(history_.data() + history_start_ * history_stride_, history_stride_, ear.taps, head);
    const std::size_t mask = ear.pending.size() - 1;
    for (std::size_t n = 0; n < kBlock; ++n, ++ear.cursor) {
      ear.pending[(ear.cursor + ear.delay + head_length_) & mask] = sum_of_lanes(tail_sums_[listener][n]);
      ear.pending[(ear.cursor + ear.delay) & mask] += sum_of_lanes(head[n]);
      pressures[listener * kBlock + n] = ear.pending[ear.cursor & mask];
    }
  }
}

void Body::reset() {
  for (ModeTile& tile : modes_) tile.d = tile.v = {};
  std::ranges::fill(ports_ahead_, 0);
  std::ranges::fill(history_, 0);
  history_start_ = 0;
  for (Ear& ear : ears_) std::ranges::fill(ear.pending, 0);
}

double Body::energy_j(const BodyModes& modes, std::vector<double>& now, std::vector<double>& before) const {
  now.assign(modes.ports(), 0);
  before.assign(modes.ports(), 0);
  double energy = 0;
  for (std::size_t mode = 0; mode < modes.modes.size(); ++mode) {
    const ModeTile& tile = modes_[mode / kLanes];
    const double scale = unit_gain_ ? gains_(0, mode) : 1;
    const double d = scale * tile.d[mode % kLanes];
    const double v = scale * tile.v[mode % kLanes];
    energy += (v * v + tile.spring[mode % kLanes] * d * (d - v)) / (2 * modes.modes[mode].gain);
    for (std::size_t port = 0; port < modes.ports(); ++port) {
      now[port] += modes.shapes(mode, port) * d;
      before[port] += modes.shapes(mode, port) * (d - v);
    }
  }
  return energy;
}

}  // namespace chladni
