"""The dock panel, which guides the three jobs through the same Processing algorithms."""
