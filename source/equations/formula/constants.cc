#include <active_flux/equations/formula/constants.h>

#include <utility>

namespace ActiveFlux::internal
{
namespace
{
thread_local const Constants *current_lender = nullptr;
} // namespace

Constants::Constants(const Numbers &numbers) : Numbers(numbers)
{
  if (current_lender != nullptr) {
    data = current_lender->data;
    definitions = current_lender->definitions;
  }
}

Constants::Loan::Loan(const Constants &lender) : earlier(std::exchange(current_lender, &lender)) {}

Constants::Loan::~Loan()
{
  current_lender = earlier;
}
} // namespace ActiveFlux::internal
