#include "report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

#include "body/packed.hpp"
#include "exporter/text_output.hpp"

namespace chladni {
namespace {

// A WAV file of one channel and 16 bits, as 16-bit words.
std::vector<std::uint16_t> wav_words(std::span<const float> samples, std::uint32_t rate_hz,
                                     double full_scale) {
  const std::uint32_t bytes = 2 * static_cast<std::uint32_t>(samples.size());
  const auto tag = [](std::string_view text) {
    return static_cast<std::uint32_t>(text[0] | text[1] << 8 | text[2] << 16 | text[3] << 24);
  };
  std::vector<std::uint16_t> words;
  for (const std::uint32_t field : {tag("RIFF"), 36 + bytes, tag("WAVE"), tag("fmt "), 16U, 0x10001U, rate_hz,
                                    2 * rate_hz, 0x100002U, tag("data"), bytes})
    words.insert(words.end(), {static_cast<std::uint16_t>(field), static_cast<std::uint16_t>(field >> 16U)});
  // The end fades, so that a sound which is cut short does not click.
  const double fade = 0.1 * rate_hz;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double gain =
        std::min(1.0, static_cast<double>(samples.size() - i) / fade) * 29000 / std::max(full_scale, 1e-30);
    words.push_back(static_cast<std::uint16_t>(std::lround(gain * samples[i])));
  }
  return words;
}

}  // namespace

Page::Page(const std::string& title)
    : html_(fmt::format("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta "
                        "name=\"viewport\" content=\"width=device-width, initial-scale=1\">"
                        "<title>{0}</title><style>{1}</style></head><body><h1>{0}</h1>\n",
                        markup_text(title), page_style())) {}

void Page::add(const std::string& html, bool is_card) {
  if (is_card != in_cards_) html_ += is_card ? "<div class=\"cards\">" : "</div>";
  in_cards_ = is_card;
  html_ += html + "\n";
}

void Page::heading(std::string_view text) { add("<h2>" + markup_text(text) + "</h2>"); }
void Page::paragraph(std::string_view text) { add("<p>" + markup_text(text) + "</p>"); }

void Page::table(const std::vector<std::string>& headings, const std::vector<Row>& rows) {
  std::string html = "<div class=\"scroll\"><table><thead><tr>";
  for (const std::string& text : headings) html += "<th>" + markup_text(text) + "</th>";
  html += "</tr></thead><tbody>";
  for (const Row& row : rows) {
    html += row.modes.empty() ? "<tr>"
                              : fmt::format(R"(<tr data-modes="{}" data-title="{}">)",
                                            fmt::join(row.modes, " "), markup_text(row.title));
    for (const std::string& cell : row.cells) html += "<td>" + markup_text(cell);
    html += "</tr>\n";
  }
  add(html + "</tbody></table></div>");
}

void Page::figure(const std::string& svg, std::string_view caption) {
  if (!svg.empty())
    add(fmt::format("<figure>{}<figcaption>{}</figcaption></figure>", svg, markup_text(caption)), true);
}

void Page::sound(std::span<const float> samples, int rate_hz, double full_scale, std::string_view caption) {
  add(fmt::format(
          R"(<figure><audio controls src="data:audio/wav;base64,{}"></audio><figcaption>{}</figcaption></figure>)",
          base64_of(wav_words(samples, rate_hz, full_scale)), markup_text(caption)),
      true);
}

void Page::viewers(const std::vector<const ModalBody*>& databases) {
  constexpr std::size_t kShapeBytes = 7000000;
  if (!std::ranges::all_of(databases, &ModalBody::has_surface)) return;
  add(R"(<div class="controls"><button id="before" aria-label="Previous mode">&larr;</button><button id="after" aria-label="Next mode">&rarr;</button>)"
      R"(<label><input type="checkbox" id="moving"> animate</label><strong id="title"></strong></div>)");
  for (const ModalBody* body : databases) {
    Packed cuts;
    for (const Beam& beam : body->beams()) {
      std::vector<double> values(beam.upright.begin(), beam.upright.end());
      values.insert(values.end(), beam.level.begin(), beam.level.end());
      cuts.add(values);
    }
    add(fmt::format(
        R"({}<div class="viewer"><script type="application/json">{{"beams":{},{}}}</script></div>)",
        databases.size() > 1 ? "<h3>" + markup_text(body->file) + "</h3>" : "", cuts.json(),
        body->shapes->viewer_data(body->playback, kShapeBytes / databases.size())));
  }
}

void Page::listing(std::string_view summary, std::string_view text) {
  if (!text.empty())
    add(fmt::format("<details><summary>{}</summary><pre>{}</pre></details>", markup_text(summary),
                    markup_text(text)));
}

std::string Page::finish() {
  add(fmt::format("<script>{}</script></body></html>", page_script()));
  return html_;
}

}  // namespace chladni
