"""Stress fields that another program computed."""
