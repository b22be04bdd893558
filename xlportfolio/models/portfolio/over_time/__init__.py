"""Results by period, with sizes, overlaps and funds, and the economics of each project."""
