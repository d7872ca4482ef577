#include "evidence/matching/clusters.hpp"

#include <functional>

#include "evidence/matching/densities.hpp"

namespace pipebound::evidence::matching {
namespace {

/// The boxes of one run against the pits of the other.
class ClusterFinder {
 public:
  /// Each link has a box as its `earlier` and a pit as its `later`, whichever run came first.
  ClusterFinder(const std::vector<Placed>& boxes, const std::vector<Placed>& pits,
                const Survey& of_boxes, const Survey& of_pits, const Tolerances& tolerances,
                std::vector<Link>& links, std::vector<Link>& other_pits)
      : boxes_(boxes),
        pits_(pits),
        of_pits_(of_pits),
        tolerances_(tolerances),
        links_(links),
        other_pits_(other_pits),
        link_of_box_(of_boxes.anomalies.size(), none),
        box_is_done_(of_boxes.anomalies.size()),
        is_taken_(of_pits.anomalies.size()) {
    for (int k = 0; k < std::ssize(links); ++k) {
      link_of_box_[links[k].earlier] = k;
      is_taken_[links[k].later] = true;
    }
    for (const Link& link : other_pits) box_is_done_[link.earlier] = is_taken_[link.later] = true;
  }

  void link(const std::function<bool(int box, int pit)>& is_forbidden) {
    std::array<double, size_classes> in_place{};
    std::array<double, size_classes> shifted{};
    for (const Placed& box : boxes_) {
      in_place[size_class(box, free_pits_in(box, 0).size())] += 1;
      const double shift = box.length() + tuning::control_shift * tolerances_.position.scale;
      for (const double side : {-shift, shift})
        shifted[size_class(box, free_pits_in(box, side).size())] += 0.5;
    }
    for (const Placed& box : boxes_) {
      std::vector<int> pits = free_pits_in(box, 0);
      std::erase_if(pits, [&](int pit) { return is_forbidden(box.index, pit); });
      const std::size_t size = size_class(box, pits.size());
      const double probability = 1 - (shifted[size] + 0.5) / (in_place[size] + 0.5);
      if (size > 0 && probability > tuning::least_cluster_probability)
        accept(box, pits, probability);
    }
  }

 private:
  /// No cluster, and clusters of two, of three and of more pits.
  static constexpr std::size_t size_classes = 4;

  [[nodiscard]] std::size_t size_class(const Placed& box, std::size_t free_pits) const {
    const std::size_t pits = free_pits + (link_of_box_[box.index] != none ? 1 : 0);
    return std::clamp<std::size_t>(pits, 1, size_classes) - 1;
  }

  [[nodiscard]] std::vector<int> free_pits_in(const Placed& box, double shift) const {
    std::vector<int> inside;
    if (!box.grows || box_is_done_[box.index]) return inside;
    const double middle = 0.5 * (box.extent.from + box.extent.to) + shift;
    const double reach = 0.5 * box.length() + tolerances_.position.scale;
    const double angle = 0.5 * (std::isnan(box.width) ? tuning::usual_cluster_width : box.width) +
                         2 * tolerances_.clock.scale;
    const auto [first, end] = within(pits_, middle, reach + box.length());
    for (std::size_t k = first; k < end; ++k) {
      const Placed& pit = pits_[k];
      if (pit.grows && !is_taken_[pit.index] &&
          tuning::cluster_ratio * pit.length() < box.length() &&
          std::abs(0.5 * (pit.extent.from + pit.extent.to) - middle) <= reach &&
          !(std::abs(nearest_turn(pit.clock - box.clock)) > angle)) {
        inside.push_back(pit.index);
      }
    }
    return inside;
  }

  void accept(const Placed& box, const std::vector<int>& pits, double probability) {
    for (const int pit : pits) {
      is_taken_[pit] = true;
      Link link{box.index, pit, probability};
      int& principal = link_of_box_[box.index];
      if (principal == none) {
        principal = static_cast<int>(links_.size());
        links_.push_back(link);
        continue;
      }
      if (of_pits_.anomalies[pit].depth > of_pits_.anomalies[links_[principal].later].depth)
        std::swap(link, links_[principal]);
      other_pits_.push_back(link);
    }
  }

  const std::vector<Placed>& boxes_;
  const std::vector<Placed>& pits_;
  const Survey& of_pits_;
  const Tolerances& tolerances_;
  std::vector<Link>& links_;
  std::vector<Link>& other_pits_;
  std::vector<int> link_of_box_;
  std::vector<bool> box_is_done_, is_taken_;
};

}  // namespace

std::vector<Link> link_clusters(const Survey& earlier, const Survey& later,
                                const Placement& placement, const Tolerances& tolerances,
                                const ForbiddenPairs& forbidden, std::vector<Link>& links) {
  std::vector<Link> other_pits;
  const auto change_sides = [&] {
    for (std::vector<Link>* some : {&links, &other_pits}) {
      for (Link& link : *some) std::swap(link.earlier, link.later);
    }
  };
  ClusterFinder(placement.earlier, placement.later, earlier, later, tolerances, links, other_pits)
      .link([&](int box, int pit) {
        return forbidden.contains({box, pit});
      });
  change_sides();
  ClusterFinder(placement.later, placement.earlier, later, earlier, tolerances, links, other_pits)
      .link([&](int box, int pit) {
        return forbidden.contains({pit, box});
      });
  change_sides();
  return other_pits;
}

}  // namespace pipebound::evidence::matching
