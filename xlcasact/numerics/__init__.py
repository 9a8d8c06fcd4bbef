"""Numerical methods that several topics share. Nothing here is actuarial."""
