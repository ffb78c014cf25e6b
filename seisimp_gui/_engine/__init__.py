"""Physics on arrays. Units: m, m/s, g/cm³, two-way ms and degrees. Gaps are NaN."""
