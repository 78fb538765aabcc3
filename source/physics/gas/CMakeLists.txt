active_flux_add_equation(euler 1 2 3)
active_flux_add_equation(isentropic-euler 1 2 3)
active_flux_add_equation(p-system 1)
