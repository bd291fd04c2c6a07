"""Element sets for SGP4: two- and three-line sets, and the OMM in CSV, JSON, XML and KVN."""
