"""How training runs: on threads or a cluster, within a bound on memory, and with stages saved for resuming."""
