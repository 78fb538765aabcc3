active_flux_add_equation(euler-under-gravity 1 2 3)
active_flux_add_equation(isentropic-under-gravity 1 2 3)
