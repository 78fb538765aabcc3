active_flux_add_equation(shallow-water 1 2 3)
active_flux_add_equation(water-on-terrain 1 2)
