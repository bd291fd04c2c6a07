"""Conjunction Data Messages (CCSDS 508.0), and the summaries and notices that stand in for them."""
