"""The simplex method in floats of any precision, for the bases that doubles cannot improve."""
