"""The approved plan: departures from it, and any given plan held against the conditions."""
