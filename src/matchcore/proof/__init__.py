"""The checker. It reads a saved result and tests its certificate, with no solver and in exact arithmetic.

Together with `errors` and `exact` it runs alone, on NumPy. docs/certificates.md specifies what it checks.
"""
