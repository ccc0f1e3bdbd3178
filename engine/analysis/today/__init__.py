"""The mill as it is run today, and the way from there to the best plan."""
