#pragma once

#include <functional>

namespace ActiveFlux::internal
{
/// A root of `f` between `a` and `b`; without a change of sign, the end where `f` is nearer zero.
/// It is a NaN if a value of `f` is one.
double root_between(const std::function<double(double)> &f, double a, double b);

} // namespace ActiveFlux::internal
