"""Certificates and the code that checks them. Nothing here uses a solver or the kernel."""
