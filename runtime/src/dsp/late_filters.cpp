#include "dsp/late_filters.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace chladni {
namespace {

std::size_t late_partitions(const Matrix& head) { return (head.rows() - 1) / kBins; }

}  // namespace

bool LateFilters::pays(const RadiationDesign& radiation) {
  if (radiation.listeners.empty()) return false;
  // Products for each sample. Those of spectra count twice, since each needs operands of its own.
  const Matrix& head = radiation.listeners.front().head;
  const std::size_t of_ports = radiation.listeners.size() * late_partitions(head) * head.columns();
  const std::size_t in_transforms =
      kSpectrum * (round_up(head.columns(), kBlock) + 2 * radiation.listeners.size());
  return in_transforms + 2 * 4 * of_ports < kBins * of_ports;
}

LateFilters::LateFilters(const RadiationDesign& radiation)
    : ports_(radiation.listeners.front().head.columns()),
      partitions_(late_partitions(radiation.listeners.front().head)),
      history_(partitions_ * ports_ * kSpectrum),
      samples_(round_up(ports_, kBlock) * kBins),
      spectra_(round_up(ports_, kBlock) * kSpectrum) {
  for (std::size_t n = 0; n < kSpectrum; ++n) {
    for (std::size_t part = 0; part < kSpectrum; ++part) {
      const double angle = std::numbers::pi * static_cast<double>((2 * (part % kBins) + 1) * n) / kSpectrum;
      const float value = static_cast<float>(part < kBins ? std::cos(angle) : -std::sin(angle));
      if (n < kBins) forward_(n, part) = value;
      inverse_(part, n) = value / kBins;
    }
  }
  for (const ListenerDesign& design : radiation.listeners) {
    Floats& filter = filters_.emplace_back();
    for (std::size_t first = kFirstTap; first < design.head.rows(); first += kBins) {
      for (std::size_t i = 0; i < ports_ * kBins; ++i) {
        const std::size_t tap = first + i % kBins;
        samples_[i] = tap < design.head.rows() ? static_cast<float>(design.head(tap, i / kBins)) : 0;
      }
      transform_ports();
      filter.insert(filter.end(), spectra_.data(), spectra_.data() + ports_ * kSpectrum);
    }
  }
}

void LateFilters::transform_ports() {
  for (std::size_t port = 0; port < ports_; port += kBlock)
    kernels_.combine(&samples_[port * kBins], kBins, forward_, &spectra_[port * kSpectrum]);
}

bool LateFilters::take(const float* forces, std::size_t stride) {
  for (std::size_t port = 0; port < ports_; ++port) {
    for (std::size_t n = 0; n < kBlock; ++n) samples_[port * kBins + filled_ + n] = forces[n * stride + port];
  }
  filled_ = (filled_ + kBlock) % kBins;
  if (filled_ > 0) return false;
  transform_ports();
  newest_ = (newest_ + partitions_ - 1) % partitions_;
  std::copy_n(spectra_.data(), ports_ * kSpectrum, &history_[newest_ * ports_ * kSpectrum]);
  return true;
}

std::span<const float> LateFilters::coming(std::size_t listener) {
  const float* filter = filters_[listener].data();
  const std::size_t before_wrap = (partitions_ - newest_) * ports_;
  std::ranges::fill(sum_, 0);
  kernels_.multiply_spectra(filter, &history_[newest_ * ports_ * kSpectrum], before_wrap, sum_.data());
  kernels_.multiply_spectra(filter + before_wrap * kSpectrum, history_.data(), newest_ * ports_, sum_.data());
  kernels_.combine_one(sum_.data(), inverse_, coming_.data());
  return coming_;
}

void LateFilters::reset() {
  std::ranges::fill(history_, 0);
  newest_ = filled_ = 0;
}

}  // namespace chladni
