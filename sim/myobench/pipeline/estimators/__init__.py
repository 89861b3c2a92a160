"""scikit-learn estimators. Import these modules late: scikit-learn is slow to load.

A fitted estimator holds only arrays, plain values and other estimators, so skops can store it.
"""
