"""The stress-based local methods: any criterion with any notch treatment."""
