"""Results for other programs and people: JSON, CSV, reports, burn orders and ephemerides."""
