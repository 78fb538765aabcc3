// The kernels on packs against the same kernels on doubles.
#include "problems.h"

#include <active_flux/equations/burgers.h>
#include <active_flux/equations/euler.h>
#include <active_flux/equations/p_system.h>
#include <active_flux/laws/built_in.h>
#include <active_flux/laws/make_law.h>

#include <gtest/gtest.h>

namespace Tests
{
namespace
{
using namespace internal;

template <int dim>
void compare(const Laws::Pointer<dim> &packs, const Laws::Pointer<dim> &doubles,
             const std::vector<Scheme> &schemes)
{
  const Field<dim> data = [&](const Position<dim> &x) {
    Components w(packs->n_components());
    for (std::size_t c = 0; c < w.size(); ++c)
      w[c] = 1. + 0.2 * std::sin(7. * x.front() + 3. * x.back() + static_cast<double>(c)) +
             (x[0] < 0.41 ? 0.3 : 0.);
    return w;
  };
  for (const int cells : {1, 3, 8, 13, dim == 1 ? 531 : dim == 2 ? 37 : 2})
    for (const Paths paths : {Paths::any, Paths::general}) {
      if (dim != 2 && paths == Paths::general)
        continue;
      const Layout<dim> layout = unit_layout<dim>(cells, packs->n_components(), paths);
      for (const Scheme &scheme : schemes) {
        const Solution<dim> first(layout, packs, data, 1.5 / cells, {}, scheme);
        const Solution<dim> second(layout, doubles, data, 1.5 / cells, {}, scheme);
        for (std::size_t i = 0; i < layout.n_dofs(); ++i)
          ASSERT_NEAR(first.state[i], second.state[i], 1e-11)
              << cells << " cells, evolution " << int(scheme.evolution);
      }
    }
}

Scheme published(const Evolution evolution, const Limiter limiter = Limiter::automatic)
{
  return {evolution, true, 0.5, limiter, false};
}

template <int n>
void write_and_read_interleaved()
{
  constexpr int last = n_lanes<Pack> - 1;
  std::vector<double> array((last + 4) * state_width(n), -1.);
  scatter_states(array.data(),
                 Values<n, Pack>::from([](const int c) { return lane_numbers<Pack>() + 100. * c; }),
                 [](const int lane) { return 2 + lane; });
  EXPECT_EQ(array[2 * state_width(n) - 1], -1.);
  EXPECT_EQ(array[(last + 3) * state_width(n)], -1.);

  const auto reversed =
      load_states<n, Pack>(array.data(), [](const int lane) { return 2 + last - lane; });
  for (int lane = 0; lane <= last; ++lane)
    for (int c = 0; c < n; ++c) {
      EXPECT_EQ(array[(2 + lane) * state_width(n) + c], lane + 100. * c);
      EXPECT_EQ(lanes(reversed[c])[last - lane], lane + 100. * c);
    }
}

TEST(Vectorisation, KeepsInterleavedStatesOfAnySizeApart)
{
  write_and_read_interleaved<2>();
  write_and_read_interleaved<4>();
  write_and_read_interleaved<5>();
  write_and_read_interleaved<11>();
}

TEST(Vectorisation, ChangesNothingOnALine)
{
  compare<1>(Laws::euler<1>(1.4), make_law<double>(Euler<1>()),
             {{},
              {Evolution::flux_splitting},
              published(Evolution::predictor, Limiter::none),
              published(Evolution::predictor, Limiter::symmetric_power_law)});
  compare<1>(Laws::p_system(1.4), make_law<double>(PSystem()),
             {{}, published(Evolution::characteristic_predictor), {Evolution::runge_kutta}});
  compare<1>(Laws::burgers<1>(), make_law<double>(Burgers<1>()),
             {{}, published(Evolution::fixpoint)});
}

TEST(Vectorisation, ChangesNothingInThePlane)
{
  compare<2>(Laws::euler<2>(1.4), make_law<double>(Euler<2>()), {{}, of_order(3), of_order(6)});
  compare<2>(Laws::burgers<2>(), make_law<double>(Burgers<2>()), {{}, {Evolution::flux_splitting}});
}

TEST(Vectorisation, ChangesNothingInSpace)
{
  compare<3>(Laws::euler<3>(1.4), make_law<double>(Euler<3>()), {{}, of_order(6)});
}
} // namespace
} // namespace Tests
