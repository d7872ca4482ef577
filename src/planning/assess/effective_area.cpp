#include "planning/assess/effective_area.hpp"

#include <algorithm>

namespace pipebound::planning {

EffectiveArea::EffectiveArea(const pipe::Pipe<>& pipe, const pipe::Defect<>& listed,
                             const pipe::Profile* profile,
                             const std::optional<pipe::Defect<>>& equivalent)
    : basis_(equivalent ? Basis::vendor : Basis::listed_size),
      profile_(profile),
      size_(equivalent.value_or(listed)) {
  if (profile == nullptr) return;
  basis_ = Basis::profile;
  size_ = pipe::extent_of(*profile);
  stretch_ = pipe::weakest_stretch(pipe, *profile);
}

double EffectiveArea::pressure_after(const pipe::Pipe<>& pipe, const pipe::Defect<>& gain) const {
  if (profile_ == nullptr) {
    return pipe::failure_pressure(
        pipe::Model::modified_b31g, pipe,
        {std::max(size_.depth + gain.depth, 0.0), size_.length + gain.length});
  }
  pipe::Profile grown = *profile_;
  for (auto& [position, depth] : grown) {
    position *= 1 + gain.length / size_.length;
    depth = std::max(depth + gain.depth, 0.0);
  }
  return pipe::weakest_stretch(pipe, grown).failure_pressure;
}

}  // namespace pipebound::planning
