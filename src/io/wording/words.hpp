// Numbers and names as the terminal and the report write them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/wording/field.hpp"

namespace pipebound::io::wording {

/// Text made safe for an element or a quoted attribute.
std::string escaped(std::string_view text);

/// Three significant digits, or all of a large number's whole part; a dash for NaN.
std::string figure(double value);
/// Of a number, or of a {value, se, status} with "!" if it missed its target.
std::string figure(const Field& number);
std::string fixed(double value, int decimals);
std::string percent(double fraction);

/// "1 line", "2 lines".
std::string counted(double count, std::string_view noun);

/// "a", "a and b", "a, b and c".
std::string listed(const std::vector<std::string>& words, std::string_view last_joint = "and");

/// "a to b", or "a" alone if they are the same.
std::string from_to(const std::string& low, const std::string& high);

/// A {value, se, status} with its standard error, and "!" if it missed its target.
std::string with_error(const Field& estimate);

/// The ends of a {lower, upper} of such estimates.
std::string range_of(const Field& bounds);

/// The confidence interval of an object's fitted `key`, alone and after the value.
std::string interval_of(const Field& object, const std::string& key);
std::string fitted_text(const Field& object, const std::string& key);

/// The name by which engineers know a failure model.
std::string model_title(const std::string& model);

/// The terminal names a model as a deck does, and the report as engineers do.
enum class Naming { key, title };

/// "Shell-92 at 5% imprecision".
std::string case_title(const Field& study_case, Naming naming = Naming::title);

/// "4", or "4, guided waves" where there is a choice of technique or criterion; "none" for null.
std::string schedule_label(const Field& schedule);

}  // namespace pipebound::io::wording
