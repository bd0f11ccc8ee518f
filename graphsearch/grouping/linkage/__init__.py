"""The two steps of record linkage that works, manifestations and agents share: score, cluster."""
