"""Europe as a study of 2016 foresaw it, and the calibration of its prices."""
