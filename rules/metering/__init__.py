"""A building's meter readings, analysed once for both calibration and verification."""
