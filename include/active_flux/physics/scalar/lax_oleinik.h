#pragma once

#include <active_flux/physics/scalar/riemann.h>

#include <vector>

namespace ActiveFlux::internal
{
/// The entropy solution of a 1D scalar law with a convex or concave flux, for any data, from the
/// Lax-Oleinik formula: of all characteristics that reach a point, the one of least action counts.
class LaxOleinik
{
public:
  /// A point on the graph of the initial data. A jump is two nodes with the same `x`.
  struct Node
  {
    double x, q;
  };

  /// `data` gives the values between two nodes that differ in both `x` and `q`. The nodes must
  /// cover all that can reach the points asked for. `flux` must outlive this object.
  LaxOleinik(const ScalarFlux &flux, bool is_convex, const std::vector<Node> &nodes,
             std::function<double(double)> data, double time);

  double operator()(double x) const;

private:
  struct Characteristic
  {
    Node foot;
    double integral;    ///< Of the data up to the foot.
    double end;         ///< Where it is at the final time.
    double highest_end; ///< Of those up to this one.
    double lowest_end;  ///< Of those from this one on.
  };

  Node foot_between(const Node &a, const Node &b, double x) const;

  const ScalarFlux &flux;
  double sign;
  std::function<double(double)> data;
  double time;
  std::vector<Characteristic> characteristics;
};
} // namespace ActiveFlux::internal
