#include "model/undetermined.hpp"

#include <algorithm>
#include <array>

namespace chladni {
namespace {

struct OpenFigure {
  bool Undetermined::*is_open;
  const char* name;
  const char* phrase;
};

constexpr std::array<OpenFigure, 4> kOpenFigures{{{&Undetermined::decays, "decays", "the decay times"},
                                                  {&Undetermined::shapes, "shapes", "the mode shapes"},
                                                  {&Undetermined::masses, "masses", "the modal masses"},
                                                  {&Undetermined::levels, "levels", "the sound level"}}};

}  // namespace

std::vector<std::string> Undetermined::names() const {
  std::vector<std::string> open;
  for (const OpenFigure& figure : kOpenFigures) {
    if (this->*figure.is_open) open.emplace_back(figure.name);
  }
  return open;
}

Undetermined Undetermined::from_names(const std::vector<std::string>& names) {
  Undetermined open;
  for (const OpenFigure& figure : kOpenFigures)
    open.*figure.is_open = std::ranges::count(names, figure.name) > 0;
  return open;
}

std::string Undetermined::phrase() const {
  std::string text;
  std::size_t left = names().size();
  for (const OpenFigure& figure : kOpenFigures) {
    if (!(this->*figure.is_open)) continue;
    text += figure.phrase;
    text += --left > 1 ? ", " : left == 1 ? " and " : "";
  }
  return text;
}

std::string Undetermined::caveat() const {
  return names().empty() ? "" : "Not determined by its measurement, and so arbitrary: " + phrase() + ".";
}

}  // namespace chladni
