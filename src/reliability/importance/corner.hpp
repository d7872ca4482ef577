#pragma once

#include "pipebound/reliability/mixture.hpp"
#include "reliability/design_point/nearest_point.hpp"

namespace pipebound::reliability {

/// Nearly all of a far region's probability lies just inside the planes that bind at its design
/// point. This narrows a component centred on that point against the two that bind hardest. Where
/// fewer bind, it still turns its axes to them, which Sobol points reward.
/// `normals` has a column for each condition, shorter than 1 by the part that is the noise's.
void fit_to_corner(Mixture& mixture, int component,
                   const Eigen::Ref<const Eigen::MatrixXd>& normals,
                   const NearestPoint::Vector& pulls, int equality);

}  // namespace pipebound::reliability
