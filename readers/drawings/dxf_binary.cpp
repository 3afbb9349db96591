#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "model/reject.hpp"
#include "model/text.hpp"
#include "readers/drawings/dxf_pairs.hpp"
#include "readers/text_file.hpp"

namespace chladni {
namespace {

enum class ValueType { kText, kReal, kByte, kShort, kInteger, kLong, kChunk };

// After the table of group code value types in Autodesk's DXF reference.
ValueType type_of(int code) {
  struct Range {
    int first = 0;
    int last = 0;
    ValueType type = ValueType::kText;
  };
  using enum ValueType;
  constexpr std::array<Range, 19> kRanges{{{10, 59, kReal},
                                           {60, 79, kShort},
                                           {90, 99, kInteger},
                                           {110, 149, kReal},
                                           {160, 169, kLong},
                                           {170, 179, kShort},
                                           {210, 239, kReal},
                                           {270, 289, kShort},
                                           {290, 299, kByte},
                                           {310, 319, kChunk},
                                           {370, 389, kShort},
                                           {400, 409, kShort},
                                           {420, 429, kInteger},
                                           {440, 459, kInteger},
                                           {460, 469, kReal},
                                           {1004, 1004, kChunk},
                                           {1010, 1059, kReal},
                                           {1060, 1070, kShort},
                                           {1071, 1071, kInteger}}};
  for (const Range& range : kRanges) {
    if (code >= range.first && code <= range.last) return range.type;
  }
  return kText;
}

class BinaryCursor {
 public:
  BinaryCursor(std::string_view bytes, std::string_view file) : bytes_(bytes), file_(file) {}

  [[nodiscard]] std::size_t place() const { return place_; }

  std::string_view take(std::size_t count) {
    if (count > bytes_.size() - place_)
      reject("{}: byte {}: ends before its EOF mark; it is truncated", file_, bytes_.size());
    place_ += count;
    return bytes_.substr(place_ - count, count);
  }

  std::uint64_t unsigned_number(std::size_t count) {
    const std::string_view digits = take(count);
    std::uint64_t number = 0;
    for (std::size_t i = 0; i < count; ++i)
      number |= std::uint64_t{static_cast<unsigned char>(digits[i])} << (8 * i);
    return number;
  }

  std::string value(ValueType type) {
    switch (type) {
      case ValueType::kReal:
        return fmt::to_string(std::bit_cast<double>(unsigned_number(8)));
      case ValueType::kByte:
        return fmt::to_string(unsigned_number(1));
      case ValueType::kShort:
        return fmt::to_string(static_cast<std::int16_t>(unsigned_number(2)));
      case ValueType::kInteger:
        return fmt::to_string(static_cast<std::int32_t>(unsigned_number(4)));
      case ValueType::kLong:
        return fmt::to_string(static_cast<std::int64_t>(unsigned_number(8)));
      case ValueType::kChunk:
        take(unsigned_number(1));
        return "";
      case ValueType::kText:
        break;
    }
    std::string text(take(bytes_.substr(place_).find('\0')).substr(0, 500));
    take(1);
    std::ranges::replace_if(
        text, [](char letter) { return letter == '\n' || letter == '\r'; }, ' ');
    const bool is_ascii = std::ranges::all_of(text, [](unsigned char letter) { return letter < 128; });
    return std::string(trim(is_ascii ? text : as_utf8(text)));
  }

 private:
  std::string_view bytes_;
  std::string_view file_;
  std::size_t place_ = 0;
};

}  // namespace

std::vector<DxfPair> binary_pairs(std::string_view bytes, const std::string& file) {
  constexpr std::size_t kMarkBytes = 22;
  BinaryCursor cursor(bytes, file);
  cursor.take(kMarkBytes);
  // Up to release 12 a code is one byte, so that "SECTION" follows the first at once.
  const bool short_codes =
      bytes.size() > kMarkBytes + 1 && bytes[kMarkBytes] == 0 && bytes[kMarkBytes + 1] != 0;
  std::vector<DxfPair> pairs;
  while (pairs.empty() || pairs.back().code != 0 || pairs.back().value != "EOF") {
    int code = static_cast<int>(cursor.unsigned_number(short_codes ? 1 : 2));
    if (short_codes && code == 255) code = static_cast<int>(cursor.unsigned_number(2));
    const std::size_t place = cursor.place();
    pairs.push_back({code, cursor.value(type_of(code)), place});
  }
  return pairs;
}

}  // namespace chladni
