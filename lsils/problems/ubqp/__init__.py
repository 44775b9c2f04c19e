"""Unconstrained binary quadratic programming, also known as QUBO."""
