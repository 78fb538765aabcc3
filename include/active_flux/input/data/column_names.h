#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

/// What the names in the header of a table mean; see doc/data.md.
namespace ActiveFlux::internal
{
/// As an expression can spell it: each run of other characters than letters and digits becomes `_`.
std::string as_name(std::string_view field);

/// Whether a name is one of some words in lower case, in any letter case.
bool is_one_of(const std::string &name, std::initializer_list<std::string_view> words);

/// `time` or `t`. A capital T is more often a temperature.
bool names_time(const std::string &name);

/// The time, `x`, `y`, `z` or `date`.
bool names_position(const std::string &name);

/// Such as `time`, `hours` or `time_s`.
bool names_duration(const std::string &name);

/// Such as `index`, or no name at all.
bool names_counter(const std::string &name);

/// Such as `m3_s`, a format such as `14n`, or no name at all.
bool names_unit(const std::string &name);
} // namespace ActiveFlux::internal
