"""A building's readings, judged once for calibration and for verification alike."""
