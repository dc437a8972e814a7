"""Steering models: each turns where people want to go into how they move next."""
