#include <active_flux/time/runge_kutta.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ActiveFlux::internal
{
namespace
{
/// The rows of a Butcher tableau from the second on, and last its weights.
using Tableau = std::vector<std::vector<double>>;

double unless_rounding(const double weight)
{
  return std::abs(weight) < 1e-13 ? 0. : weight;
}

/// Gives a method the viscous terms of a tableau, whose rows end on the diagonal. The values that a
/// stage mixes hold a part of these already.
Method with_viscous_terms(Method method, const Tableau &rows)
{
  for (std::size_t i = 0; i < method.size(); ++i) {
    StageRule &rule = method[i];
    rule.implicit = rows[i].back();
    rule.diffusion.assign(rows[i].begin(), rows[i].end() - 1);
    rule.diffusion_share = rows.back()[i];
    const double own = 1. - std::accumulate(rule.weights.begin(), rule.weights.end(), 0.);
    for (std::size_t j = 1; j <= i; ++j)
      for (std::size_t k = 0; k <= j; ++k)
        rule.diffusion[k] -= (j < i ? rule.weights[j] : own) * rows[j - 1][k];
    std::transform(rule.diffusion.begin(), rule.diffusion.end(), rule.diffusion.begin(),
                   unless_rounding);
  }
  return method;
}

/// Replaces the earlier rates in each row by the values that they have led to. The viscous terms
/// are explicit.
Method from_tableau(Tableau rows)
{
  Method method;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::vector<double> rest = rows[i];
    std::vector<double> weights(i + 1, 0.);
    weights[0] = 1.;
    for (std::size_t j = i; j > 0; --j) {
      weights[j] = rest[j - 1] / rows[j - 1].back();
      weights[0] -= weights[j];
      for (std::size_t k = 0; k < j; ++k)
        rest[k] -= weights[j] * rows[j - 1][k];
    }
    weights.pop_back();
    for (double &weight : weights)
      weight = unless_rounding(weight);
    const double end =
        i + 1 == rows.size() ? 1. : std::accumulate(rows[i].begin(), rows[i].end(), 0.);
    method.push_back(
        {weights, rows[i].back(), rows.back()[i], i == 0 ? 0. : method.back().end_time, end});
  }
  for (std::vector<double> &row : rows)
    row.push_back(0.);
  return with_viscous_terms(method, rows);
}
} // namespace

Method evolution_step()
{
  return {{{}, 1., 1., 0.5, 1.}};
}

Method strongly_stable_method(const int order_in_space, const bool is_implicit)
{
  // Each stage but the last is a backward Euler step from the start, which is safe at any length.
  // The last takes the midpoint rule, and damps the stiffest modes entirely.
  if (is_implicit)
    return with_viscous_terms(
        strongly_stable_method(order_in_space),
        order_in_space == 3
            ? Tableau{{0., 1.}, {0., 0., 0.5}, {0., -0.5, 1., 0.5}}
            : Tableau{{0., 0.5}, {0., 0., 1.}, {0., 0., 0., 0.5}, {0., 0., -0.5, 1., 0.5}});
  // Shu and Osher (1988).
  if (order_in_space == 3)
    return from_tableau({{1.}, {1. / 4, 1. / 4}, {1. / 6, 1. / 6, 2. / 3}});
  // Kraaijevanger (1991): third order too, from Euler steps of half the length.
  return from_tableau(
      {{1. / 2}, {1. / 2, 1. / 2}, {1. / 6, 1. / 6, 1. / 6}, {1. / 6, 1. / 6, 1. / 6, 1. / 2}});
}

Method accurate_method(const int order_in_space)
{
  // Of Kutta's methods of fourth order with the classical times, this one needs the least memory:
  // its last stage does not read the result of the first.
  if (order_in_space == 4)
    return from_tableau(
        {{1. / 2}, {1. / 6, 1. / 3}, {0., -1. / 2, 3. / 2}, {1. / 6, 1. / 6, 1. / 2, 1. / 6}});
  // Bogacki and Shampine (1996). It has fifth order, but on linear problems its leading error is
  // 400 times smaller than that of Taylor's polynomial of that degree.
  return from_tableau({{1. / 6},
                       {2. / 27, 4. / 27},
                       {183. / 1372, -162. / 343, 1053. / 1372},
                       {68. / 297, -4. / 11, 42. / 143, 1960. / 3861},
                       {597. / 22528, 81. / 352, 63099. / 585728, 58653. / 366080, 4617. / 20480},
                       {174197. / 959244, -30942. / 79937, 8152137. / 19744439, 666106. / 1039181,
                        -29421. / 29068, 482048. / 414219},
                       {587. / 8064, 0., 4440339. / 15491840, 24353. / 124800, 387. / 44800,
                        2152. / 5985, 7267. / 94080}});
}

// ARK4(3)6L[2]SA of Kennedy and Carpenter (2003).
Method accurate_implicit_method()
{
  const std::vector<double> weights = {82889. / 524892, 0.,  15625. / 83664, 69875. / 102672,
                                       -2260. / 8211,   0.25};
  std::vector<double> last = weights;
  last.push_back(0.);
  return with_viscous_terms(
      from_tableau({{0.5},
                    {13861. / 62500, 6889. / 62500},
                    {-116923316275. / 2393684061468, -2731218467317. / 15368042101831,
                     9408046702089. / 11113171139209},
                    {-451086348788. / 2902428689909, -2682348792572. / 7519795681897,
                     12662868775082. / 11960479115383, 3355817975965. / 11060851509271},
                    {647845179188. / 3216320057751, 73281519250. / 8382639484533,
                     552539513391. / 3454668386233, 3354512671639. / 8306763924573, 4040. / 17871},
                    weights}),
      {{0.25, 0.25},
       {8611. / 62500, -1743. / 31250, 0.25},
       {5012029. / 34652500, -654441. / 2922500, 174375. / 388108, 0.25},
       {15267082809. / 155376265600, -71443401. / 120774400, 730878875. / 902184768,
        2285395. / 8070912, 0.25},
       weights,
       last});
}
} // namespace ActiveFlux::internal
