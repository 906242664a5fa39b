"""From a frame, a stored draw and the visits to the design that totals expand by."""
