"""Printed against derived: verdicts and witnesses."""
