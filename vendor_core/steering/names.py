"""The models' names, apart from their code, which is slow to import."""

MODELS = ("examples", "orca")
