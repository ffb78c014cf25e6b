"""Tables in text or xlsx, and what they hold: checkshots, deviation, tops, horizons, velocities and wavelets."""
