"""The papers' specimen studies."""
