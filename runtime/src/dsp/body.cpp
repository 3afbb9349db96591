#include "dsp/body.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace chladni {

Body::Body(const BodyModes& modes, const RadiationDesign& radiation)
    : stride_(round_up(modes.ports(), kLanes)),
      unit_gain_(modes.keys.rows() == 0 && modes.ports() == 1),
      bank_(modes.modes.size(), radiation.listeners.size()),
      input_weights_(modes.ports(), bank_.size()),
      output_weights_(modes.keys.rows() > 0 ? modes.modes.size() : 0, modes.ports()),
      modes_ahead_(modes.keys.rows() > 0 ? kBlock * bank_.size() : 0),
      ports_ahead_(kBlock * stride_),
      tail_sums_(radiation.listeners.size()),
      // A few ports are packed tightly. Many are padded to whole tiles, which keeps their loads aligned.
      history_stride_(2 * modes.ports() > stride_ ? stride_ : modes.ports()) {
  for (std::size_t mode = 0; mode < modes.modes.size(); ++mode) {
    bank_.tune(mode, modes.modes[mode].oscillator);
    for (std::size_t port = 0; port < modes.ports(); ++port) {
      input_weights_(port, mode) = static_cast<float>(modes.modes[mode].gain * modes.shapes(mode, port));
      if (!modes_ahead_.empty()) output_weights_(mode, port) = static_cast<float>(modes.shapes(mode, port));
    }
    for (std::size_t i = 0; i < radiation.listeners.size(); ++i)
      bank_.set_tail(i, mode, radiation.listeners[i].tails[mode], unit_gain_ ? input_weights_(0, mode) : 1);
  }
  for (TileBlock& sums : tail_sums_) tail_places_.push_back(sums.data());
  if (LateFilters::pays(radiation)) late_.emplace(radiation);
  for (const ListenerDesign& design : radiation.listeners) {
    head_length_ = design.head.rows();
    early_length_ = late_ ? LateFilters::kFirstTap : head_length_;
    ListenerFilter& filter = filters_.emplace_back();
    filter.delay = design.delay;
    filter.pending.resize(std::bit_ceil(design.delay + std::max(head_length_ + 1, 2 * kBins)));
    filter.taps.resize(round_up(early_length_ * history_stride_, kLanes));
    for (std::size_t n = 0; n < early_length_; ++n) {
      for (std::size_t port = 0; port < modes.ports(); ++port) {
        filter.taps[(early_length_ - 1 - n) * history_stride_ + port] =
            static_cast<float>(design.head(n, port));
      }
    }
  }
  history_.resize((early_length_ + (kBlocksBetweenMoves + 1) * kBlock) * history_stride_ + kLanes);
}

void Body::append_history(const float* forces) {
  const std::size_t past = early_length_ - 1;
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

void Body::add_late_sound() {
  for (std::size_t listener = 0; listener < filters_.size(); ++listener) {
    ListenerFilter& filter = filters_[listener];
    const std::span<const float> coming = late_->coming(listener);
    // In two runs, up to the ring's end and from its start.
    const std::size_t first = (filter.cursor + filter.delay) & (filter.pending.size() - 1);
    const std::size_t run = std::min(coming.size(), filter.pending.size() - first);
    for (std::size_t n = 0; n < run; ++n) filter.pending[first + n] += coming[n];
    for (std::size_t n = run; n < coming.size(); ++n) filter.pending[n - run] += coming[n];
  }
}

void Body::step(const float* forces, float* pressures) {
  const bool coupled = !modes_ahead_.empty();
  std::ranges::fill(tail_sums_, TileBlock{});
  kernels_.step_body(
      bank_, {forces, std::span(tail_places_).first(pressures != nullptr ? filters_.size() : 0), stride_,
              unit_gain_ ? nullptr : &input_weights_, coupled ? modes_ahead_.data() : nullptr});
  if (coupled) kernels_.combine(modes_ahead_.data(), bank_.size(), output_weights_, ports_ahead_.data());
  if (filters_.empty() || pressures == nullptr) return;
  append_history(forces);
  for (std::size_t listener = 0; listener < filters_.size(); ++listener) {
    ListenerFilter& filter = filters_[listener];
    TileBlock head{};
    kernels_.convolve(history_.data() + history_start_ * history_stride_, history_stride_, filter.taps, head);
    const std::size_t mask = filter.pending.size() - 1;
    for (std::size_t n = 0; n < kBlock; ++n, ++filter.cursor) {
      filter.pending[(filter.cursor + filter.delay + head_length_) & mask] +=
          sum_of_lanes(tail_sums_[listener][n]);
      filter.pending[(filter.cursor + filter.delay) & mask] += sum_of_lanes(head[n]);
      pressures[listener * kBlock + n] = std::exchange(filter.pending[filter.cursor & mask], 0);
    }
  }
  if (late_ && late_->take(forces, stride_)) add_late_sound();
}

void Body::reset() {
  bank_.stop();
  std::ranges::fill(ports_ahead_, 0);
  std::ranges::fill(history_, 0);
  history_start_ = 0;
  for (ListenerFilter& filter : filters_) std::ranges::fill(filter.pending, 0);
  if (late_) late_->reset();
}

double Body::energy_j(const BodyModes& modes, std::vector<std::array<double, 2>>& bridge) const {
  bridge.assign(modes.keys.rows(), {});
  double energy = 0;
  for (std::size_t mode = 0; mode < modes.modes.size(); ++mode) {
    const double scale = unit_gain_ ? input_weights_(0, mode) : 1;
    const double d = scale * bank_.d[mode];
    const double v = scale * bank_.v[mode];
    energy += (v * v + bank_.spring[mode] * d * (d - v)) / (2 * modes.modes[mode].gain);
    for (std::size_t key = 0; key < bridge.size(); ++key) {
      const double shape = modes.shape_under(key, mode);
      bridge[key] = {bridge[key][0] + shape * d, bridge[key][1] + shape * (d - v)};
    }
  }
  return energy;
}

}  // namespace chladni
