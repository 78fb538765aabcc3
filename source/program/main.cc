#include <active_flux/simulation/program.h>

int main(int argc, char **argv)
{
  return ActiveFlux::run_program(argc, argv);
}
