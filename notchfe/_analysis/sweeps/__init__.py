"""Many designs of one case, in local processes or on a cluster."""
