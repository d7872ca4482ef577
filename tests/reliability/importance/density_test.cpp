// Borrowing design points, and sampling about them.
#include "pipebound/reliability/line_integration.hpp"
#include "reliability/design_point/reference_solution.hpp"
#include "support/estimates.hpp"

namespace pipebound::reliability {
namespace {

using testing::normal_tail;

/// Region 0 is u₀ ≥ a and u₁ ≥ b, region 1 is u₂ ≥ c, and region 2 is u₀ ≥ 3 if `open`.
struct ThreeRegions {
  double a = 3, b = 2, c = 9;
  bool open = false;

  void operator()(const Block& u, std::span<const int> region, Block& margins) const {
    for (std::size_t i = 0; i < region.size(); ++i) {
      margins[0][i] = std::array{2 * (a - u[0][i]), c - u[2][i], 3 - u[0][i]}.at(region[i]);
      margins[1][i] = region[i] == 0 ? 5 * (b - u[1][i]) : (open ? -1 : 1);
    }
  }

  [[nodiscard]] ReferenceSolution reference() const {
    return {{{2}, {1}, {2}}, *this, Eigen::MatrixXd::Zero(3, 3), 1e-3};
  }
};

TEST_CASE("design points follow their planes without a search") {
  const auto moved = ThreeRegions{}.reference().moved(ThreeRegions{.a = 3.5, .b = 1.4, .c = 8});
  REQUIRE(moved.has_value());
  const BindingPoints corners = moved.value_or(BindingPoints{});
  CHECK((corners.points.col(0) - Eigen::Vector3d(3.5, 1.4, 0)).norm() < 1e-6);
  CHECK_THAT(corners.distances[0], WithinRel(std::hypot(3.5, 1.4), 1e-6));
  CHECK(std::isinf(corners.distances[1]));
}

TEST_CASE("design points are not guessed at") {
  const ReferenceSolution reference = ThreeRegions{}.reference();
  SECTION("from far away") { CHECK_FALSE(reference.moved(ThreeRegions{.a = 5})); }
  SECTION("when a dropped region has come near") {
    CHECK_FALSE(reference.moved(ThreeRegions{.c = 3}));
  }
  SECTION("when a fixed condition has changed") {
    CHECK_FALSE(reference.moved(ThreeRegions{.open = true}));
  }
}

TEST_CASE("a watched region is seen to come near, however many others lie between") {
  // Region r is u ≥ 3 + r/10, but for the last, which is where it is told.
  const auto with_last_at = [](double last) {
    return [last](const Block& u, std::span<const int> region, Block& rows) {
      for (std::size_t i = 0; i < region.size(); ++i)
        rows[0][i] = (region[i] == 99 ? last : 3 + 0.1 * region[i]) - u[0][i];
    };
  };
  std::vector<Region> regions(100);
  regions.back().watched = true;
  const ReferenceSolution reference(regions, with_last_at(15), Eigen::MatrixXd::Zero(1, 100), 1e-3);
  CHECK(reference.moved(with_last_at(14)));
  CHECK_FALSE(reference.moved(with_last_at(2)));
}

TEST_CASE("a region is searched on once the one that outdid it is lost") {
  // Region 0 seems to lie at u = 0.5, but ends before that. Region 1 is at 6.
  const auto margins = [](const Block& u, std::span<const int> region, Block& rows) {
    for (std::size_t i = 0; i < region.size(); ++i) {
      const double x = u[0][i];
      rows[0][i] = region[i] == 0 ? (x < 0.3 ? 0.5 - x : 1) : 6 - x;
    }
  };
  const DesignPoints found =
      find_design_points({{1}, {1}}, margins, Eigen::RowVector2d(0, 11), 1e-3);
  CHECK(std::isinf(found.distances[0]));
  CHECK_THAT(found.distances[1], WithinRel(6, 1e-6));
}

TEST_CASE("a sliver is found although its planes contradict each other at the start") {
  // It reaches from u = 3 to 3.001. At the origin its near side seems to lie far beyond that.
  const auto margins = [](const Block& u, std::span<const int> region, Block& rows) {
    for (std::size_t i = 0; i < region.size(); ++i) {
      rows[0][i] = std::exp(1.5) - std::exp(0.5 * u[0][i]);
      rows[1][i] = u[0][i] - (region[i] == 0 ? 3.001 : 2.999);
    }
  };
  const DesignPoints found =
      find_design_points({{2}, {2}}, margins, Eigen::RowVector2d(0, 0), 0.15);
  CHECK_THAT(found.distances[0], WithinRel(3, 1e-5));
  CHECK(std::isinf(found.distances[1]));
}

TEST_CASE("a thin patch keeps its place and width as the mixture adapts") {
  Mixture mixture(Eigen::Vector2d(1, 0), 0.12, {{Eigen::Vector2d(3, 0), 1}}, 1);
  mixture.add({{Eigen::Vector2d(3.1, 0), 0.5, Eigen::Vector2d(1, 0), 1e-3}});
  REQUIRE(mixture.size() == 3);
  CHECK_THAT(mixture.shares()[0], WithinRel(0.1, 1e-12));
  CHECK_THAT(mixture.shares().sum(), WithinRel(1, 1e-12));

  Eigen::MatrixXd points(2, 100);
  points << Eigen::RowVectorXd::Constant(100, 3.1), Eigen::RowVectorXd::LinSpaced(100, 0, 2);
  const Mixture next = mixture.adapted(points, Eigen::VectorXd::Ones(100));
  const int last = next.size() - 1;
  CHECK(next.centres().col(last) == Eigen::Vector2d(3.1, 0));
  CHECK(next.widths()(0, last) == 1e-3);
  CHECK(next.shares()[last] > mixture.shares()[2]);
  CHECK_THAT(next.shares().sum(), WithinRel(1, 1e-12));
}

TEST_CASE("many small shares at one place add up to a component") {
  std::vector<Mixture::Component> components(2000, {Eigen::Vector2d(0, 4), 1e-4});
  components.push_back({Eigen::Vector2d(4, 0), 0.8});
  const Mixture mixture(Eigen::Vector2d(1, 0), 0.1, components, 8);
  REQUIRE(mixture.size() == 3);
  CHECK_THAT(mixture.shares()[1], WithinRel(0.9 * 0.2, 0.01));
  CHECK_THAT(mixture.shares().sum(), WithinRel(1, 1e-12));
}

/// 1 where u₀ ≥ a and u₁ ≥ b.
class Quadrant : public Integrand {
 public:
  Quadrant(double a, double b) : a_(a), b_(b) {}

  [[nodiscard]] int dimension() const override { return 3; }
  [[nodiscard]] int outputs() const override { return 1; }
  [[nodiscard]] bool is_probability(int /*output*/) const override { return true; }
  void evaluate(const Block& u, Block& /*work*/, Block& values) const override {
    for (int i = 0; i < lanes; ++i) values[0][i] = u[0][i] >= a_ && u[1][i] >= b_ ? 1 : 0;
  }

 private:
  double a_, b_;
};

TEST_CASE("narrowing to a corner sharpens an estimate, and narrowing wrongly does not bias it") {
  const int nodes = GENERATE(1, 4, 5);
  const auto estimate = [nodes](const Mixture& mixture) {
    const Estimate found =
        LineIntegrator(std::make_shared<Quadrant>(3, 2), mixture, {nodes}).run(1 << 15, Key(1))[0];
    testing::check_agrees(found, normal_tail(3) * normal_tail(2));
    return found.se;
  };
  const Mixture round(Eigen::Vector3d::UnitX(), 0.1, {{Eigen::Vector3d(3, 2, 0), 1}}, 1);
  Mixture fitted = round;
  const ReferenceSolution reference = ThreeRegions{}.reference();
  reference.fit(fitted, 1, reference.binding_points(), 0);
  CHECK(estimate(fitted) < 0.8 * estimate(round));

  Mixture askew = round;
  askew.narrow(1, Eigen::Vector3d(-0.5, 0, 0.5),
               (Eigen::VectorXd(6) << 0, 0, 1, 0.6, 0.8, 0).finished(), {0.2, 0.3});
  CHECK(estimate(askew) < 10 * estimate(round));
}

TEST_CASE("small rounds aimed elsewhere add up to a middling probability, as a tally's do") {
  const double a = GENERATE(0.0, -0.3);
  const Mixture elsewhere(Eigen::Vector3d::UnitY(), 0.1, {{Eigen::Vector3d(0, 0, 5), 1}}, 1);
  constexpr int rows = 4000;
  Estimate mean;
  for (int row = 0; row < rows; ++row) {
    LineIntegrator sampler(std::make_shared<Quadrant>(a, -9), elsewhere);
    sampler.run(lanes, Key(row).with(0));
    const Estimate own = sampler.run(lanes, Key(row).with(1))[0];
    mean = {mean.value + own.value / rows, std::hypot(mean.se, own.se / rows)};
  }
  testing::check_agrees(mean, normal_tail(a));
}

}  // namespace
}  // namespace pipebound::reliability
