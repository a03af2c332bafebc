"""The paper's detectors of peaks and flats, and its tests of each one alone."""
