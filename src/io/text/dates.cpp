#include "io/text/dates.hpp"

#include <fmt/core.h>

#include <cmath>

namespace pipebound::io {

std::string date_text(std::chrono::sys_days date) {
  const std::chrono::year_month_day day(date);
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(day.year()),
                     static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()));
}

std::optional<std::string> date_after(std::optional<std::chrono::sys_days> start, double years) {
  using std::chrono::days;
  if (!start) return std::nullopt;
  constexpr double rounding = 1e-9;
  const double whole = std::floor(years + rounding);
  std::chrono::year_month_day day =
      std::chrono::year_month_day(*start) + std::chrono::years(static_cast<int>(whole));
  if (!day.ok()) day = day.year() / day.month() / std::chrono::last;
  return date_text(std::chrono::sys_days(day) +
                   days(static_cast<int>((years - whole + rounding) * 365.25)));
}

}  // namespace pipebound::io
