"""Calibration against heat meters, learning from a city's meters, and the ranges of results."""
