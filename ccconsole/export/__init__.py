"""Results for other programs and people: JSON `records`, CSV, `reports`, burn orders and terminal recordings."""
