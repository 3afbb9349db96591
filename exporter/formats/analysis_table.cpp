#include <fmt/ostream.h>

#include <algorithm>

#include "exporter/formats/formats.hpp"
#include "exporter/text_output.hpp"
#include "model/notes.hpp"

namespace chladni {
namespace {

using Cells = std::vector<std::string>;

void write_comments(const std::optional<Tone>& tone, const ResponseFindings& findings, std::ostream& out) {
  for (const ChannelDelay& delay : findings.delays)
    fmt::print(out, "# From {} to {}: a delay of {:.4g} ms is removed, as {}.\n", plain_text(delay.from),
               plain_text(delay.to), 1000 * delay.delay_s, delay.is_given ? "given" : "found");
  for (const PathMatch& match : findings.matches) {
    if (match.peaks > 0)
      fmt::print(out, "# From {} to {}: {} peaks are met within {:.2f} dB, and half of them within {:.2f}.\n",
                 plain_text(match.from), plain_text(match.to), match.peaks, match.worst_db, match.median_db);
  }
  if (!tone) return;
  fmt::print(out, "# Struck at {:.3f} s, and analysed up to {:.2f} s.\n", tone->onset_s, tone->end_s);
  if (tone->strikes_s.size() > 1)
    fmt::print(out, "# The modes of the strikes at {:.2f} s are joined.\n", fmt::join(tone->strikes_s, ", "));
  if (tone->string)
    fmt::print(out, "# A string at {} cents: f0 = {:.3f} Hz, inharmonicity B = {:.4g}.\n",
               note_and_cents(tone->pitch_hz), tone->string->f0_hz, tone->string->inharmonicity);
  if (tone->source == Source::kBell)
    fmt::print(out, "# A bell with the strike note {:.2f} Hz, {} cents.\n", tone->pitch_hz,
               note_and_cents(tone->pitch_hz));
  if (tone->source == Source::kBar || tone->source == Source::kDrum)
    fmt::print(out, "# A {} at {:.2f} Hz, {} cents.\n", name_of(tone->source), tone->pitch_hz,
               note_and_cents(tone->pitch_hz));
  fmt::print(out, "# The key {} ({}) plays it as it is.\n", note_name(tone->key), tone->key);
}

Cells heard_cells(const HeardPartial& partial, const Ringing& ringing) {
  const std::optional<std::pair<Ringing, Ringing>> stages = partial.stages();
  const auto is = [&ringing](const Ringing& other) { return other.frequency_hz == ringing.frequency_hz; };
  return {fmt::format("{:.1f}", ringing.level_db()),
          partial.beat_hz() ? fmt::format("{:.3f}", *partial.beat_hz()) : "",
          stages && is(stages->first)    ? "prompt"
          : stages && is(stages->second) ? "after"
                                         : ""};
}

}  // namespace

void write_analysis_table(const ModalBody& body, const std::optional<Tone>& tone,
                          const ResponseFindings& findings, bool aligned, std::ostream& out) {
  const ModeSet& modes = body.playback.elastic;
  std::vector<Cells> rows{{"frequency_hz", "t60_s", "loss_factor"}};
  if (tone) rows.back().insert(rows.back().end(), {"level_db", "beat_hz", "stage", "label"});
  if (!findings.peak_levels_db.empty()) rows.back().emplace_back("peak_db");
  const std::vector<Tone::Member> members = tone ? tone->ringings() : std::vector<Tone::Member>{};
  for (std::size_t mode = 0; mode < modes.size(); ++mode) {
    if (modes.label[mode] == kResidualLabel) continue;
    const double t60 = t60_s(modes.frequency_hz[mode], modes.loss_factor[mode]);
    Cells& cells = rows.emplace_back(Cells{fmt::format("{:.3f}", modes.frequency_hz[mode]),
                                           std::isfinite(t60) ? fmt::format("{:#.4g}", t60) : "",
                                           fmt::format("{:.3e}", modes.loss_factor[mode])});
    if (body.undetermined.decays) cells[1] = cells[2] = "";
    if (!findings.peak_levels_db.empty())
      cells.push_back(fmt::format("{:.1f}", findings.peak_levels_db[mode]));
    if (!tone) continue;
    std::ranges::copy(heard_cells(*members[mode].partial, *members[mode].ringing), std::back_inserter(cells));
    cells.push_back(modes.label[mode]);
  }
  if (aligned) write_comments(tone, findings, out);
  if (const std::string open = body.undetermined.phrase(); aligned && !open.empty())
    fmt::print(out, "# Not determined: {}.\n", open);
  for (Cells cells : rows) {
    for (std::size_t i = 0; i < cells.size() && aligned; ++i)
      cells[i] =
          fmt::format("{:>{}}", cells[i],
                      std::max<std::size_t>(rows[0][i].size(), i + 1 < cells.size() ? 7 : cells[i].size()) +
                          (i > 0 ? 1 : 0));
    fmt::print(out, "{}\n", fmt::join(cells, ","));
  }
}

}  // namespace chladni
