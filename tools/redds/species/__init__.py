"""Giving redds their species, for each tool that needs one."""
