active_flux_add_equation(acoustics 1 2 3)
