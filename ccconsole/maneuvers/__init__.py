"""Burns and their effect on risk: a satellite's schedule, the search for a burn, and formations."""
