#include "report/page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

#include "body/packed.hpp"
#include "exporter/text_output.hpp"
#include "report/scene/scene.hpp"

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

// What report/viewer.js draws.
std::string flat_data(const ModalBody& body, std::size_t bytes) {
  if (!body.has_surface()) return R"({"beams":null,"bodies":[]})";
  Packed cuts;
  bool radiates = false;
  for (const Beam& beam : body.beams()) {
    std::vector<double> values(beam.upright.begin(), beam.upright.end());
    values.insert(values.end(), beam.level.begin(), beam.level.end());
    cuts.add(values);
    radiates = radiates || std::ranges::max(values) > 0;
  }
  return fmt::format(R"({{"beams":{},{}}})", radiates ? cuts.json() : "null",
                     body.shapes->viewer_data(body.playback, bytes));
}

// A name within it cannot end the element.
std::string data_element(std::string_view json) {
  std::string html = R"(<script type="application/json">)";
  for (const char letter : json) letter == '<' ? html += "\\u003c" : html += letter;
  return html + "</script>";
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
  constexpr std::size_t kFlatBytes = 7000000;
  constexpr std::size_t kSceneBytes = 3000000;
  std::vector<std::string> scenes;
  for (const ModalBody* body : databases) scenes.push_back(scene_data(*body, kSceneBytes / databases.size()));
  if (std::ranges::all_of(scenes, &std::string::empty)) return;
  add(R"(<div class="controls"><button id="before" aria-label="Previous mode">&larr;</button><button id="after" aria-label="Next mode">&rarr;</button>)"
      R"(<button data-zoom="1.25" aria-label="Zoom in">+</button><button data-zoom="0.8" aria-label="Zoom out">&minus;</button>)"
      R"(<label><input type="checkbox" id="moving"> animate</label><label><input type="checkbox" id="turning"> turn</label>)"
      R"(<strong id="title"></strong></div><noscript><p>The shapes are drawn by a script, which this browser does not run.</p></noscript>)");
  for (std::size_t i = 0; i < databases.size(); ++i) {
    if (databases.size() > 1 && !scenes[i].empty()) add("<h3>" + markup_text(databases[i]->file) + "</h3>");
    add(fmt::format(
        R"(<div class="stage"><div class="viewer">{}</div>{}</div>)",
        data_element(flat_data(*databases[i], kFlatBytes / databases.size())),
        scenes[i].empty() ? "" : R"(<figure class="scene">)" + data_element(scenes[i]) + "</figure>"));
  }
}

void Page::listing(std::string_view summary, std::string_view text) {
  if (!text.empty())
    add(fmt::format("<details><summary>{}</summary><pre>{}</pre></details>", markup_text(summary),
                    markup_text(text)));
}

std::string Page::finish() {
  // The braces keep the names of the second script from those of the first.
  add(fmt::format("<script>{}</script><script>'use strict';{{\n{}}}</script></body></html>", page_script(),
                  scene_script()));
  return html_;
}

}  // namespace chladni
