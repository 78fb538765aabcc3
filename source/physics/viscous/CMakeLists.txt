active_flux_add_equation(newtonian-gas 1 2 3)
active_flux_add_equation(scalar-diffusion 1 2 3)
active_flux_add_equation(tracer-diffusion 1 2 3)
