#pragma once

#include "pipebound/pipe/effective_area.hpp"

namespace pipebound::planning {

/// One defect by the effective area method, from the best that is known of its shape.
class EffectiveArea {
 public:
  enum class Basis { profile, vendor, listed_size };
  static constexpr std::array<std::string_view, 3> basis_names{"profile", "vendor",
                                                               "modified_b31g"};

  /// `profile` may be null, and must otherwise outlive it. `equivalent` has the vendor's pressure.
  EffectiveArea(const pipe::Pipe<>& pipe, const pipe::Defect<>& listed,
                const pipe::Profile* profile, const std::optional<pipe::Defect<>>& equivalent);

  [[nodiscard]] Basis basis() const { return basis_; }
  [[nodiscard]] const pipe::Profile* profile() const { return profile_; }
  /// Today's, if there is a profile.
  [[nodiscard]] const std::optional<pipe::WeakestStretch>& stretch() const { return stretch_; }
  /// That of the weakest stretch, the equivalent one or the listed one.
  [[nodiscard]] double length() const {
    return stretch_ ? stretch_->to - stretch_->from : size_.length;
  }

  /// Every station of a profile gains the same depth, and the stations move apart evenly.
  [[nodiscard]] double pressure_after(const pipe::Pipe<>& pipe, const pipe::Defect<>& gain) const;

 private:
  Basis basis_;
  const pipe::Profile* profile_;
  pipe::Defect<> size_;
  std::optional<pipe::WeakestStretch> stretch_;
};

}  // namespace pipebound::planning
